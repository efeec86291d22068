import fc from 'fast-check';
import { FrameType } from '../codes';
import type { Frame } from '../types';

/** Leans towards the bytes that framing treats specially. */
export const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x7e, 0x7d, 0x11, 0x13, 0x00, 0x5e, 0x33));
export const byteString = (maxLength: number, minLength = 0) =>
  fc.array(byte, { minLength, maxLength, size: 'max' }).map((values) => Buffer.from(values));
export const apiMode = fc.constantFrom(1 as const, 2 as const);

const word = byteString(2, 2).map((value) => value.readUInt16BE());
const address = (width: number) => byteString(width, width).map((value) => value.toString('hex').toUpperCase());
const [address16, address64] = [address(2), address(8)];
const [data, frameId, options, status, rssi] = [byteString(60), byte, byte, byte, byte];
const command = fc.stringMatching(/^[ -~]{2}$/);
const hops = fc.array(address16, { maxLength: 10 });
const addressed = { frameId, dest64: address64, dest16: address16 };
const sourced = { source64: address64, source16: address16 };
const endpoints = { sourceEndpoint: byte, destEndpoint: byte, clusterId: word, profileId: word };
const record = (fields: object) => fc.record(fields as never, { noNullPrototype: true }) as fc.Arbitrary<object>;

function pins(digitalMask: number, analogMask: number) {
  const channels = [0, 1, 2, 3, 4, 5, 6, 7].filter((channel) => (analogMask >> channel) & 1);
  const analogSamples = record(Object.fromEntries(channels.map((channel) => [channel, fc.nat(1023)])));
  return record({ digitalSamples: digitalMask ? word : fc.constant(null), analogSamples });
}

const ioSample = fc.tuple(word, byte).chain(([digitalBits, analogBits]) => {
  const [digitalMask, analogMask] = [digitalBits & 0x1cff, analogBits & 0x8f];
  return pins(digitalMask, analogMask).map((first) => ({ sampleCount: 1, digitalMask, analogMask, ...first }));
});

const series1Samples = fc.nat(0x7fff).chain((channelMask) =>
  fc.array(pins(channelMask & 0x1ff, channelMask >> 9), { minLength: 1, maxLength: 3 }).map(([first, ...later]) => ({
    sampleCount: later.length + 1,
    channelMask,
    ...first,
    ...(later.length > 0 && { laterSamples: later }),
  })),
);

const node = {
  remote16: address16,
  remote64: address64,
  nodeIdentifier: fc.string({ maxLength: 20 }),
  parent16: address16,
  deviceType: byte,
  sourceEvent: byte,
  profileId: word,
  manufacturerId: word,
};
const nodeExtras = fc.record({ digiDeviceType: fc.nat(0xffffffff), rssi }, { requiredKeys: [] });

const FIELDS: Record<keyof typeof FrameType, [object, fc.Arbitrary<object>?]> = {
  Transmit64: [{ frameId, dest64: address64, options, data }],
  Transmit16: [{ frameId, dest16: address16, options, data }],
  AtCommand: [{ frameId, command, parameter: data }],
  QueuedAtCommand: [{ frameId, command, parameter: data }],
  Transmit: [{ ...addressed, radius: byte, options, data }],
  ExplicitTransmit: [{ ...addressed, ...endpoints, radius: byte, options, data }],
  RemoteAtCommand: [{ ...addressed, options, command, parameter: data }],
  CreateSourceRoute: [{ ...addressed, options, hops }],
  RegisterDevice: [{ ...addressed, options, key: byteString(16) }],
  Receive64: [{ source64: address64, rssi, options, data }],
  Receive16: [{ source16: address16, rssi, options, data }],
  IoSample64: [{ source64: address64, rssi, options }, series1Samples],
  IoSample16: [{ source16: address16, rssi, options }, series1Samples],
  AtResponse: [{ frameId, command, status, value: data }],
  Series1TransmitStatus: [{ frameId, status }],
  ModemStatus: [{ status }],
  TransmitStatus: [{ frameId, dest16: address16, retries: byte, deliveryStatus: byte, discoveryStatus: byte }],
  Receive: [{ ...sourced, options, data }],
  ExplicitReceive: [{ ...sourced, ...endpoints, options, data }],
  IoSample: [{ ...sourced, options }, ioSample],
  SensorRead: [
    { ...sourced, options, sensors: byte, adcA: word, adcB: word, adcC: word, adcD: word, temperature: word },
  ],
  NodeIdentification: [{ ...sourced, options, ...node }, nodeExtras],
  RemoteAtResponse: [{ frameId, ...sourced, command, status, value: data }],
  FirmwareUpdateStatus: [
    { source64: address64, updater16: address16, options, messageType: byte, block: byte, target64: address64 },
  ],
  RouteRecord: [{ ...sourced, options, hops }],
  DeviceAuthenticated: [{ ...sourced, status }],
  ManyToOneRequest: [{ ...sourced, reserved: byte }],
  RegisterDeviceStatus: [{ frameId, status }],
};

export const TYPE_NAMES = Object.keys(FrameType) as (keyof typeof FrameType)[];

export function frameOfType(name: keyof typeof FrameType): fc.Arbitrary<Frame> {
  const [fields, more = fc.constant({})] = FIELDS[name];
  return fc.tuple(record(fields), more).map(([some, rest]) => ({ type: FrameType[name], ...some, ...rest }) as Frame);
}

const unknownFrame = record({ type: fc.constantFrom(0x23, 0x7e, 0x7d, 0x98, 0xff), data }) as fc.Arbitrary<Frame>;
export const anyFrame = fc.oneof(...TYPE_NAMES.map(frameOfType), unknownFrame);

/** Spoils a frame's wire bytes with a flipped bit, a cut or an insertion. */
export const damage = fc
  .tuple(fc.constantFrom('flip', 'cut', 'insert'), fc.nat(), fc.nat(7), byteString(8, 1))
  .map(([kind, place, bit, extra]) => (wire: Buffer): Buffer => {
    const at = place % wire.length;
    if (kind === 'cut') return wire.subarray(0, at);
    const middle = kind === 'flip' ? [wire[at]! ^ (1 << bit)] : [...extra, wire[at]!];
    return Buffer.from([...wire.subarray(0, at), ...middle, ...wire.subarray(at + 1)]);
  });
