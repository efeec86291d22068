import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Server } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { ACTION_NAMES } from '../scenario/schema';
import { gateway, mote, quietPair, serve } from './testing/served';

const MOVE = { move: 'mote-1', to: [150, 0] };
const newMote = (sketch: object) => ({ name: 'new', role: 'end-device', sketch });

/** Sends a request that has to be refused, and sees that the run is as it was. */
async function refusal(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
  const { sim, send, advance } = await serve();
  await advance('1s');
  const state = () => [sim.toScenario(), sim.nodes(), sim.summary(), sim.paused, sim.speed];
  const before = state();
  const { status, json } = await send(method, path, { body, headers });
  expect(state()).toEqual(before);
  return { status, ...json.error };
}

test('it listens on loopback only', async () => {
  const listen = jest.spyOn(Server.prototype, 'listen');
  await serve();
  expect((listen.mock.contexts[0] as Server).address()).toMatchObject({ address: '127.0.0.1' });
  listen.mockRestore();
});

describe('other pages', () => {
  test.each([
    ['Host', 'rebound.example:8420'],
    ['Host', 'localhost.example'],
    ['Host', '127.0.0.1.example'],
    ['Origin', 'https://page.example'],
    ['Origin', 'http://127.0.0.1:1'],
    ['Origin', 'null'],
    ['Sec-Fetch-Site', 'cross-site'],
    ['Sec-Fetch-Site', 'same-site'],
  ])('%s: %s can neither steer nor read', async (field, value) => {
    expect(await refusal('POST', '/api/actions', MOVE, { [field]: value })).toMatchObject({ status: 403, field });
    expect(await refusal('GET', '/api/state', undefined, { [field]: value })).toMatchObject({ status: 403, field });
  });

  test('the map itself may, through a forwarded port too', async () => {
    const headers = { Host: 'localhost:9000', Origin: 'http://localhost:9000', 'Sec-Fetch-Site': 'same-origin' };
    expect((await (await serve()).send('POST', '/api/actions', { body: MOVE, headers })).status).toBe(200);
  });

  test('another page may link to the map, but not frame it', async () => {
    const { send } = await serve();
    const from = (dest: string) =>
      send('GET', '/', { headers: { 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': dest } });
    expect((await from('document')).status).not.toBe(403);
    expect((await from('iframe')).status).toBe(403);
  });

  test.each(['/', '/api/nodes', '/missing'])('%s has a strict policy, and no leave for other origins', async (path) => {
    const { headers } = await (await serve()).send('GET', path);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:|data:/);
    expect(headers['x-content-type-options']).toBe('nosniff');
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
  });
});

describe('code and files', () => {
  test("a sketch's file is refused on every way in, and never loaded", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'control-'));
    const [file, trace] = [join(folder, 'sketch.js'), join(folder, 'was-loaded')];
    writeFileSync(file, `require('fs').writeFileSync(${JSON.stringify(trace)}, ''); exports.loop = () => {};`);
    const add = newMote({ file });
    const refused = { status: 403, code: 'FORBIDDEN_FIELD', field: 'add.sketch.file' };
    expect(await refusal('POST', '/api/nodes', add)).toMatchObject({ ...refused, field: 'sketch.file' });
    expect(await refusal('POST', '/api/actions', { add })).toMatchObject(refused);
    expect(await refusal('POST', '/api/actions', { time: '1s', add })).toMatchObject(refused);
    expect(existsSync(trace)).toBe(false);
    rmSync(folder, { recursive: true });
  });

  test('a device path cannot be claimed', async () => {
    const add = { name: 'new', role: 'router', host: { path: '/dev/ttyUSB0' } };
    expect(await refusal('POST', '/api/actions', { add })).toMatchObject({ status: 403, field: 'add.host.path' });
  });

  test.each(['/../package.json', '/%2e%2e/index.js', '/viewer.js/../../index.js'])('%s is not a file', async (path) => {
    expect(await refusal('GET', path)).toMatchObject({ status: 404, code: 'NOT_FOUND' });
  });
});

