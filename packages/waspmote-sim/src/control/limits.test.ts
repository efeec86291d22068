import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { LIMITS } from '../scenario/limits';
import { CONTROL_LIMITS } from './limits';
import { serve } from './testing/served';

const CLOCK_REQUEST = 'GET /api/clock HTTP/1.1\r\nHost: localhost\r\n\r\n';

afterEach(() => jest.restoreAllMocks());

async function connectTo(url: string): Promise<Socket> {
  const { hostname, port } = new URL(url);
  const socket = connect(Number(port), hostname);
  await once(socket, 'connect');
  return socket;
}

async function statusLine(socket: Socket): Promise<string> {
  socket.write(CLOCK_REQUEST);
  return String(await once(socket, 'data')).split('\r\n')[0]!;
}

test('the 129th connection is closed, and the others are still served', async () => {
  const { server } = await serve();
  const held: Socket[] = [];
  while (held.length < 128) held.push(await connectTo(server.url));
  expect(await readText(await connectTo(server.url))).toBe('');
  for (const socket of held) expect(await statusLine(socket)).toBe('HTTP/1.1 200 OK');
  for (const socket of held) socket.destroy();
});

test('a request that never ends gets 408 and changes nothing, while an older trace stays open', async () => {
  // Node keeps this time natively, out of reach of fake timers.
  jest.replaceProperty(CONTROL_LIMITS, 'requestMs', 1000);
  const { sim, server, follow, post } = await serve();
  const trace = await follow('?event=action');
  const body = JSON.stringify({ remove: 'mote-1' });
  const stalled = await connectTo(server.url);
  const headers = ['Host: localhost', 'Content-Type: application/json', `Content-Length: ${body.length + 1}`];
  stalled.write(['POST /api/actions HTTP/1.1', ...headers, '', body].join('\r\n'));
  expect(await readText(stalled)).toMatch(/^HTTP\/1.1 408 /);
  expect(sim.nodes()).toHaveLength(2);

  await post('/api/actions', { reset: 'mote-1' });
  await server.close();
  expect(await trace()).toMatchObject([{ action: { reset: 'mote-1' } }]);
});

test('waiting events are limited, and one that has happened frees its place', async () => {
  const { post, advance } = await serve();
  jest.replaceProperty(LIMITS, 'events', 2);
  const resetAt = (time: string) => post('/api/actions', { time, reset: 'mote-1' });
  expect((await resetAt('1s')).status).toBe(200);
  expect((await resetAt('1h')).status).toBe(200);
  expect(await resetAt('2h')).toMatchObject({ status: 429, json: { error: { code: 'TOO_MANY_EVENTS' } } });
  await advance('2s');
  expect((await resetAt('2h')).status).toBe(200);
});
