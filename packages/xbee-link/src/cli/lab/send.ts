import type { Command } from 'commander';
import { Address } from '../../frames';
import { counted } from '../log-input';
import { readSmall } from './input';
import { type LabIo, type PortOptions, print } from './lab-io';
import { withLink } from './with-link';

/** Far above any payload, so that the link gets to explain the real limit. */
const MAX_INPUT_BYTES = 64 * 1024;

export interface SendOptions extends PortOptions {
  hex?: boolean;
}

export async function send(
  port: string,
  options: SendOptions & { address: string; data: string },
  io: LabIo,
  self: Command,
): Promise<void> {
  const { address } = options;
  let data = options.data === '-' ? await readSmall('-', MAX_INPUT_BYTES, io) : Buffer.from(options.data);
  if (options.hex) {
    const digits = data.toString().replace(/0x|[\s:,]/gi, '');
    if (!/^([\da-f]{2})*$/i.test(digits)) self.error('error: with --hex, the data must be pairs of hex digits');
    data = Buffer.from(digits, 'hex');
  }
  await withLink(port, options, io, async (link) => {
    const delivery = await link.send(address, data, { signal: io.signal });
    const size = counted(data.length, 'byte');
    const line =
      address === Address.Broadcast64
        ? `Broadcast ${size}. Nobody acknowledges a broadcast.`
        : `Delivered ${size} to ${address} / ${delivery.dest16}, with ${counted(delivery.retries, 'retry', 'retries')}.`;
    print(io, options, { dest64: address, bytes: data.length, ...delivery }, line);
  });
}
