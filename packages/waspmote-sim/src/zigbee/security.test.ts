import { createCipheriv } from 'node:crypto';
import fc from 'fast-check';
import { FrameType } from 'xbee-link';
import { Span } from '../air/span';
import { ByteWriter } from '../mac/bytes';
import { World } from '../simulation/world';
import { framesOf } from '../testing/air';
import { BareHost, bytes, COORDINATOR, hex, hosted, packetsOf, pair, simulate } from '../testing/bench';
import { ccmOf } from './security/ccm';
import { keyTransportKey, mmoHash } from './security/hash';
import { KeyId, readSecuredFrame, secure } from './security/secured-frames';

const buffer = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((data) => Buffer.from(data));
const NETWORK_KEY = '000102030405060708090A0B0C0D0E0F';
const cold = { coldStart: true };

test("the hash and the transport key have the ZigBee specification's values", () => {
  expect(hex(mmoHash(bytes('C0')))).toBe('AE3A102A28D43EE0D4A09E22788B206C');
  expect(keyTransportKey(hex(Buffer.from('ZigBeeAlliance09'))).toUpperCase()).toBe('4BAB0F173E1434A2D572E1C1EF478782');
});

const nonceIn = (nonce: Buffer) => ({
  lowHalf: nonce.readInt32LE(0),
  highHalf: nonce.readInt32LE(4),
  frameCounter: nonce.readUInt32LE(8),
  control: nonce[12]!,
});

