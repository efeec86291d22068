import { safeJson } from '../../text';
import { counted } from '../log-input';
import { type LabIo, note, type PortOptions, print } from './lab-io';
import { withLink } from './with-link';

export interface DiscoverOptions extends PortOptions {
  name?: string;
}

export function discover(port: string, options: DiscoverOptions, io: LabIo): Promise<void> {
  return withLink(port, options, io, async (link) => {
    let found = 0;
    note(io, 'Waiting for the nodes to answer.');
    await link.discover({ name: options.name, signal: io.signal }).forEach((node) => {
      const { address64, address16, role, name, parent16 } = node;
      const line = `${address64}  ${address16}  ${(role ?? 'unknown').padEnd(11)}  ${safeJson(name)}`;
      print(io, options, node, parent16 ? `${line}  child of ${parent16}` : line);
      found++;
    });
    const hint = found === 0 ? ' A sleeping node may miss a discovery, and "xbee-link info" shows the network.' : '';
    note(io, `${counted(found, 'node')} answered.${hint}`);
  });
}
