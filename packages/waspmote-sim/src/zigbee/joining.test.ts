import { FrameType } from 'xbee-link';
import type { NodeConfig } from '..';
import { MacCommandId } from '../mac/commands';
import { MacFrameType } from '../mac/frames';
import { framesOf } from '../testing/air';
import { BareHost, COORDINATOR, hosted, pair, simulate } from '../testing/bench';

const cold = { coldStart: true };
const sender = (x: number): NodeConfig => ({
  name: 'mote',
  role: 'end-device',
  position: [x, 0],
  sketch: { every: '1s' },
});

test('from cold, a coordinator forms in two scans and a router joins it', async () => {
  const { sim, gateway, node } = pair({ settings: { ID: 'ABCD', AO: 1 } }, {}, cold);
  await sim.advance('1s');
  expect([await gateway.read('AI'), await node.read('MY'), await node.read('CH')]).toEqual(['FF', 'FFFE', '00']);
  await sim.advance('15s');
  expect([gateway.statuses, node.statuses]).toEqual([
    [0x00, 0x06],
    [0x00, 0x02],
  ]);
  // 2 x 14 channels x 2^3 x 15.36 ms, after 100 ms of start-up.
  expect(gateway.of(FrameType.ModemStatus)[1]!.timeMs).toBeCloseTo(3541, 0);
  expect([await node.read('OP'), await node.read('CH')]).toEqual(['000000000000ABCD', await gateway.read('CH')]);
  expect(gateway.of(FrameType.ExplicitReceive)).toMatchObject([{ clusterId: 0x0013, source64: node.address }]);
});

test.each([
  ['21', 'other channels', { SC: 1 }, { SC: 2 }],
  ['22', 'another PAN ID', { ID: 1 }, { ID: 2 }],
  ['22', 'another stack profile', { ZS: 2 }, {}],
  ['23', 'closed joining', { NJ: 0 }, {}],
  ['27', 'encryption on one side', { EE: 1 }, {}],
  ['AF', 'another link key', { EE: 1, KY: 'AA' }, { EE: 1, KY: 'BB' }],
  ['AD', 'no link key', { EE: 1, KY: 'AA' }, { EE: 1 }],
  ['AC', 'a key sent in clear', { EE: 1 }, { EE: 1, KY: 'BB' }],
  ['00', 'the same link key', { EE: 1, KY: 'AA' }, { EE: 1, KY: '00AA' }],
])('AI is %s with %s', async (state, _, coordinator, router) => {
  const { sim, node } = pair({ settings: coordinator }, { settings: router }, cold);
  await sim.advance('20s');
  expect(await node.read('AI')).toBe(state);
});

test('joining opens for NJ seconds', async () => {
  const { sim, gateway } = pair({ settings: { NJ: 0 } }, { settings: { NJ: 0 } }, cold);
  await sim.advance('20s');
  await gateway.at('NJ', '0A');
  await sim.advance('20s');
  sim.apply({ add: { name: 'late', role: 'router', position: [9, 9] } });
  await sim.advance('20s');
  expect(sim.nodes().slice(1)).toMatchObject([{ state: 'joined' }, { joinProblem: 'joining is closed (NJ)' }]);
});

test.each([
  [0x10, 'node', '1m', 'joined'],
  [0xff, 'node', '1m', 'joining'],
  [0xff, 'gateway', '2s', 'joined'],
])(
  'in a closed network, with NJ=%d on a child, after the %s is off for %s the child is %s',
  async (NJ, powerOff, off, state) => {
    const { sim } = pair({ settings: { NJ: 0 } }, { role: 'end-device', settings: { NJ } });
    sim.apply({ powerOff, for: off });
    await sim.advance('2m');
    expect(sim.node('node').state).toBe(state);
  },
);

test('a child that has been dropped stays dropped when its parent grows more patient', async () => {
  const { sim, gateway, node } = pair({}, { role: 'end-device', settings: { SM: 4, SP: 1000, ST: 100 } });
  await sim.advance('7s');
  await gateway.at('SP', '0AF0');
  expect(await gateway.read('NC')).toBe('0A');
  await sim.advance('7s');
  expect([node.statuses, await gateway.read('NC')]).toEqual([[0x03, 0x02], '09']);
});

test('II lets a new coordinator take over a network', async () => {
  const { sim, gateway, node } = pair({ settings: { ID: 7, SC: 1 } });
  const II = await gateway.read('OI');
  sim.apply({ powerOff: 'gateway' });
  sim.apply({ add: hosted('spare', 'coordinator', 9, { settings: { ID: 7, SC: 1, II } }) });
  const spare = new BareHost(sim, 'spare');
  await sim.advance('5s');
  await node.send(COORDINATOR, 'hello');
  expect([spare.texts, node.statuses]).toEqual([['hello'], []]);
});

