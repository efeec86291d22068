// Expected values are from Digi's 802.15.4 manuals, 90000982 and 90001500.
import { decodeSeries1NodeRecord, FrameType } from 'xbee-link';
import type { NodeConfig } from '../..';
import { BareHost, BROADCAST, bytes, hex, hosted, packetsOf, simulate } from '../../testing/bench';

type Settings = NodeConfig['settings'];
const [A, B, C] = ['0013A2004000000A', '0013A2004000000B', '0013A2004000000C'] as const;

/** Peers 10 m apart, unless CE=1 makes one a coordinator. */
function radios(...all: Settings[]) {
  const nodes = all.map((settings, index) =>
    hosted('abc'[index]!, settings?.CE ? 'coordinator' : 'router', 10 * index, { address: [A, B, C][index], settings }),
  );
  const sim = simulate(nodes, { radio: 's1' });
  const [a, b, c] = nodes.map(({ name }) => new BareHost(sim, name)) as [BareHost, BareHost, BareHost];
  return { sim, a, b, c, packets: packetsOf(sim) };
}

function transmit(dest: string, data: string, options = 0) {
  const to =
    dest.length === 4 ? { type: FrameType.Transmit16, dest16: dest } : { type: FrameType.Transmit64, dest64: dest };
  return { ...to, options, data: Buffer.from(data) };
}

async function send(host: BareHost, dest: string, data: string, options = 0) {
  const { status } = await host.request(transmit(dest, data, options), FrameType.Series1TransmitStatus);
  await host.sim.advance(50);
  return status;
}

const received = (host: BareHost) =>
  host.frames.flatMap((frame) => {
    if (frame.type === FrameType.Receive16) return `${frame.source16} ${frame.data}`;
    return frame.type === FrameType.Receive64 ? `${frame.source64} ${frame.data}` : [];
  });

describe('addressing', () => {
  test("the sender's MY decides between frames 81 and 80, and either address reaches a radio", async () => {
    const { a, b } = radios({ MY: 1 }, { MY: 0xfffe });
    expect([await send(a, B, 'long'), await send(b, '0001', 'short'), await send(b, A, 'long')]).toEqual([0, 0, 0]);
    expect(received(b)).toEqual(['0001 long']);
    expect(received(a)).toEqual([`${B} short`, `${B} long`]);
    expect(a.of(FrameType.Receive64)[0]!.rssi).toBe(parseInt(await a.read('DB'), 16));
    expect(await send(a, 'FFFE', 'nobody')).toBe(1);
  });

  test('two radios from the factory talk in transparent mode', async () => {
    const { a, b } = radios({ AP: 0 }, { AP: 0 });
    await a.exchange('hello');
    expect(b.raw.toString()).toBe('hello');
  });

  test('a broadcast reaches its own PAN, and with option 04 every PAN on the channel', async () => {
    const { a, b, c } = radios({}, {}, { ID: 0x1234 });
    await send(a, 'FFFF', 'ours');
    await send(a, BROADCAST, 'all', 4);
    expect(b.of(FrameType.Receive16).map(({ options }) => options)).toEqual([2, 6]);
    expect(received(c)).toEqual(['0000 all']);
  });

  test('a unicast with option 04 is acknowledged by the radio of another PAN that has the address', async () => {
    const { a, b, c } = radios({ MY: 1 }, { MY: 2 }, { MY: 3, ID: 0x1234 });
    expect([await send(a, '0003', 'far', 4), await send(a, '0004', 'nobody', 4)]).toEqual([0, 1]);
    expect([received(b), received(c)]).toEqual([[], ['0001 far']]);
  });

  test.each([{ CH: 0x0d }, { ID: 1 }, { MY: 3 }])('a radio with %j does not answer, which EA counts', async (other) => {
    const { a, b, packets } = radios({ MY: 1 }, { MY: 2, ...other });
    expect([await send(a, '0002', 'x'), await send(a, '0002', 'unacknowledged', 1)]).toEqual([1, 0]);
    expect([received(b), await a.read('EA')]).toEqual([[], '0001']);
    expect(packets.map(({ outcome }) => outcome)).toEqual(['lost', 'lost']);
  });

  test('a payload has at most 100 bytes, or 95 with encryption, which needs the same key', async () => {
    const { a, b, c, packets } = radios({ KY: 7 }, { EE: 1, KY: 7 }, { EE: 1, KY: 8 });
    expect([await send(a, B, 'x'.repeat(100)), await send(a, B, 'x'.repeat(101))]).toEqual([0, 0x74]);
    await a.at('EE', '01');
    expect([await send(a, BROADCAST, 'y'.repeat(95)), await send(a, B, 'x'.repeat(96))]).toEqual([0, 0x74]);
    expect([received(b), received(c)]).toEqual([[`${A} ${'y'.repeat(95)}`], []]);
    expect(packets[0]).toMatchObject({ outcome: 'lost', reason: 'not-understood' });
  });

  test('a PRO has channels 0C to 17 only', async () => {
    const host = new BareHost(simulate([hosted('a', 'router')], { radio: 'pro-s1' }), 'a');
    expect([(await host.at('CH', '0B')).status, (await host.at('CH', '17')).status]).toEqual([3, 0]);
    expect(await host.read('CH')).toBe('17');
  });
});

