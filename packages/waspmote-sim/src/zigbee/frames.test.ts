import fc from 'fast-check';
import { Span } from '../air/span';
import { decodeMacBeacon, decodeMacCommand, encodeMacBeacon, encodeMacCommand } from '../mac/commands';
import { decodeMacFrame, encodeAck, encodeMacFrame, frameCheckSequence } from '../mac/frames';
import { bytes, hex } from '../testing/bench';
import { decodeApsCommand, encodeApsCommand } from './aps/commands';
import { apsFrame, decodeApsFrame, encodeApsFrame } from './aps/frames';
import { decodeNwkBeacon, encodeNwkBeacon } from './nwk/beacon';
import { decodeNwkCommand, encodeNwkCommand } from './nwk/commands';
import { decodeNwkFrame, encodeNwkFrame } from './nwk/frames';
import { readFrame } from './nwk/framing';

const [byte, word, flag] = [fc.nat(0xff), fc.nat(0xffff), fc.boolean()];
const buffer = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((data) => Buffer.from(data));
const [payload, address64, key] = [buffer(0, 60), buffer(8, 8).map(hex), buffer(16, 16).map(hex)];
const spanPayload = payload.map(Span.of);
const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined });
const command = (id: number, fields = {}) => fc.record({ id: fc.constant(id), ...fields });
const macAddress = maybe(fc.oneof(word, address64));
const relays = fc.array(word, { maxLength: 20 });

const macFrame = fc
  .record({
    type: fc.nat(3),
    isPending: flag,
    wantsAck: flag,
    sequence: byte,
    dest: macAddress,
    source: macAddress,
    payload: spanPayload,
  })
  .chain((frame) => {
    const panOf = (address: unknown) =>
      address === undefined ? fc.constant(0xffff) : fc.constantFrom(0, 0x1234, 0xffff);
    return fc
      .record({ destPan: panOf(frame.dest), sourcePan: panOf(frame.source) })
      .map((pans) => ({ ...frame, ...pans }));
  });

const nwkFrame = fc.record({
  ...{ isCommand: flag, mayDiscoverRoute: flag, isSecured: flag, isFromEndDevice: flag, dest16: word, source16: word },
  ...{ radius: byte, sequence: byte, dest64: maybe(address64), source64: maybe(address64) },
  payload: spanPayload,
  sourceRoute: maybe(fc.record({ relays, index: byte })),
});

const anyApsFrame = fc
  .tuple(
    fc.nat(2),
    fc.record({ sourceEndpoint: byte, destEndpoint: byte, clusterId: word, profileId: word }),
    fc.record({ isSecured: flag, wantsAck: flag, fragment: maybe(fc.record({ isFirst: flag, block: byte })) }),
    fc.tuple(fc.constantFrom(0, 2, 3), word, byte, payload),
  )
  .map(([type, endpoints, details, [deliveryMode, group, counter, data]]) => {
    if (type === 1) return apsFrame(type, undefined, counter, data, { ...details, deliveryMode });
    if (deliveryMode !== 3) return apsFrame(type, endpoints, counter, data, { ...details, deliveryMode });
    return apsFrame(type, { ...endpoints, destEndpoint: 0 }, counter, data, { ...details, deliveryMode, group });
  });

const link = fc.record({ address16: word, incomingCost: fc.nat(7), outgoingCost: fc.nat(7) });
const replyEnds = {
  originator16: word,
  responder16: word,
  originator64: maybe(address64),
  responder64: maybe(address64),
};

expect.addEqualityTesters([
  (a, b) => (a instanceof Span && b instanceof Span ? a.toBuffer().equals(b.toBuffer()) : undefined),
]);

/** A decoder must not read beyond its span, so other bytes lie on both sides. */
const amongOthers = (data: Buffer) =>
  Span.of(Buffer.concat([bytes('AA55'), data, bytes('55AA')])).slice(2, 2 + data.length);

