import { joinStateName } from '../../at';
import { RequestError, type XBeeLink } from '../../link';
import { hex, safeJson } from '../../text';
import { type LabIo, note, type PortOptions, print, table } from './lab-io';
import { withLink } from './with-link';

export interface InfoOptions extends PortOptions {
  neighbours?: boolean;
}

async function describe(link: XBeeLink, io: LabIo) {
  const { signal } = io;
  const unanswered: string[] = [];
  const read = async (command: string): Promise<number | string | null> => {
    try {
      const { parsed } = await link.at(command, undefined, { signal });
      return Buffer.isBuffer(parsed) ? null : parsed;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      if (error.code === 'TIMEOUT') unanswered.push(command);
      else if (!error.code.startsWith('AT_')) throw error;
      return null;
    }
  };
  const [AI, MY, CH, OP, OI, EE, PL] = await Promise.all(['AI', 'MY', 'CH', 'OP', 'OI', 'EE', 'PL'].map(read));
  if (unanswered.length > 0) note(io, `The radio did not answer ${unanswered.join(', ')}.`);
  const word = (value: unknown): string | null => (typeof value === 'number' ? hex(value, 4) : null);
  return {
    ...link.identity,
    apiMode: link.apiMode,
    baudRate: link.baudRate,
    address16: word(MY),
    joined: typeof AI === 'number' ? AI === 0 : null,
    joinState: typeof AI === 'number' ? joinStateName(AI) : null,
    channel: CH || null,
    panId64: OP,
    panId16: word(OI),
    encrypted: EE === null ? null : EE === 1,
    powerLevel: PL,
  };
}

export function info(port: string, options: InfoOptions, io: LabIo): Promise<void> {
  return withLink(port, options, io, async (link) => {
    const radio = await describe(link, io);
    const neighbours = options.neighbours ? await link.neighbours(undefined, { signal: io.signal }) : undefined;
    const both = (long: unknown, short: unknown): string => [long, short].filter(Boolean).join(' / ');
    const rows: [string, string | number | null | undefined][] = [
      ['Module', `${radio.model} (HV ${radio.hardwareVersion ?? 'unknown'})`],
      ['Firmware', `${radio.firmwareVersion ?? 'unknown'} (${radio.protocol})`],
      ['Role', radio.role],
      ['Name', radio.name === null ? null : safeJson(radio.name)],
      ['Address', both(radio.address64, radio.address16)],
      ['Serial', `API ${radio.apiMode}${radio.baudRate ? `, ${radio.baudRate} baud` : ''}`],
      ['Network', radio.joinState],
      ['PAN ID', both(radio.panId64, radio.panId16)],
      ['Channel', radio.channel],
      ['Encryption', radio.encrypted === null ? null : radio.encrypted ? 'on' : 'off'],
      ['Power level', radio.powerLevel],
      ...(neighbours ?? []).map(({ address64, address16, role, relation, lqi }): [string, string] => [
        'Neighbour',
        `${both(address64, address16)}  ${role ?? 'unknown role'}, relation ${relation}, LQI ${lqi}`,
      ]),
    ];
    if (neighbours?.length === 0) rows.push(['Neighbour', 'none']);
    const known = rows.map(([label, value]) => [label, String(value ?? '')]).filter(([, value]) => value);
    print(io, options, { ...radio, neighbours }, table(known));
  });
}
