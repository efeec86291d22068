const { createSimulation } = require('waspmote-sim');
const { XBeeLink } = require('xbee-link');
const { Coordinator } = require('./coordinator');

const mote = (name, x, temperatureC) => ({
  name,
  role: 'end-device',
  position: [x, 0],
  sketch: { every: '1m', sensors: { IN_TEMP: temperatureC } },
});

let sim, link, coordinator;

beforeEach(async () => {
  const gateway = { name: 'gateway', role: 'coordinator', settings: { BD: 7 }, host: true };
  sim = createSimulation({
    format: 1,
    nodes: [gateway, mote('shed', 10, 12), mote('field', 50, 6), mote('pond', 150, -2)],
  });
  link = await sim.run(XBeeLink.open(sim.port('gateway'), { scheduler: sim.scheduler }));
  coordinator = new Coordinator(link);
});

afterEach(async () => {
  await link.close();
  await sim.close();
});

test('keeps the last reading of each mote', async () => {
  await sim.advance('10m');

  expect(coordinator.motes.size).toBe(3);
  expect(coordinator.motes.get('field')).toMatchObject({ temperatureC: 6, readings: 10 });
  expect(coordinator.motes.get('pond').rssiDbm).toBeLessThan(coordinator.motes.get('shed').rssiDbm);
});

test('tells only the cold mote to heat', async () => {
  const commands = [];
  sim.trace$.subscribe((event) => event.event === 'packet' && event.from === 'gateway' && commands.push(event));
  await sim.advance('1m');

  expect(commands).toMatchObject([{ to: 'pond', outcome: 'delivered' }]);
});

test('notes a command that does not arrive', async () => {
  sim.apply({ drop: 'gateway' });
  await sim.advance('2m');

  expect(coordinator.undelivered).toEqual(['pond']);
});

test('counts a duplicate once', async () => {
  sim.apply({ duplicate: 'shed', count: 3 });
  await sim.advance('10m');

  expect(coordinator.motes.get('shed').readings).toBe(10);
});

test('notices a mote that has gone silent', async () => {
  await sim.advance('2m');
  sim.apply({ powerOff: 'field' });
  await sim.advance('6m');

  expect(coordinator.silentMotes()).toEqual(['field']);
});

test('carries on after its adapter has been unplugged', async () => {
  sim.apply({ unplug: 'gateway', for: '10m' });
  await sim.advance('9m');
  expect(coordinator.motes.size).toBe(0);

  await sim.advance('3m');
  expect(coordinator.motes.size).toBe(3);
});
