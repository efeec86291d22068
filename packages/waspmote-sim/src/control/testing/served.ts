import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { text as readText } from 'node:stream/consumers';
import type { NodeConfig, Scenario } from '../../scenario/types';
import { createSimulation } from '../../simulation/create';
import { startControlServer } from '../server';
import { expectDocumented } from './contract';

export const gateway: NodeConfig = { name: 'gateway', role: 'coordinator', host: true, settings: { BD: 7 } };
export const mote: NodeConfig = { name: 'mote-1', role: 'end-device', position: [50, 0], sketch: { every: '1s' } };

/** No noise, so that every figure is the rural model's own. */
export const quietPair: Scenario = { format: 1, channel: { shadowingDb: 0, fadingDb: 0 }, nodes: [gateway, mote] };

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  json: any;
}

interface Options {
  /** Sent as it is if it is text or bytes, and otherwise as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

const closers: (() => Promise<void>)[] = [];
afterEach(async () => {
  for (const close of closers.splice(0)) await close();
});

/** A paused simulation behind its own server, until the test ends. Every answer is checked against openapi.json. */
export async function serve(scenario = quietPair) {
  const sim = createSimulation(scenario);
  const server = await startControlServer(sim);
  const { hostname, port } = new URL(server.url);
  closers.push(
    () => server.close(),
    () => sim.close(),
  );

  // Unlike fetch, node:http sends any header and path as they are given.
  const open = (method: string, path: string, { body, headers, signal }: Options = {}) =>
    new Promise<IncomingMessage>((resolve, reject) => {
      const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
      const all = { ...(body !== undefined && { 'Content-Type': 'application/json' }), ...headers };
      httpRequest({ hostname, port, method, path, headers: all, signal, agent: false }, resolve)
        .on('error', reject)
        .end(isRaw ? body : JSON.stringify(body));
    });

  async function send(method: string, path: string, options?: Options): Promise<Answer> {
    const response = await open(method, path, options);
    const { statusCode: status = 0, headers } = response;
    const text = await readText(response);
    const json = headers['content-type']?.startsWith('application/json') ? JSON.parse(text) : undefined;
    if (json !== undefined && path !== '/openapi.json') expectDocumented(method, path, status, json);
    return { status, headers, text, json };
  }

  /** Starts to follow the trace. The function that it gives reads it to its end, which comes when the server closes. */
  async function follow(query = '') {
    const response = await open('GET', `/api/trace${query}`);
    const events: Answer['json'][] = [];
    const lines = createInterface(response).on('line', (line) => events.push(JSON.parse(line)));
    const ended = new Promise((resolve) => lines.on('close', resolve));
    return async () => {
      await ended;
      for (const event of events) expectDocumented('GET', '/api/trace', 200, event);
      return events;
    };
  }

  return {
    sim,
    server,
    open,
    send,
    follow,
    get: async (path: string) => (await send('GET', path)).json,
    post: (path: string, body?: unknown) => send('POST', path, { body }),
    advance: (duration: string) => send('POST', '/api/clock/advance', { body: { duration } }),
  };
}
