import { first } from 'rxjs';
import { FrameType, XBeeLink } from 'xbee-link';
import type { NodeConfig, Simulation } from '..';
import { World } from '../simulation/world';
import { framesOf, routerGrid, totalOf } from '../testing/air';
import { BareHost, BROADCAST, bytes, COORDINATOR, hex, hosted, packetsOf, pair, simulate } from '../testing/bench';
import { NwkCommandId } from './nwk/commands';
import { linkCost, NeighbourTable } from './nwk/neighbour-table';
import { RoutingTable } from './nwk/routing-table';

/** Routers 2 km apart, so that each hears only the next. */
function chain(length: number, settings = {}, more = {}) {
  const nodes = Array.from({ length }, (_, i) =>
    hosted(`n${i}`, i ? 'router' : 'coordinator', 2000 * i, { settings: i ? {} : settings }),
  );
  const sim = simulate(nodes, more);
  return { sim, hosts: nodes.map(({ name }) => new BareHost(sim, name)), frames: framesOf(sim) };
}

const gaps = (frames: { timeMs: number }[]) => frames.slice(1).map(({ timeMs }, i) => timeMs - frames[i]!.timeMs);
const neighboursOf = (sim: Simulation, name: string) => sim.tables(name).neighbours.map((entry) => entry.name);
const reversed = (address: string | null) => hex(bytes(address!).reverse());

describe('neighbours', () => {
  test.each([
    [255, 1],
    [254, 1],
    [253, 3],
    [247, 3],
    [246, 5],
    [200, 5],
    [199, 7],
    [0, 7],
  ])("an LQI of %d costs %d, by Ember's table", (lqi, cost) => {
    expect(linkCost(lqi)).toBe(cost);
  });

  test.each([
    [255, 5],
    [210, 1],
  ])('a link counts as the worse of its directions: LQI %d in, cost %d out', (lqi, outgoingCost) => {
    const table = new NeighbourTable();
    table.introduce(0x1234, '0013A20040000001', lqi, outgoingCost);
    expect(table.costTo(0x1234)).toBe(5);
  });

  test('a link that works one way is not used', async () => {
    const { sim, node } = pair({}, { radio: 's2', position: [600, 0] });
    sim.apply({ move: 'node', to: [1050, 0] });
    await sim.advance('3m');
    // The gateway's 20 dBm still arrive, and the S2's 2 dBm do not.
    expect([sim.tables('node').neighbours, neighboursOf(sim, 'gateway')]).toMatchObject([
      [{ lqi: 255, cost: null }],
      [],
    ]);
    expect((await node.send(COORDINATOR, 'a')).deliveryStatus).toBe(0x25);
  });

  test('link statuses come every 14 to 18 s with idleTraffic, and a network at rest is silent without', async () => {
    const [busy, quiet] = [chain(2, {}, { idleTraffic: true }), chain(2)];
    await Promise.all([busy.sim.advance('10m'), quiet.sim.advance('10m')]);
    const periodsMs = gaps(
      busy.frames.filter(({ mac, nwkCommand }) => mac.source === 0 && nwkCommand === NwkCommandId.LinkStatus),
    );
    expect([periodsMs.length > 30, Math.min(...periodsMs) > 13_990, Math.max(...periodsMs) < 18_010]).toEqual([
      true,
      true,
      true,
    ]);
    expect(quiet.frames).toEqual([]);
  });

  test.each([true, false])(
    'a silent one is stale after more than three periods, with idleTraffic %s',
    async (idleTraffic) => {
      const { sim } = chain(2, {}, { idleTraffic });
      await sim.advance('5m');
      sim.apply({ powerOff: 'n1' });
      await sim.advance('27s');
      expect(neighboursOf(sim, 'n0')).toEqual(['n1']);
      await sim.advance('46s');
      expect(neighboursOf(sim, 'n0')).toEqual([]);
    },
  );

  test.each([false, true])(
    'a table holds 16, and 40 routers in one room all stay connected, with coldStart %s',
    async (coldStart) => {
      const sim = simulate([hosted('gateway', 'coordinator'), ...routerGrid(40, 10)], { coldStart });
      await sim.advance('2m');
      const counts = sim.nodes().map(({ name }) => neighboursOf(sim, name).length);
      expect([Math.max(...counts), sim.nodes().filter(({ route }) => !route)]).toEqual([16, []]);
    },
  );
});

