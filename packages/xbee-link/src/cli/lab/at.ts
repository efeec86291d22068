import type { Command } from 'commander';
import { atCommand, encodeAtValue, joinStateName } from '../../at';
import type { AtReply } from '../../link';
import { hex, safeJson, toHex } from '../../text';
import { type LabIo, note, type PortOptions, print } from './lab-io';
import { withLink } from './with-link';

export interface AtOptions extends PortOptions {
  remote?: string;
}

function describeReply({ command, value, parsed }: AtReply): string {
  if (value.length === 0) return 'OK';
  if (command === 'DB' && !Buffer.isBuffer(parsed)) return parsed === null ? 'no reading' : `${parsed} dBm`;
  if (command === 'AI' && typeof parsed === 'number') return `0x${hex(parsed)} (${joinStateName(parsed)})`;
  if (typeof parsed === 'string' && atCommand(command)?.kind === 'text')
    return parsed.trim() ? parsed : safeJson(parsed);
  return `0x${toHex(value)}${typeof parsed === 'number' ? ` (${parsed})` : ''}`;
}

export async function at(
  port: string,
  options: AtOptions & { command: string; value: string | undefined },
  io: LabIo,
  self: Command,
): Promise<void> {
  const { remote, value } = options;
  const command = options.command.toUpperCase().replace(/^AT(?=..$)/, '');
  const known = atCommand(command);
  if (!/^[!-~]{2}$/.test(command)) self.error('error: an AT command is two characters, such as NI');
  if (command === 'ND') self.error('error: ND has many replies: use "xbee-link discover"');
  if (known?.kind === 'key' && value === undefined) self.error(`error: ${command} is a key, which cannot be read`);
  if (known?.access === 'read-only' && value !== undefined) self.error(`error: ${command} is read-only`);
  try {
    if (value !== undefined) encodeAtValue(command, value);
  } catch (error) {
    self.error(`error: ${(error as Error).message}${known?.kind === 'number' ? ' Values are hex.' : ''}`);
  }

  await withLink(port, options, io, async (link) => {
    const { signal } = io;
    const reply = await (remote
      ? link.remoteAt(remote, command, value, { signal })
      : link.at(command, value, { signal }));
    const shown = known?.kind === 'key' ? { ...reply, value: Buffer.alloc(0), parsed: null } : reply;
    print(io, options, shown, describeReply(shown));
    if (value !== undefined && known?.saved) note(io, 'It lasts until a reset. The command WR saves it to flash.');
  });
}
