import type { XBeeError } from '../../errors';
import { type LinkOptions, XBeeLink } from '../../link';
import { type LabIo, note, type PortOptions } from './lab-io';

/** Opens the port, tells of its loss and return, and closes it however the work ends. */
export async function withLink(
  port: string,
  options: PortOptions & Pick<LinkOptions, 'onBytes' | 'rssi'>,
  io: LabIo,
  work: (link: XBeeLink) => Promise<void>,
): Promise<void> {
  const { baud: baudRate, timeout: timeoutMs, onBytes, rssi } = options;
  const { scheduler, signal } = io;
  const source = io.resolvePort?.(port) ?? port;
  const link = await XBeeLink.open(source, { baudRate, timeoutMs, onBytes, rssi, scheduler, signal });
  let trouble: XBeeError | undefined;
  link.state$.subscribe(({ status, error }) => {
    if (status === 'reconnecting' && error?.code !== trouble?.code) note(io, `${error?.message} Trying again.`);
    if (status === 'open' && trouble) note(io, `${port} is open again.`);
    trouble = error;
  });
  try {
    await work(link);
  } finally {
    await link.close();
  }
}