describe('route discovery', () => {
  test('floods a request, four times from its originator and three from a relay, 256 to 382 ms apart', async () => {
    const { sim, hosts, frames } = chain(3);
    await hosts[0]!.send('FFFFFFFFFFFFFFFF', 'a', { dest16: '1234' });
    const requestsOf = (name: string) =>
      frames.filter(
        ({ mac, nwkCommand }) =>
          nwkCommand === NwkCommandId.RouteRequest && mac.source === parseInt(sim.node(name).address16!, 16),
      );
    expect(
      ['n0', 'n1', 'n2'].map((name) => requestsOf(name).map(({ nwk }) => [nwk!.radius, nwk!.payload.at(5)])),
    ).toEqual([Array(4).fill([30, 0]), Array(3).fill([29, 1]), Array(3).fill([28, 2])]);
    for (const gapMs of gaps(requestsOf('n1'))) expect(Math.abs(gapMs - 319)).toBeLessThan(66);
  });

  test('prefers two good hops to one poor one, and serves both directions', async () => {
    const sim = simulate([
      hosted('gateway', 'coordinator'),
      hosted('relay', 'router', 1450),
      hosted('far', 'router', 2900),
    ]);
    const [gateway, far] = [new BareHost(sim, 'gateway'), new BareHost(sim, 'far')];
    expect(sim.tables('far').neighbours).toMatchObject([
      { name: 'relay', cost: 1 },
      { name: 'gateway', cost: 5 },
    ]);
    await far.send(COORDINATOR, 'a');
    await sim.advance('2s');
    expect([sim.tables('far').routes, sim.tables('gateway').routes]).toMatchObject([
      [{ via: 'relay' }],
      [{ to: 'far', via: 'relay' }],
    ]);
    expect(await gateway.send(far.address, 'b')).toMatchObject({ deliveryStatus: 0, discoveryStatus: 0 });
  });

  test.each([
    [3, ['a', 'b']],
    [2, ['a']],
  ])('a known route of three hops is not followed past NH, here %d', async (NH, arrived) => {
    const { hosts } = chain(4);
    await hosts[3]!.send(COORDINATOR, 'a');
    await hosts[3]!.at('NH', `0${NH}`);
    await hosts[3]!.send(COORDINATOR, 'b');
    expect([...new Set(hosts[0]!.texts)]).toEqual(arrived);
  });

  test('a relay whose next hop has died tells the source, which looks for another way', async () => {
    const { sim, hosts, frames } = chain(4);
    sim.apply({ add: { name: 'spare', role: 'router', position: [2000, 300] } });
    await sim.advance('20s');
    await hosts[3]!.send(COORDINATOR, 'a');
    await sim.advance('2s');
    const relay = sim.node('n3').route![2]!;
    sim.apply({ powerOff: relay });
    expect(await hosts[3]!.send(COORDINATOR, 'b')).toMatchObject({
      deliveryStatus: 0,
      retries: 1,
      discoveryStatus: 0x02,
    });
    const statuses = frames.filter(({ nwkCommand }) => nwkCommand === NwkCommandId.NetworkStatus);
    expect(hex(statuses[0]!.nwk!.payload.toBuffer())).toBe('03020000');
  });

  test('takes part in eight discoveries in 10 s, and says so when a ninth has to wait', async () => {
    const { sim, hosts } = chain(2);
    for (let i = 1; i <= 9; i++)
      hosts[0]!.post({
        type: FrameType.Transmit,
        dest64: 'FFFFFFFFFFFFFFFF',
        dest16: `000${i}`,
        radius: 0,
        options: 0,
        data: bytes('00'),
      });
    await sim.advance('9.9s');
    expect(sim.tables('n0').routeDiscoveries).toBe(8);
    expect(sim.summary().notices).toEqual([
      { code: 'ROUTING_OVERLOAD', message: expect.stringMatching(/"n0" had no room.*AR/) },
    ]);
  });

  test('a routing table holds 40, and gives up the route unused for longest, but no many-to-one route', () => {
    const evicted: number[] = [];
    const table = new RoutingTable((dest16) => evicted.push(dest16));
    table.set(0, 9, { requestId: 1, cost: 1 });
    for (let dest16 = 1; dest16 < 40; dest16++) table.set(dest16, 9);
    table.use(1);
    expect(evicted).toEqual([]);
    table.set(40, 9);
    expect([evicted, table.all().length]).toEqual([[2], 40]);
  });
});