// eslint-disable-next-line @typescript-eslint/no-explicit-any
const CODECS: [string, fc.Arbitrary<any>, (value: any) => Span | Buffer, (data: any) => unknown][] = [
  ['MAC frame', macFrame, encodeMacFrame, decodeMacFrame],
  [
    'MAC command',
    fc.oneof(
      command(1, { capability: byte }),
      command(2, { address16: word, status: byte }),
      ...[4, 6, 7].map((id) => command(id)),
      command(8, { panId: word, parent16: word, channel: byte, address16: word }),
    ),
    encodeMacCommand,
    decodeMacCommand,
  ],
  [
    'MAC beacon',
    fc.record({ isCoordinator: flag, permitsAssociation: flag, payload }),
    encodeMacBeacon,
    decodeMacBeacon,
  ],
  [
    'NWK beacon',
    fc.record({
      stackProfile: fc.nat(15),
      hasRouterRoom: flag,
      depth: fc.nat(15),
      hasEndDeviceRoom: flag,
      extendedPanId: address64,
    }),
    encodeNwkBeacon,
    decodeNwkBeacon,
  ],
  ['NWK frame', nwkFrame, encodeNwkFrame, decodeNwkFrame],
  [
    'NWK command',
    fc.oneof(
      command(1, { isManyToOne: flag, requestId: byte, target16: word, cost: byte, target64: maybe(address64) }),
      command(2, { requestId: byte, cost: byte, ...replyEnds }),
      command(3, { code: byte, address16: word }),
      command(4, { isRequest: flag, rejoins: flag }),
      command(5, { relays }),
      command(6, { capability: byte }),
      command(7, { address16: word, status: byte }),
      command(8, { links: fc.array(link, { maxLength: 26 }) }),
    ),
    encodeNwkCommand,
    decodeNwkCommand,
  ],
  ['APS frame', anyApsFrame, encodeApsFrame, decodeApsFrame],
  [
    'APS command',
    fc.oneof(
      command(5, { key, sequence: byte, dest64: address64, source64: address64 }),
      command(6, { address64, address16: word }),
      command(9, { sequence: byte }),
      command(14, { dest64: address64, frame: spanPayload }),
    ),
    encodeApsCommand,
    decodeApsCommand,
  ],
];

const seeded = { seed: 154, numRuns: 200 };

describe.each(CODECS)('a %s', (_, values, encode, decode) => {
  test('reads back as it was written', () => {
    fc.assert(
      fc.property(values, (value) => void expect(decode(encode(value))).toEqual(value)),
      seeded,
    );
  });

  test('is refused when it is cut short within its fields', () => {
    const property = fc.property(values, fc.nat(), (value, cut) => {
      const encoded = encode(value);
      const whole = encoded instanceof Span ? encoded.toBuffer() : encoded;
      // The last four bytes of a NWK beacon say nothing that a joiner needs.
      const openEnded = (value.payload ?? value.frame)?.length ?? ('depth' in value ? 4 : 0);
      expect(decode(Span.of(whole).slice(0, cut % (whole.length - openEnded)))).toBeUndefined();
    });
    fc.assert(property, seeded);
  });

  test('is read from noise, or refused, and what is read can be written again', () => {
    const property = fc.property(buffer(0, 40), (noise) => {
      const value = decode(amongOthers(noise));
      if (value !== undefined) expect(decode(encode(value))).toEqual(value);
    });
    fc.assert(property, { ...seeded, numRuns: 1000 });
  });
});

test('a secured frame with no room for its auxiliary header is refused', () => {
  expect(readFrame(amongOthers(bytes('0802 0000 3412 1E 01 28 01000000')))).toBeUndefined();
});

// Wireshark accepts this frame check sequence.
test('an acknowledgement of 6A is 02 00 6A E4 79', () => {
  const ack = encodeAck(0x6a, false).toBuffer();
  expect([hex(ack), frameCheckSequence(ack)]).toEqual(['02006A', 0x79e4]);
});
