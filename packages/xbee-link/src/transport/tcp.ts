import { connect, type Socket } from 'node:net';
import type { SchedulerLike } from 'rxjs';
import { XBeeError } from '../errors';

const CONNECT_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 15_000;

export function connectTcp(address: string, scheduler: SchedulerLike, signal: AbortSignal): Promise<Socket> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname || !Number(url.port)) {
    throw new XBeeError('INVALID_PORT', `${address} is not a TCP address. Write it as tcp://host:port.`);
  }
  return new Promise((resolve, reject) => {
    const socket = connect({
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port),
      noDelay: true,
      // Without it, a bridge that loses power looks like a quiet network for ever.
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_MS,
    });
    const giveUp = (): void => void socket.destroy(new Error('the connection timed out'));
    const timer = scheduler.schedule(giveUp, CONNECT_TIMEOUT_MS);
    const settle = (error?: Error): void => {
      timer.unsubscribe();
      signal.removeEventListener('abort', giveUp);
      if (error) reject(error);
      else resolve(socket);
    };
    signal.addEventListener('abort', giveUp);
    socket.once('connect', settle).once('error', settle);
  });
}