describe('MM and RR', () => {
  test.each([
    [0, 1],
    [1, 0],
    [2, 1],
    [3, 0],
  ])('with MM=%i, a packet for nobody has status %i', async (MM, status) => {
    const { a, b } = radios({ MM }, { MM });
    expect([await send(a, C, 'x'), await send(a, B, 'x')]).toEqual([status, 0]);
    expect(received(b)).toEqual(['0000 x']);
  });

  test("a radio with no header of its own shows Digi's two bytes as data", async () => {
    const { a, b } = radios({}, { MM: 2 });
    await send(a, B, 'hi');
    expect(hex(b.of(FrameType.Receive16)[0]!.data)).toMatch(/^..006869$/);
  });

  test('data that looks like a remote reply with no command is dropped', async () => {
    const { a, b } = radios({ MM: 2 }, {});
    expect(await send(a, B, `\x01\x05${'\x05'.repeat(20)}`)).toBe(0);
    expect(b.frames).toEqual([]);
  });

  test('each of RR retries is a whole try of the MAC, 200 ms after the last', async () => {
    const { sim, a } = radios({ RR: 2 }, {});
    expect([await send(a, C, 'x'), await a.read('EA')]).toEqual([1, '0003']);
    expect(sim.nowMs).toBeGreaterThan(600);
  });

  test('RR carries a packet over a short outage, and repeated broadcasts arrive once', async () => {
    const { sim, a, b } = radios({ RR: 3 }, {});
    sim.apply({ cut: ['a', 'b'], for: '300ms' });
    expect([await send(a, B, 'late'), await send(a, 'FFFF', 'once')]).toEqual([0, 0]);
    expect(received(b)).toEqual(['0000 late', '0000 once']);
  });
});

describe('services', () => {
  test('ND finds radios that share MY=0, and ends with an empty reply after NT', async () => {
    const { sim, a } = radios({}, {}, {});
    a.post({ type: FrameType.AtCommand, command: 'ND', parameter: bytes('') });
    await sim.advance(3000);
    const replies = a.of(FrameType.AtResponse);
    expect(replies.at(-1)).toMatchObject({ status: 0, value: bytes(''), timeMs: expect.closeTo(2500, -2) });
    const records = replies.slice(0, -1).map(({ value }) => decodeSeries1NodeRecord(value)!);
    expect(records.map((record) => `${record.remote64} ${record.nodeIdentifier}`).sort()).toEqual([`${B} b`, `${C} c`]);
  });

  test('a remote command is carried out, and one for nobody has status 4', async () => {
    const { a, b } = radios({}, {});
    expect(await a.remoteAt(B, 'MY', '0022')).toMatchObject({ status: 0, source64: B });
    expect([await b.read('MY'), (await a.remoteAt(C, 'MY')).status]).toEqual(['0022', 4]);
  });

  test('IT samples go in one packet, scaled to the supply', async () => {
    const sensor = hosted('b', 'router', 10, { settings: { MY: 2, D0: 2, IR: 100, IT: 3 }, inputs: { AD0: 1650 } });
    const a = new BareHost(simulate([hosted('a', 'router'), sensor], { radio: 's1' }), 'a');
    await a.sim.advance(450);
    expect(a.of(FrameType.IoSample16)).toMatchObject([
      { source16: '0002', sampleCount: 3, channelMask: 0x200, analogSamples: { 0: expect.closeTo(512, -1) } },
    ]);
  });

  test('AS finds a coordinator on another channel, ED gives 16 levels, and the radio returns to its own', async () => {
    const { sim, a } = radios({}, { CE: 1, CH: 0x10, ID: 0xbeef, MY: 5 }, {});
    expect(hex((await a.at('AS')).value)).toMatch(/^0005.*BEEF/);
    await sim.advance(100);
    expect((await a.at('ED')).value).toHaveLength(16);
    expect(await send(a, C, 'x')).toBe(0);
  });
});