describe('address discovery', () => {
  test('is a broadcast, so eight go in 8 s, and the table holds ten answers', async () => {
    const sim = simulate([hosted('gateway', 'coordinator'), ...routerGrid(11, 10)]);
    const gateway = new BareHost(sim, 'gateway');
    const statuses = [];
    for (const { address64 } of sim.nodes().slice(1)) statuses.push(await gateway.send(address64, 'a'));
    expect(statuses.map(({ timeMs }) => timeMs > 8000)).toEqual([...Array(8).fill(false), true, true, true]);
    expect(sim.summary().notices).toContainEqual({
      code: 'ROUTING_OVERLOAD',
      message: expect.stringMatching(/16-bit address/),
    });
    expect((await gateway.send(sim.node('r1').address64, 'b')).discoveryStatus).toBe(0);
    expect((await gateway.send(sim.node('r0').address64, 'b')).discoveryStatus).toBe(0x01);
  });

  test("is answered by a sleeper's parent, which brings the extended timeout", async () => {
    const sim = simulate([
      hosted('gateway', 'coordinator'),
      hosted('router', 'router', 2000),
      { name: 'child', role: 'end-device', position: [4000, 0] },
    ]);
    const status = await new BareHost(sim, 'gateway').send(sim.node('child').address64, 'a');
    expect(status).toMatchObject({ deliveryStatus: 0, discoveryStatus: 0x43, dest16: sim.node('child').address16 });
  });

  test('lets XBeeLink follow a node to its new address', async () => {
    const sim = simulate([hosted('gateway', 'coordinator'), hosted('node', 'router', 50)]);
    const node = new BareHost(sim, 'node');
    const link = await sim.run(XBeeLink.open(sim.port('gateway'), { scheduler: sim.scheduler }));
    const before = sim.node('node').address16;
    await sim.run(link.send(node.address, 'a'));
    await node.at('NR', '00');
    await sim.advance('30s');
    await sim.run(link.send(node.address, 'b'));
    expect([node.texts, sim.node('node').address16 === before]).toEqual([['a', 'b'], false]);
    await link.close();
  });
});

