import { once } from 'node:events';
import { createServer, isIPv6, type AddressInfo, type Socket } from 'node:net';
import { SimulationError } from '../errors';

const MOST_CLIENTS = 16;
/** A client that has said all it has to say, as `printf ... | nc` does, gets replies for this long. */
const LAST_REPLY_MS = 1000;

export interface TcpAddress {
  host: string;
  /** 0 picks a free one. */
  port: number;
}

export interface TcpListener extends TcpAddress {
  /** Takes no more clients. Those that have connected stay. */
  close(): void;
}

export const formatTcpAddress = ({ host, port }: TcpAddress): string => `${isIPv6(host) ? `[${host}]` : host}:${port}`;

const PROBLEMS: Record<string, string> = {
  EADDRINUSE: 'it is in use',
  EACCES: 'there is no permission to use that port',
  EADDRNOTAVAIL: 'this machine does not have that address',
};

export async function listenTcp({ host, port }: TcpAddress, onClient: (client: Socket) => void): Promise<TcpListener> {
  const server = createServer({ noDelay: true, keepAlive: true, allowHalfOpen: true }, (client) => {
    client.once('end', () => setTimeout(() => client.destroySoon(), LAST_REPLY_MS).unref());
    onClient(client);
  });
  server.maxConnections = MOST_CLIENTS;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    const text = `Cannot listen on ${formatTcpAddress({ host, port })}: ${PROBLEMS[code] ?? message}. Give --tcp another port, or 0 for a free one.`;
    throw new SimulationError(code === 'EADDRINUSE' ? 'PORT_IN_USE' : 'CANNOT_LISTEN', text, { cause });
  }
  // Failing to accept one client is no reason to stop serving the others.
  server.on('error', () => undefined);
  const bound = server.address() as AddressInfo;
  return { host: bound.address, port: bound.port, close: () => void server.close() };
}