describe('association', () => {
  const coordinator = { CE: 1, A2: 4, CH: 0x10, ID: 0xbeef };

  test('a device takes the channel and PAN of the coordinator that it finds, and MY=FFFE', async () => {
    const { sim, a, b } = radios(coordinator, { A1: 7 });
    await sim.advance('6s');
    expect([await b.read('AI'), await b.read('CH'), await b.read('ID'), await b.read('MY')]).toEqual([
      '00',
      '10',
      'BEEF',
      'FFFE',
    ]);
    expect([a.statuses, b.statuses, await send(b, '0000', 'x')]).toEqual([[], [2], 0]);
    expect(received(a)).toEqual([`${B} x`]);
    expect(sim.node('b')).toMatchObject({ parent: 'a', channel: 0x10 });
  });

  test.each([
    ['02', { CE: 0 }, 7],
    ['03', { A2: 0 }, 7],
    ['05', {}, 6],
    ['06', {}, 5],
  ])('AI is %s with %j and A1=%i', async (reason, change, A1) => {
    const { sim, b } = radios({ ...coordinator, ...change }, { A1 });
    await sim.advance('6s');
    expect(await b.read('AI')).toBe(reason);
  });

  test('a device whose coordinator has gone leaves, and comes back with it', async () => {
    const { sim, b } = radios(coordinator, { A1: 7 });
    await sim.advance('6s');
    sim.apply({ powerOff: 'a', for: '2s' });
    for (let packet = 0; packet < 3; packet++) expect(await send(b, A, 'x')).toBe(1);
    await sim.advance('12s');
    expect(b.statuses).toEqual([2, 3, 2]);
  });

  test('a coordinator that may choose avoids a PAN ID that is in use', async () => {
    const { sim, b } = radios({ CE: 1 }, { CE: 1, A2: 1 });
    await sim.advance('6s');
    expect([b.statuses, await b.read('ID')]).toEqual([[6], '3333']);
  });
});

describe('sleep', () => {
  const sleeper = { MY: 2, SM: 4, SP: 100, ST: 50 };

  test('a coordinator holds a packet until the sleeper polls, and a peer does not', async () => {
    const { sim, a, b, c } = radios({ CE: 1, SP: 100, ST: 50 }, sleeper, { MY: 3 });
    await sim.advance(200);
    expect([await send(c, '0002', 'missed'), await send(a, '0002', 'held')]).toEqual([1, 0]);
    expect(received(b)).toEqual(['0000 held']);
  });

  test('a held packet is purged after 2.5 times SP, or by the second after it', async () => {
    const { sim, a } = radios({ CE: 1, SP: 100 });
    for (const text of ['1', '2', '3']) a.post(transmit('0002', text));
    await sim.advance('3s');
    expect(a.of(FrameType.Series1TransmitStatus)).toMatchObject([
      { frameId: 1, status: 3, timeMs: expect.closeTo(0, -2) },
      { frameId: 2, status: 3, timeMs: expect.closeTo(2500, -2) },
      { frameId: 3, status: 3 },
    ]);
  });
});

test("a mote's packets reach the coordinator, from the mote's 64-bit address", async () => {
  const mote: NodeConfig = {
    name: 'mote',
    role: 'end-device',
    address: B,
    position: [20, 0],
    sketch: { every: '5s', count: 2 },
  };
  const sim = simulate([hosted('a', 'coordinator'), mote], { radio: 'pro-s1' });
  const a = new BareHost(sim, 'a');
  await sim.advance('30s');
  expect(received(a)).toEqual(Array(2).fill(expect.stringMatching(new RegExp(`^${B} <=>.*#mote#`, 's'))));
  expect(sim.node('mote')).toMatchObject({ route: ['mote', 'a'] });
});
