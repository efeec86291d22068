import type { Duplex } from 'node:stream';
import type { SchedulerLike } from 'rxjs';
import { XBeeError } from '../errors';
import { absorbErrors, type Connection, type ConnectionEvents, connectStream } from './connection';
import { explainOpenError } from './open-error';
import { connectSerial, createSerialStream, isSerialStream } from './serial';
import { connectTcp } from './tcp';

/** A serial path, `tcp://host:port`, a duplex stream, or a function that makes a stream each time one is needed. */
export type PortSource = string | Duplex | (() => Duplex | Promise<Duplex>);

/** A way to reach a radio, which can give a new connection after one is lost. */
export interface Transport {
  readonly name: string;
  readonly canReopen: boolean;
  /** True for a serial path: a stream comes with a baud rate that its maker chose, but a path does not. */
  readonly needsBaudRate: boolean;
  connect(events: ConnectionEvents, baudRate: number, signal: AbortSignal): Promise<Connection>;
}

const isTcp = (port: string): boolean => /^tcp:/i.test(port);
const isStream = (port: Partial<Duplex> | undefined): port is Duplex =>
  typeof port?.write === 'function' && typeof port.on === 'function';

export function transportFor(port: PortSource, scheduler: SchedulerLike): Transport {
  if (typeof port === 'string' ? port === '' : typeof port !== 'function' && !isStream(port)) {
    throw new XBeeError('INVALID_PORT', 'Give a serial path, tcp://host:port, a stream or a function that makes one.');
  }
  const isSerial = typeof port === 'object' && isSerialStream(port);
  const name = typeof port === 'string' ? port : isSerial ? port.path : 'the port';

  const createStream = (baudRate: number, signal: AbortSignal): Duplex | Promise<Duplex> => {
    if (typeof port === 'function') return port();
    if (typeof port !== 'string') return port;
    return isTcp(port) ? connectTcp(port, scheduler, signal) : createSerialStream(port, baudRate);
  };

  return {
    name,
    canReopen: typeof port !== 'object' || isSerial,
    needsBaudRate: typeof port === 'string' && !isTcp(port),
    async connect(events, baudRate, signal) {
      try {
        // A stream that is still opening needs its listeners in this very tick.
        const made = createStream(baudRate, signal);
        const stream = 'then' in made ? await made : made;
        absorbErrors(stream);
        return isSerialStream(stream) ? await connectSerial(stream, events) : connectStream(stream, events);
      } catch (cause) {
        throw explainOpenError(name, cause);
      }
    },
  };
}