describe('a collector', () => {
  test('gets a route record before an acknowledgement too', async () => {
    const { sim, hosts } = chain(3, { AR: 0 });
    await sim.advance('2s');
    await hosts[0]!.send(hosts[2]!.address, 'a', { dest16: sim.node('n2').address16 });
    expect(hosts[0]!.frames).toMatchObject([{ type: 0xa1, hops: [sim.node('n1').address16] }, { type: 0x8b }]);
  });

  test('can still be reached by a router whose answer to its search was lost', async () => {
    const { sim, hosts, frames } = chain(3, { AR: 0 });
    await sim.advance('3s');
    const replyBegun$ = sim.pcap$.pipe(first(() => frames.at(-1)?.nwkCommand === NwkCommandId.RouteReply));
    replyBegun$.subscribe(() => sim.scheduler.schedule(() => sim.apply({ cut: ['n1', 'n2'], for: '15s' })));
    const status = await hosts[0]!.send(hosts[2]!.address, 'a', { dest16: sim.node('n2').address16 });
    expect(status).toMatchObject({ deliveryStatus: 0x25 });
    await sim.advance('15s');
    expect(await hosts[2]!.send(COORDINATOR, 'b')).toMatchObject({ deliveryStatus: 0, discoveryStatus: 0 });
  });

  describe('whose route breaks', () => {
    const reportsIn = (frames: ReturnType<typeof framesOf>) =>
      frames.filter(({ nwkCommand }) => nwkCommand === NwkCommandId.NetworkStatus);

    test('is told through another neighbour, with status 0C and the address of the sender', async () => {
      const { sim, hosts, frames } = chain(3, { AR: 6 });
      sim.apply({ add: { name: 'spare', role: 'router', position: [2000, 300] } });
      await sim.advance('70s');
      await hosts[2]!.send(COORDINATOR, 'a');
      sim.apply({ powerOff: sim.node('n2').route![1]! });
      expect(await hosts[2]!.send(COORDINATOR, 'b')).toMatchObject({ deliveryStatus: 0x21 });
      const arrived = reportsIn(frames).filter(({ mac }) => mac.dest === 0);
      expect(hex(arrived[0]!.nwk!.payload.toBuffer())).toBe(`030C${reversed(sim.node('n2').address16)}`);
    });

    test('loses no route at the router where the report runs out of hops', async () => {
      const { sim, hosts } = chain(3, { AR: 0 });
      await sim.advance('3s');
      await hosts[1]!.at('NH', '02');
      sim.apply({ cut: ['n0', 'n1'], for: '20s' });
      await hosts[2]!.send(COORDINATOR, 'a');
      await sim.advance('21s');
      await hosts[2]!.send(COORDINATOR, 'b');
      expect([hosts[0]!.texts, totalOf(sim, 'routeDiscoveries')]).toEqual([['b'], 0]);
    });

    test('cannot be told if there is no other way, and the report ends without harming any route', async () => {
      const { sim, hosts, frames } = chain(3, { AR: 0 });
      await sim.advance('3s');
      sim.apply({ cut: ['n0', 'n1'], for: '20s' });
      await hosts[2]!.send(COORDINATOR, 'a');
      await sim.advance('21s');
      // It goes to the only other neighbour, comes back, and fails as the data did.
      const [n0, n1, n2] = sim.nodes().map(({ address16 }) => parseInt(address16!, 16));
      const hops = reportsIn(frames).map(({ mac, nwk }) => `${mac.source} ${mac.dest} ${nwk!.radius}`);
      expect([...new Set(hops)]).toEqual([`${n1} ${n2} 30`, `${n2} ${n1} 29`, `${n1} ${n0} 28`]);
      expect(await hosts[2]!.send(COORDINATOR, 'b')).toMatchObject({ deliveryStatus: 0, discoveryStatus: 0 });
    });
  });

  test("lists a child's parent as its first relay", async () => {
    const { sim, hosts } = chain(3, { AR: 0 });
    sim.apply({ add: hosted('child', 'end-device', 6000) });
    const child = new BareHost(sim, 'child');
    await sim.advance('10s');
    await child.send(COORDINATOR, 'a');
    const hops = ['n2', 'n1'].map((name) => sim.node(name).address16);
    expect(hosts[0]!.of(FrameType.RouteRecord)).toMatchObject([{ source64: child.address, hops }]);
  });

  test.each([
    [0, 0],
    [0xff, 1],
  ])('with AR=%d, a send after a source route makes %d discoveries', async (AR, discoveries) => {
    const { sim, hosts } = chain(4, { AR });
    const [dest16, ...hops] = ['n3', 'n2', 'n1'].map((name) => sim.node(name).address16);
    hosts[0]!.post({ type: FrameType.CreateSourceRoute, dest64: hosts[3]!.address, dest16, options: 0, hops });
    await hosts[0]!.send(hosts[3]!.address, 'a', { dest16 });
    // The same source route serves for its relays.
    if (AR === 0) await hosts[0]!.send(hosts[2]!.address, 'b', { dest16: hops[0] });
    expect([hosts[3]!.texts, totalOf(sim, 'routeDiscoveries')]).toEqual([['a'], discoveries]);
  });

  test.each([
    [78, 1],
    [79, 2],
  ])('sends %d bytes over two relays in %d packets', async (size, attempts) => {
    const { sim, hosts } = chain(4, { AR: 0 });
    await sim.advance('3s');
    const packets = packetsOf(sim);
    const [dest16, ...hops] = ['n3', 'n2', 'n1'].map((name) => sim.node(name).address16);
    hosts[0]!.post({ type: FrameType.CreateSourceRoute, dest64: hosts[3]!.address, dest16, options: 0, hops });
    await hosts[0]!.send(hosts[3]!.address, Buffer.alloc(size), { dest16 });
    expect(packets).toMatchObject([{ attempts, outcome: 'delivered' }]);
  });

  test("shows in a relay's routing table, which comes in pages of 15", async () => {
    const { sim, hosts } = chain(4, { AR: 0, AO: 1 });
    await sim.advance('2s');
    const manyToOne = `000038${reversed(sim.node('n1').address16)}`;
    const unused = (count: number) => '0000030000'.repeat(count);
    expect(await hosts[0]!.zdo(hosts[2]!.address, 0x0032, '7A 00')).toBe(`7A0028000F${manyToOne}${unused(14)}`);
  });
});