function sealedByNode(key: string, nonce: Buffer, header: Buffer, plain: Buffer) {
  const cipher = createCipheriv('aes-128-ccm', bytes(key), nonce, { authTagLength: 4 });
  cipher.setAAD(header, { plaintextLength: plain.length });
  return Buffer.concat([header, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

test("CCM still gives what Node's own gives when frames follow each other, or differ in one thing only", () => {
  const frame = fc.record({
    key: fc.oneof({ weight: 9, arbitrary: fc.constant(NETWORK_KEY) }, fc.constant('F0'.repeat(16))),
    changedByte: fc.option(fc.constantFrom(0, 4, 12), { freq: 2 }),
    step: fc.constantFrom(1, 1, 1, 0, -1, 7, 8),
    plain: fc.constantFrom(0, 5, 96, 97, 130).chain((length) => buffer(length, length)),
  });
  const property = fc.property(fc.constantFrom(0, 0xfa, -5), fc.array(frame, { minLength: 30 }), (counter, frames) => {
    for (const { key, changedByte, step, plain } of frames) {
      const [nonce, header] = [bytes('C3B2A14000A21300 00000000 2D'), bytes('C0FFEE')];
      nonce.writeInt32LE((counter += step), 8);
      if (changedByte !== null) nonce[changedByte]! ^= 8;
      const sealed = Buffer.concat([header, plain, Buffer.alloc(4)]);
      ccmOf(key).encrypt(nonceIn(nonce), Span.of(sealed), header.length);
      expect(hex(sealed)).toBe(hex(sealedByNode(key, nonce, header, plain)));
    }
  });
  fc.assert(property, { seed: 3610, numRuns: 50 });
});

test("CCM gives what Node's own gives, and refuses any changed bit", () => {
  const keys = fc.constantFrom(NETWORK_KEY, 'F0'.repeat(16));
  const property = fc.property(
    keys,
    buffer(13, 13),
    buffer(1, 60),
    buffer(0, 100),
    fc.nat(),
    (key, nonceBytes, header, plain, bit) => {
      const nonce = nonceIn(nonceBytes);
      const frame = Buffer.concat([header, plain, Buffer.alloc(4)]);
      ccmOf(key).encrypt(nonce, Span.of(frame), header.length);
      expect(frame).toEqual(sealedByNode(key, nonceBytes, header, plain));

      const decrypt = (secured: Buffer) => ccmOf(key).decrypt(nonce, Span.of(secured), header.length);
      const damaged = Buffer.from(frame);
      damaged[(bit >> 3) % damaged.length]! ^= 1 << (bit & 7);
      expect([decrypt(frame), decrypt(damaged)]).toEqual([true, false]);
      expect(frame.subarray(header.length, -4)).toEqual(plain);
    },
  );
  fc.assert(property, { seed: 3610, numRuns: 200 });
});

describe('a secured frame', () => {
  const [header, sender64] = [bytes('C0FFEE'), '0013A20040A1B2C3'];
  const secured = (frameCounter: number) => {
    const auxiliary = { keyId: KeyId.Link, frameCounter, sender64, keySequence: 0 };
    return secure(new ByteWriter().bytes(header), Span.of(Buffer.from('secret')), auxiliary, NETWORK_KEY).toBuffer();
  };
  const opened = (frame: Buffer, key = NETWORK_KEY, from = sender64) =>
    readSecuredFrame(Span.of(frame), frame.length - header.length, from)
      ?.open(key)
      ?.toBuffer()
      .toString();

  test('opens long after it was made', () => {
    const frames = Array.from({ length: 2000 }, (_, counter) => secured(counter));
    expect(new Set(frames.map((frame) => opened(frame)))).toEqual(new Set(['secret']));
  });

  test('that has just been made does not open with another key, another sender or a changed byte', () => {
    expect(opened(secured(1), 'F0'.repeat(16))).toBeUndefined();
    expect(opened(secured(1), NETWORK_KEY, '0013A20040A1B2C4')).toBeUndefined();
    for (let index = 0; index < secured(1).length; index++) {
      const damaged = Buffer.from(secured(1));
      damaged[index]! ^= 0x80;
      expect(opened(damaged)).toBeUndefined();
    }
    expect(opened(secured(1))).toBe('secret');
  });
});

test.each([
  ['in clear with no link key', {}, true],
  ['in clear with EO bit 01', { KY: 'AA', EO: 1 }, true],
  ['enciphered with a link key', { KY: 'AA' }, false],
])('NK travels %s, and data never does', async (_, settings, isInClear) => {
  const joiner = isInClear ? {} : settings;
  const { sim, gateway, node } = pair(
    { settings: { EE: 1, NK: NETWORK_KEY, ...settings } },
    { settings: { EE: 1, ...joiner } },
    cold,
  );
  const frames = framesOf(sim);
  await sim.advance('20s');
  await node.send(COORDINATOR, 'a secret');
  const isOnAir = (data: Buffer) => frames.some((frame) => frame.bytes.includes(data));
  expect([gateway.texts, isOnAir(bytes(NETWORK_KEY)), isOnAir(Buffer.from('a secret'))]).toEqual([
    ['a secret'],
    isInClear,
    false,
  ]);
});

test('a coordinator that takes over a secured network is not understood without its key', async () => {
  const settings = { ID: 7, SC: 1, EE: 1 };
  const { sim, gateway, node } = pair({ settings }, { settings });
  const II = await gateway.read('OI');
  sim.apply({ remove: 'gateway' });
  sim.apply({ add: hosted('spare', 'coordinator', 9, { settings: { ...settings, II } }) });
  await sim.advance('2s');
  const packets = packetsOf(sim);
  expect((await node.send(COORDINATOR, 'hello')).deliveryStatus).toBe(0x21);
  expect(packets).toMatchObject([{ to: 'spare', reason: 'not-verified' }]);
});

test('APS encryption needs the same link key at both ends', async () => {
  const { sim, gateway, node } = pair({ settings: { EE: 1, KY: 'AA', EO: 1 } }, { settings: { EE: 1 } });
  await node.send(COORDINATOR, 'plain');
  await node.send(COORDINATOR, 'end to end', { options: 0x20 });
  expect([gateway.texts, sim.summary().packets.lost]).toEqual([['plain'], { 'not-verified': 1 }]);
});

test("a frame with a neighbour's old frame counter is refused", () => {
  const nodes = [hosted('gateway', 'coordinator'), hosted('node', 'router', 50)].map((node) => ({
    ...node,
    host: false,
    settings: { EE: 1 },
  }));
  const world = new World({ format: 1, nodes }, '.');
  const { module, stack, log } = world.device('node');
  const send = () => {
    module.network.sendTransparent(Buffer.from('a'));
    while (!world.clock.runUntil(world.clock.nowUs + 10_000_000));
  };
  send();
  world.device('gateway').stack!.nwk!.neighbours.get(stack!.network!.address16)!.frameCounter = 1000;
  send();
  expect([log.counters.delivered, world.tracer.totals.lost]).toEqual([1, { 'not-verified': 1 }]);
});

describe('a trust centre', () => {
  function network(EO: number) {
    const settings = { EE: 1, KY: 'AA', EO, SP: 2800 };
    const sim = simulate([
      hosted('gateway', 'coordinator', 0, { settings }),
      hosted('router', 'router', 2000, { settings }),
      hosted('sleeper', 'end-device', 50, { settings: { ...settings, SM: 4, SP: 2000, ST: 100 } }),
    ]);
    const [gateway, router, sleeper] = ['gateway', 'router', 'sleeper'].map((name) => new BareHost(sim, name));
    return { sim, gateway: gateway!, router: router!, sleeper: sleeper!, settings };
  }

  test.each([
    [0, 'joined'],
    [2, 'joining'],
  ])('must be reached for a join: with EO=%d and the coordinator off, a newcomer is %s', async (EO, state) => {
    const { sim, settings } = network(EO);
    sim.apply({ powerOff: 'gateway' });
    sim.apply({ add: { name: 'late', role: 'router', position: [4000, 0], settings } });
    await sim.advance('30s');
    expect(sim.node('late').state).toBe(state);
  });

  test('replaces the network key when NK changes, and a child that slept through it joins again', async () => {
    const { sim, gateway, router, sleeper } = network(2);
    await sim.advance('1s');
    await gateway.at('NK', NETWORK_KEY);
    await sim.advance('30s');
    expect([gateway.statuses, router.statuses, sleeper.statuses]).toEqual([[0x07], [0x07], [0x03, 0x02]]);
    expect((await router.send(COORDINATOR, 'a')).deliveryStatus).toBe(0);
    expect(await gateway.remoteAt(sleeper.address, 'AI')).toMatchObject({
      type: FrameType.RemoteAtResponse,
      status: 0,
    });
  });
});
