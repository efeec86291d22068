// Wireshark's own dissectors read what the simulator puts on the air.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FrameType } from 'xbee-link';
import type { NodeConfig, Simulation } from 'waspmote-sim';
import { BareHost, BROADCAST, bytes, COORDINATOR, hosted, simulate } from '../../src/testing/bench';

const LINK_KEY = '5A6967426565416C6C69616E63653039';
const folder = mkdtempSync(join(tmpdir(), 'wireshark-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Gives a function that runs a display filter over all that has been on the air, and gives a field of each match. */
function sniff(sim: Simulation) {
  const pieces: Buffer[] = [];
  sim.pcap$.subscribe((piece) => pieces.push(piece));
  return (filter: string, ...fields: string[]) => {
    const path = join(folder, 'air.pcap');
    writeFileSync(path, Buffer.concat(pieces));
    // Digi's payloads are not ZCL, which Wireshark would take them for.
    const options = ['--disable-protocol', 'zbee_zcl', '-o', `uat:zigbee_pc_keys:"${LINK_KEY}","Normal","link"`];
    const columns = (fields.length > 0 ? fields : ['frame.number']).flatMap((field) => ['-e', field]);
    const args = ['-r', path, ...options, '-Y', filter, '-T', 'fields', ...columns];
    return execFileSync('tshark', args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 })
      .split('\n')
      .slice(0, -1);
  };
}

type Tshark = ReturnType<typeof sniff>;

const distinct = (tshark: Tshark, field: string) =>
  [...new Set(tshark(field, field).flatMap((line) => line.split(',')))].map(Number).sort((a, b) => a - b);

function expectSound(tshark: Tshark) {
  expect(tshark('_ws.malformed || _ws.expert || !(wpan.fcs_ok == 1) || frame.len - wpan-tap.length > 127')).toEqual([]);
  expect(tshark('zbee.sec.mic && !zbee.sec.key')).toEqual([]);
}

/** A coordinator and four routers, each in reach of the next alone, and an end device at the far end. */
function chain(
  settings: NodeConfig['settings'],
  gateway: NodeConfig['settings'] = {},
  radio: NodeConfig['radio'] = 'paper',
) {
  const spacingM = radio === 'paper' ? 2000 : 800;
  const routers = [1, 2, 3, 4].map((i) => hosted(`r${i}`, 'router', spacingM * i, { settings }));
  const child = hosted('child', 'end-device', 5 * spacingM, { settings: { ...settings, NJ: 0x20 } });
  const nodes = [
    hosted('gateway', 'coordinator', 0, { settings: { ...settings, ...gateway, AO: 1 } }),
    ...routers,
    child,
  ];
  const sim = simulate(nodes, { coldStart: true, radio, idleTraffic: true });
  const host = (name: string) => new BareHost(sim, name);
  return { sim, tshark: sniff(sim), gateway: host('gateway'), far: host('r4'), child: host('child') };
}

test.each([
  ['its parent', 0],
  ['the trust centre', 2],
])('an encrypted cold start over four hops, with the key from %s, opens with the link key alone', async (_, EO) => {
  const secured = { EE: 1, KY: LINK_KEY, EO };
  const routers = [1, 2, 3, 4].map(
    (i) => ({ name: `r${i}`, role: 'router', position: [2000 * i, 0], settings: secured }) as const,
  );
  const mote = {
    name: 'mote',
    role: 'end-device',
    position: [10_000, 0],
    settings: secured,
    sketch: { every: '5s' },
  } as const;
  const sim = simulate([hosted('gateway', 'coordinator', 0, { settings: secured }), ...routers, mote], {
    coldStart: true,
    channel: {},
  });
  const tshark = sniff(sim);
  await sim.advance('3m');

  expect(sim.node('mote').route).toEqual(['mote', 'r4', 'r3', 'r2', 'r1', 'gateway']);
  expectSound(tshark);
  // The only frames without network security are those that bring a joiner its key.
  expect(tshark('zbee_nwk.security == 0 && !(zbee_aps.cmd.id == 5 && zbee_aps.security == 1)')).toEqual([]);
  expect(new Set(tshark('zbee_aps.cmd.id == 5 && !(zbee_aps.cmd.id == 0x0e)', 'zbee_aps.cmd.dst')).size).toBe(5);
  expect(distinct(tshark, 'zbee_aps.cmd.id')).toEqual(EO ? [0x05, 0x06, 0x0e] : [0x05]);
  const lastHops = tshark(
    'zbee_aps.type == 0 && zbee_aps.profile == 0xc105 && wpan.dst16 == 0',
    'zbee_nwk.radius',
    'data.data',
  );
  expect(lastHops.length).toBeGreaterThanOrEqual(sim.summary().delivered);
  // Five hops take four from a radius of 30, and a Waspmote frame starts with "<=>".
  expect(lastHops.filter((line) => !line.startsWith('26\t3c3d3e'))).toEqual([]);
});

test('every kind of frame is understood', async () => {
  const { sim, tshark, gateway, far, child } = chain({ EE: 1, KY: LINK_KEY }, { EO: 2 });
  await sim.advance('1m');
  await gateway.send(far.address, Buffer.alloc(200));
  await far.send(COORDINATOR, 'secret', { options: 0x20 });
  // It joined after r1 had announced itself, so it has to discover that address.
  await far.send(sim.node('r1').address64, 'found');
  await gateway.send(BROADCAST, 'all');
  await gateway.remoteAt(child.address, 'NI');
  await gateway.at('ND');
  const far16 = bytes(sim.node('r4').address16!).reverse().toString('hex');
  const requests = [
    [0x01, `${far16}0100`],
    [0x02, far16],
    [0x03, far16],
    [0x04, `${far16}E8`],
    [0x05, far16],
    [0x06, `${far16}05C101110000`],
    [0x31, '00'],
    [0x32, '00'],
    [0x36, 'FF00'],
    [0x38, '00F8FF070001'],
  ] as const;
  for (const [clusterId, body] of requests)
    expect(await gateway.zdo(far.address, clusterId, `01${body}`)).toMatch(/^0100/);

  await gateway.at('AR', '00');
  await sim.advance('3s');
  await child.send(COORDINATOR, 'recorded');
  sim.apply({ reset: 'child' });
  await sim.advance('3s');
  sim.apply({ powerOff: 'child', for: '10s' });
  await sim.advance('20s');
  await gateway.at('NK', '0123456789ABCDEF0123456789ABCDEF');
  await sim.advance('15s');
  sim.apply({ powerOff: 'r2', for: '6s' });
  await gateway.send(far.address, 'lost');
  await sim.advance('20s');
  await gateway.zdo(far.address, 0x34, '01' + '00'.repeat(9));
  await sim.advance('5s');

  // The coordinator's link statuses before the first join come ahead of any key, so only a later pass could open them.
  const [firstKey] = tshark('zbee_aps.cmd.id == 5');
  expectSound((filter, ...fields) => tshark(`frame.number >= ${firstKey} && (${filter})`, ...fields));
  expect(distinct(tshark, 'wpan.frame_type')).toEqual([0, 1, 2, 3]);
  expect(distinct(tshark, 'wpan.cmd')).toEqual([1, 2, 4, 6, 7, 8]);
  expect(distinct(tshark, 'zbee_nwk.cmd.id')).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(distinct(tshark, 'zbee_nwk.cmd.route.opts.many2one')).toEqual([0, 2]);
  expect(distinct(tshark, 'zbee_nwk.relay.count')).toEqual(expect.arrayContaining([3, 4]));
  expect(distinct(tshark, 'zbee_aps.type')).toEqual([0, 1, 2]);
  expect(distinct(tshark, 'zbee_aps.cmd.id')).toEqual([0x05, 0x06, 0x09, 0x0e]);
  expect(distinct(tshark, 'zbee.sec.key_seqno')).toEqual([0, 1]);
  expect(distinct(tshark, 'zbee_aps.reassembled.length')).toEqual([200]);
  expect(tshark('zbee_aps.security == 1 && zbee_aps.type == 0', 'data.data')[0]).toContain(
    Buffer.from('secret').toString('hex'),
  );
  const asked = [0x00, 0x34, ...requests.map(([clusterId]) => clusterId)];
  const clusters = [0x13, ...asked, ...asked.map((clusterId) => 0x8000 + clusterId)].sort((a, b) => a - b);
  expect(distinct(tshark, 'zbee_aps.zdp_cluster')).toEqual(clusters);
  expect(distinct(tshark, 'zbee_aps.cluster')).toEqual([0x11, 0x15, 0x21, 0x96, 0xa1]);
});

test('a broken many-to-one route is reported with the address of the sender', async () => {
  const { sim, tshark, gateway, far } = chain({ SC: 0x10 }, {});
  await sim.advance('1m');
  await gateway.at('AR', '00');
  await sim.advance('3s');
  sim.apply({ powerOff: 'r2' });
  await far.send(COORDINATOR, 'lost');

  expectSound(tshark);
  expect(distinct(tshark, 'zbee_nwk.cmd.status')).toEqual([0x0c]);
  const named = new Set(tshark('zbee_nwk.cmd.status', 'zbee_nwk.cmd.route.dest'));
  expect([...named].map(Number)).toEqual([parseInt(sim.node('r4').address16!, 16)]);
});

test('a plain network has the header bits of captured XBees, and a multicast names its group', async () => {
  const { sim, tshark, gateway, far } = chain({ SC: 0x10 }, {}, 's2c');
  await sim.advance('1m');
  await gateway.send(far.address, Buffer.alloc(84));
  const endpoints = { sourceEndpoint: 0xe8, destEndpoint: 0xe8, clusterId: 0x11, profileId: 0xc105 };
  await gateway.send('FFFFFFFFFFFFFFFF', 'g', {
    type: FrameType.ExplicitTransmit,
    ...endpoints,
    dest16: '1234',
    options: 8,
  });
  await sim.advance('2s');

  expectSound(tshark);
  expect(distinct(tshark, 'wpan-tap.ch_num')).toEqual([15]);
  const full = tshark('data.len == 84', 'wpan.fcf', 'zbee_nwk.fcf', 'wpan-tap.data_length');
  expect(new Set(full)).toEqual(new Set(['0x8861\t0x1848\t127']));
  expect(distinct(tshark, 'zbee_beacon.profile')).toEqual([0]);
  expect(distinct(tshark, 'zbee_beacon.depth')).toEqual([0, 1, 2, 3, 4]);
  expect(distinct(tshark, 'zbee_aps.group')).toEqual([0x1234]);
  const [rssi] = tshark('data.len == 84', 'wpan-tap.rss');
  expect(Number(rssi)).toBeCloseTo(sim.link('gateway', 'r1').rssiDbm!, 2);
});