describe('a broadcast', () => {
  test('is sent three times by each router, 450 to 500 ms apart', async () => {
    const { sim, hosts, frames } = chain(3);
    await hosts[0]!.send(BROADCAST, 'a');
    await sim.advance('20s');
    const senders = [...new Set(frames.map(({ mac }) => mac.source))];
    const gapsMs = senders.map((sender) => gaps(frames.filter(({ mac }) => mac.source === sender)));
    expect(gapsMs.map(({ length }) => length + 1)).toEqual([3, 3, 3]);
    for (const gapMs of gapsMs.flat()) expect(Math.abs(gapMs - 475)).toBeLessThan(28);
  });
});

describe('two nodes with one address', () => {
  test.each<NodeConfig['role']>(['router', 'end-device'])('both give it up, when one is a %s', (role) => {
    const nodes: NodeConfig[] = [
      { name: 'gateway', role: 'coordinator' },
      { name: 'old', role, position: [-2000, 0] },
      { name: 'relay', role: 'router', position: [2000, 0] },
      { name: 'new', role: 'router', position: [4000, 0], off: true },
    ];
    const world = new World({ format: 1, channel: { shadowingDb: 0, fadingDb: 0 }, nodes }, '.');
    const addressOf = (name: string) => world.device(name).view.place?.address16;
    const taken = addressOf('old')!;
    // The relay cannot know of the address that it happens to choose.
    jest.spyOn(world.device('relay').stack!.nwk!.admission!, 'unusedAddress').mockReturnValueOnce(taken);
    world.device('new').powerOn();
    while (!world.clock.runUntil(30_000_000));
    expect(new Set([taken, addressOf('old'), addressOf('new'), undefined]).size).toBe(4);
  });
});

test('each write of AR=0 sends one many-to-one request', async () => {
  const { sim, hosts, frames } = chain(2);
  for (let writes = 0; writes < 3; writes++) {
    await hosts[0]!.at('AR', '00');
    await sim.advance('20s');
  }
  await hosts[0]!.at('NH', '20');
  await sim.advance('20s');
  const requests = frames.filter(({ nwkCommand }) => nwkCommand === NwkCommandId.RouteRequest);
  expect(new Set(requests.map(({ nwk }) => nwk!.payload.at(2))).size).toBe(3);
});
