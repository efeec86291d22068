import type { Duplex } from 'node:stream';

/** One opening of a port. It is never used again after it is lost or closed. */
export interface Connection {
  /** Null where the host does not set the rate, as over TCP. */
  readonly baudRate: number | null;
  write(bytes: Buffer): void;
  setBaudRate(baudRate: number): Promise<void>;
  close(): Promise<void>;
}

export interface ConnectionEvents {
  data(chunk: Buffer): void;
  /** May be called more than once for one loss. */
  lost(cause: unknown): void;
}

/** Feeds a stream's events to `events` until the returned function is called. */
export function listen(stream: Duplex, events: ConnectionEvents): () => void {
  const onData = (chunk: Buffer): void => events.data(chunk);
  const onLost = (cause: unknown): void => events.lost(cause);
  stream.on('data', onData).on('error', onLost).on('end', onLost).on('close', onLost).resume();
  return () => stream.off('data', onData).off('error', onLost).off('end', onLost).off('close', onLost);
}

const ignore = (): void => undefined;

/** An error from a stream that we have given up on must not end the process. */
export function absorbErrors(stream: Duplex): void {
  stream.off('error', ignore).on('error', ignore);
}

/** A socket, or any other stream that is not a `serialport`. */
export function connectStream(stream: Duplex, events: ConnectionEvents): Connection {
  if (stream.destroyed) throw new Error('the stream is already closed');
  const stopListening = listen(stream, events);
  return {
    baudRate: null,
    write: (bytes) => void stream.write(bytes),
    setBaudRate: () => Promise.resolve(),
    close() {
      stopListening();
      stream.destroy();
      return Promise.resolve();
    },
  };
}