test('when many join together, a notice says why some announcements go unheard', async () => {
  const routers = Array.from({ length: 12 }, (_, i): NodeConfig => ({
    name: `r${i}`,
    role: 'router',
    position: [5 + i, 0],
  }));
  const sim = simulate([hosted('gateway', 'coordinator'), ...routers], cold);
  await sim.advance('30s');
  expect(sim.summary().notices).toContainEqual({ code: 'BROADCAST_LIMIT', message: expect.any(String) });
});

test('a coordinator takes 10 end devices and a router 12, and the notice says so', () => {
  const children = Array.from({ length: 25 }, (_, i): NodeConfig => ({
    name: `e${i}`,
    role: 'end-device',
    position: [i, 9],
  }));
  const sim = simulate([hosted('gateway', 'coordinator'), hosted('router', 'router', 50), ...children]);
  const countOf = (parent: string | null) =>
    sim
      .nodes()
      .slice(2)
      .filter((node) => node.parent === parent).length;
  expect([countOf('gateway'), countOf('router'), countOf(null)]).toEqual([10, 12, 3]);
  expect(sim.summary().notices).toEqual([{ code: 'NOT_JOINED', message: expect.stringMatching(/"e22".*is full/) }]);
});

test('a router brings a far mote into reach', async () => {
  const sim = simulate([hosted('gateway', 'coordinator'), sender(4500)]);
  const gateway = new BareHost(sim, 'gateway');
  await sim.advance('1m');
  expect(gateway.texts).toEqual([]);
  sim.apply({ add: { name: 'router', role: 'router', position: [2250, 0] } });
  await sim.advance('1m');
  expect(sim.node('mote').route).toEqual(['mote', 'router', 'gateway']);
  expect(gateway.texts.length).toBeGreaterThan(40);
});

test('an end device that loses its parent finds another', async () => {
  const sim = simulate([
    hosted('gateway', 'coordinator'),
    hosted('router', 'router', 50),
    hosted('e', 'end-device', 20),
  ]);
  const child = new BareHost(sim, 'e');
  sim.apply({ cut: ['gateway', 'e'] });
  await sim.advance('2s');
  expect([child.statuses, await child.read('MP')]).toEqual([[0x03, 0x02], sim.node('router').address16]);
  expect((await child.send(COORDINATOR, 'a')).deliveryStatus).toBe(0);
});

test.each([
  [32, [0x03, 0x02]],
  [1000, []],
])('with SP=%d on its parent, a child that sleeps 10 s sees %j', async (SP, statuses) => {
  const { sim, node } = pair({ settings: { SP } }, { role: 'end-device', settings: { SM: 4, SP: 1000, ST: 100 } });
  await sim.advance('15s');
  expect(node.statuses).toEqual(statuses);
});

test.each([
  ['stays joined', {}, 'joined'],
  ['leaves with NW', { NW: 1 }, 'joining'],
])('a router whose coordinator has gone %s', async (_, settings, state) => {
  const { sim } = pair({}, { settings });
  sim.apply({ powerOff: 'gateway' });
  await sim.advance('179s');
  expect(sim.node('node').state).toBe('joined');
  // The third check is made at 180 s, and its answer is awaited for 5 s.
  await sim.advance('7s');
  expect(sim.node('node').state).toBe(state);
});

test('NR1 moves the whole network', async () => {
  const { sim, gateway, node } = pair();
  const before = await gateway.read('OI');
  await gateway.at('NR', '01');
  await sim.advance('30s');
  expect([gateway.statuses, node.statuses]).toEqual([
    [0x03, 0x06],
    [0x03, 0x02],
  ]);
  expect(await node.read('OI')).toBe(await gateway.read('OI'));
  expect(await node.read('OI')).not.toBe(before);
});

test('a router that is given a sleep mode rejoins as an end device', async () => {
  const { sim, node } = pair();
  await node.at('SM', '01');
  await sim.advance('5s');
  expect(sim.node('node')).toMatchObject({ role: 'end-device', parent: 'gateway' });
  expect(await node.read('MP')).toBe('0000');
});

// ZB manual, page 49.
test('an end device looks for a new parent after three polls go unanswered', async () => {
  const { sim } = pair({}, { role: 'end-device' }, { idleTraffic: true });
  await sim.advance('5s');
  sim.apply({ powerOff: 'gateway' });
  const frames = framesOf(sim);
  await sim.advance('5s');
  const commands = frames.map(({ mac }) => mac).filter(({ type }) => type === MacFrameType.Command);
  const searchAt = commands.findIndex(({ payload }) => payload.at(0) !== MacCommandId.DataRequest);
  const polls = new Set(commands.slice(0, searchAt).map(({ sequence }) => sequence));
  expect([polls.size, commands[searchAt]!.payload.at(0)]).toEqual([3, MacCommandId.BeaconRequest]);
});