describe('a bad request names its field and changes nothing', () => {
  test.each<[string, unknown, number, string | null]>([
    ['POST /api/actions', { move: 'mote-2', to: [1, 1] }, 400, 'move'],
    ['POST /api/actions', { move: 'mote-1', to: [1, 'north'] }, 400, 'to[1]'],
    ['POST /api/actions', '{"move": "mote-1", "to": [1e999, 0]}', 400, 'to[0]'],
    ['POST /api/actions', { ...MOVE, powerOff: 'gateway' }, 400, 'powerOff'],
    ['POST /api/actions', { mvoe: 'mote-1' }, 400, 'mvoe'],
    ['POST /api/actions', { cut: ['gateway', 'nobody'] }, 400, 'cut[1]'],
    ['POST /api/actions', { powerOff: 'mote-1', for: 'soon' }, 400, 'for'],
    ['POST /api/actions', { ...MOVE, time: '500ms' }, 400, 'time'],
    ['POST /api/actions', { remove: 'nobody', time: '5s' }, 400, 'remove'],
    ['POST /api/actions', [MOVE], 400, null],
    ['POST /api/actions', '{"move": ', 400, null],
    ['POST /api/actions', Buffer.from('{"remove": "\xff"}', 'latin1'), 400, null],
    ['POST /api/actions', '['.repeat(30_000) + ']'.repeat(30_000), 400, null],
    ['POST /api/nodes', mote, 400, 'name'],
    ['POST /api/nodes', { name: 'new', role: 'ruoter' }, 400, 'role'],
    ['POST /api/nodes', { name: 'new', role: 'router', settings: { PL: 9 } }, 400, 'settings.PL'],
    ['POST /api/nodes', newMote({ destination: 'nobody' }), 400, 'sketch.destination'],
    ['POST /api/nodes', newMote({ payload: 'waspmote-binary', sensors: { NOPE: 1 } }), 400, 'sketch'],
    ['POST /api/nodes', '{"name":"n","role":"router","sketch":{"sensors":{"__proto__":null}}}', 400, '__proto__'],
    ['POST /api/nodes/mote-1/move', { to: [1, 1], move: 'gateway' }, 400, 'move'],
    ['POST /api/nodes/nobody/move', { to: [1, 1] }, 404, 'name'],
    ['DELETE /api/nodes/nobody', undefined, 404, 'name'],
    ['POST /api/clock/speed', { speed: 0 }, 400, 'speed'],
    ['POST /api/clock/advance', { duration: '25h' }, 400, 'duration'],
    ['POST /api/clock/advance', { duration: -1 }, 400, 'duration'],
    ['POST /api/clock/advance', undefined, 400, 'duration'],
    ['POST /api/clock/resume', { speed: 10 }, 400, 'speed'],
    ['GET /api/clock/resume', undefined, 405, null],
    ['GET /api/links/gateway/nobody', undefined, 404, 'to'],
    ['GET /api/nodes/%E0', undefined, 400, null],
    ['GET /api/packets?limit=many', undefined, 400, 'limit'],
    ['GET /api/trace?events=packet', undefined, 400, 'events'],
  ])('%# %s', async (request, body, status, field) => {
    const [method, path] = request.split(' ') as [string, string];
    expect(await refusal(method, path, body)).toMatchObject({ status, field });
  });

  test('a body has to be declared as JSON, which a form cannot do', async () => {
    const refused = await refusal('POST', '/api/actions', MOVE, { 'Content-Type': 'text/plain' });
    expect(refused).toMatchObject({ status: 415, field: 'Content-Type' });
  });

  test.each([{}, { 'Transfer-Encoding': 'chunked' }])('a body is bounded, with the headers %j', async (headers) => {
    const padded = (bytes: number) => JSON.stringify(MOVE).padEnd(bytes);
    expect(await refusal('POST', '/api/actions', padded(65_537), headers)).toMatchObject({ status: 413 });
    expect((await (await serve()).send('POST', '/api/actions', { body: padded(65_536), headers })).status).toBe(200);
  });

  test('whatever the action holds, the answer is 200 or 400, and the run goes on', async () => {
    const { post, advance } = await serve();
    const value = fc.oneof(
      fc.constantFrom('gateway', 'mote-1', '1s', [5, 5], 0.5, ['gateway', 'mote-1']),
      fc.jsonValue(),
    );
    const options = fc.dictionary(fc.constantFrom('to', 'for', 'time', 'lossDb', 'probability'), value, { maxKeys: 1 });
    const property = fc.asyncProperty(fc.constantFrom(...ACTION_NAMES), value, options, async (name, subject, rest) => {
      expect([200, 400]).toContain((await post('/api/actions', { [name]: subject, ...rest })).status);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
    expect((await advance('5s')).status).toBe(200);
  });
});

test('no answer and no event shows a key', async () => {
  const keyed = { settings: { EE: 1, KY: '5EC2E7' } };
  const secretMote = { ...mote, ...keyed, sketch: { every: '1s', key: 'sixteen-secrets!' } };
  const nodes = [{ ...gateway, settings: { ...keyed.settings, NK: '5EC2E8' } }, secretMote];
  const { server, send, post, advance, follow } = await serve({ ...quietPair, nodes });
  const trace = await follow();
  const answers = [await post('/api/nodes', { ...secretMote, name: 'now' })];
  await post('/api/actions', { time: '1h', add: { ...secretMote, name: 'later' } });
  await advance('5s');
  for (const path of ['state', 'packets', 'scenario', 'scenario?format=yaml'])
    answers.push(await send('GET', `/api/${path}`));
  await server.close();
  const shown = answers.map(({ text }) => text).join() + JSON.stringify(await trace());
  expect(shown).toMatch(/"action":{"add".*"KY"/);
  expect(shown).not.toMatch(/5EC2E|secrets|621027\d/i);
});
