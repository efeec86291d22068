import { Duplex } from 'node:stream';
import { UNREAD_LIMIT_BYTES, type HostConnection, type HostLine } from './host-line';

/** A writer is held back once this much is waiting to cross the line. */
const BACKLOG_LIMIT_BYTES = 4096;

/** The module's UART as a plain stream that is always at the right baud rate. Unplugging closes it. */
export function openByteStream(line: HostLine, flowControl: boolean): Duplex {
  let resumeWriter: (() => void) | undefined;
  const connection: HostConnection = {
    baudRate: undefined,
    usesFlowControl: () => flowControl,
    receive(bytes) {
      if (stream.readableLength < UNREAD_LIMIT_BYTES) stream.push(bytes);
    },
    drained() {
      const resume = resumeWriter;
      if (!resume) return;
      resumeWriter = undefined;
      line.yieldToHosts();
      resume();
    },
    disconnect: () => stream.destroy(),
  };
  line.connect(connection);
  const stream = new Duplex({
    read: () => undefined,
    write(bytes: Buffer, _encoding, done) {
      line.write(bytes, connection);
      if (line.backlogBytes < BACKLOG_LIMIT_BYTES) done();
      else resumeWriter = done;
    },
    destroy(error, done) {
      line.release(connection);
      done(error);
    },
  });
  return stream;
}
