import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadScenario } from '../scenario/load';
import type { Scenario } from '../scenario/types';
import { createSimulation } from '../simulation/create';
import { gateway, mote, quietPair, serve } from './testing/served';

const folder = mkdtempSync(join(tmpdir(), 'export-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Saves the export as a user would, ends its run, and loads the file. */
async function reload({ sim, send }: Awaited<ReturnType<typeof serve>>, format = 'yaml'): Promise<Scenario> {
  const file = join(folder, `scenario.${format}`);
  writeFileSync(file, (await send('GET', `/api/scenario?format=${format}`)).text);
  await sim.close();
  return loadScenario(file);
}

async function nodesAtStart(scenario: Scenario) {
  const sim = createSimulation(scenario);
  const nodes = sim.nodes();
  await sim.close();
  return nodes;
}

test.each(['yaml', 'json'])(
  'a scenario with every key loads again from %s, with its nodes as they were',
  async (format) => {
    const served = await serve(loadScenario(join(__dirname, '../scenario/fixtures/format-1.yaml')));
    await served.advance('7.2s');
    const essentials = (nodes: ReturnType<typeof served.sim.nodes>) =>
      nodes.map(({ name, position, address64, settings }) => ({ name, position, address64, settings }));
    const [before, { links, events }] = [served.sim.nodes(), served.sim.toScenario()];
    const loaded = await reload(served, format);
    expect(loaded).toMatchObject({ links, events });
    expect(essentials(await nodesAtStart(loaded))).toEqual(essentials(before));
  },
);

test('durations that a request gave as numbers get a unit, and planned events count from the export', async () => {
  const served = await serve();
  await served.post('/api/nodes', { name: 'no', role: 'end-device', sketch: { every: 1500, jitter: 0.5 } });
  await served.post('/api/actions', { time: 5000, powerOff: 'no', for: 250 });
  await served.advance('2s');
  const { nodes, events } = await reload(served);
  expect(nodes[2]).toMatchObject({ name: 'no', sketch: { every: '1500ms', jitter: '0.5ms' } });
  expect(events).toEqual([{ time: '3000ms', powerOff: 'no', for: '250ms' }]);
});

test('it loads after the removal of a node that an event and a sketch name', async () => {
  const served = await serve({
    ...quietPair,
    nodes: [gateway, { name: 'sink', role: 'router' }, { ...mote, sketch: { destination: 'sink' } }],
    events: [
      { time: '1m', reset: 'sink' },
      { time: '2m', reset: 'gateway' },
    ],
  });
  const { address64 } = served.sim.node('sink');
  await served.send('DELETE', '/api/nodes/sink');
  const { nodes, events } = await reload(served);
  expect(nodes[1]!.sketch).toEqual({ destination: address64 });
  expect(events).toEqual([{ time: '120000ms', reset: 'gateway' }]);
});

test('with stand-ins for the keys, the same nodes join and the same do not', async () => {
  const keyed = (name: string, KY: string | number) => ({ name, role: 'router' as const, settings: { EE: 1, KY } });
  const nodes = [{ ...gateway, settings: { EE: 1, KY: '00AB' } }, keyed('right', 0xab), keyed('wrong', 'AC')];
  const loaded = await reload(await serve({ ...quietPair, nodes }));
  expect((await nodesAtStart(loaded)).map(({ state }) => state)).toEqual(['joined', 'joined', 'joining']);
});

test('a sketch given as a function is refused, not dropped in silence', async () => {
  const { send } = await serve({ ...quietPair, nodes: [gateway, { ...mote, sketch: { setup: () => undefined } }] });
  expect(await send('GET', '/api/scenario')).toMatchObject({
    status: 409,
    json: { error: { code: 'NOT_EXPORTABLE' } },
  });
});
