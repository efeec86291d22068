// Our codec beside xbee-api's, on every type that both know.
import fc from 'fast-check';
import { constants, XBeeAPI } from 'xbee-api';
import { encodeFrame, FrameType, sampleMillivolts } from '../frames';
import { apiMode, frameOfType, TYPE_NAMES } from '../frames/testing/arbitraries';
import { decodeAll } from '../frames/testing/wire';

const lower = (address) => address?.toLowerCase();
const hex = (value, digits) => value.toString(16).padStart(digits, '0');
const rename = (object, name) => Object.fromEntries(Object.entries(object).map(([key, value]) => [name(key), value]));
const bitsOf = (mask) => [...Array(16).keys()].filter((bit) => (mask >> bit) & 1);

const to = (f) => ({ id: f.frameId, destination64: lower(f.dest64), destination16: lower(f.dest16) });
const from = (f) => ({ remote64: lower(f.source64), remote16: lower(f.source16) });
const received = (f) => ({ ...from(f), rssi: f.rssi, receiveOptions: f.options, data: f.data });
const transmit = (f) => ({ ...to(f), broadcastRadius: f.radius, options: f.options, data: f.data });
const atCommand = (f) => ({
  ...to(f),
  remoteCommandOptions: f.options,
  command: f.command,
  commandParameter: f.parameter,
});
const atResponse = (f) => ({
  id: f.frameId,
  ...from(f),
  command: f.command,
  commandStatus: f.status,
  commandData: f.value,
});
const hopsOf = (f) => f.hops.map((hop) => parseInt(hop, 16));

/** Our fields under xbee-api's names. Those that a type lacks are undefined, which toEqual passes over. */
const THEIR_FIELDS = {
  Transmit64: transmit,
  Transmit16: transmit,
  Transmit: transmit,
  AtCommand: atCommand,
  QueuedAtCommand: atCommand,
  RemoteAtCommand: atCommand,
  ExplicitTransmit: (f) => {
    const { sourceEndpoint, destEndpoint, clusterId, profileId } = f;
    return { ...transmit(f), sourceEndpoint, destinationEndpoint: destEndpoint, clusterId, profileId };
  },
  CreateSourceRoute: (f) => ({ ...to(f), addresses: hopsOf(f) }),
  Receive64: received,
  Receive16: received,
  Receive: received,
  ExplicitReceive: (f) => ({
    ...received(f),
    sourceEndpoint: hex(f.sourceEndpoint, 2),
    destinationEndpoint: hex(f.destEndpoint, 2),
    clusterId: hex(f.clusterId, 4),
    profileId: hex(f.profileId, 4),
  }),
  IoSample64: (f) => ({ ...received(f), data: encodeFrame(f).subarray(14, -1) }),
  IoSample16: (f) => ({
    ...received(f),
    data: expect.objectContaining({
      channelMask: f.channelMask,
      digitalSamples: f.digitalSamples === null ? [] : [f.digitalSamples.toString(2)],
      analogSamples: [rename(f.analogSamples, (channel) => `ADC${channel}`)],
    }),
  }),
  IoSample: (f) => ({
    ...received(f),
    numSamples: 1,
    digitalSamples: Object.fromEntries(
      bitsOf(f.digitalMask).map((bit) => [`DIO${bit}`, (f.digitalSamples >> bit) & 1]),
    ),
    analogSamples: Object.fromEntries(
      Object.entries(sampleMillivolts(f)).map(([bit, mV]) => [constants.ANALOG_CHANNELS.MASK[bit][0], Math.round(mV)]),
    ),
  }),
  SensorRead: (f) => {
    const [AD0, AD1, AD2, AD3] = [f.adcA, f.adcB, f.adcC, f.adcD].map((count) => count * 20);
    const sensorValues = expect.objectContaining({ AD0, AD1, AD2, AD3, T: f.temperature });
    return { ...received(f), sensors: f.sensors, sensorValues };
  },
  NodeIdentification: (f) => ({
    sender64: lower(f.source64),
    sender16: lower(f.source16),
    receiveOptions: f.options,
    remote64: lower(f.remote64),
    remote16: lower(f.remote16),
    nodeIdentifier: f.nodeIdentifier,
    remoteParent16: lower(f.parent16),
    deviceType: f.deviceType,
    sourceEvent: f.sourceEvent,
    digiProfileID: hex(f.profileId, 4),
    digiManufacturerID: hex(f.manufacturerId, 4),
  }),
  AtResponse: atResponse,
  RemoteAtResponse: atResponse,
  ModemStatus: (f) => ({ modemStatus: f.status }),
  Series1TransmitStatus: (f) => ({ id: f.frameId, deliveryStatus: f.status }),
  TransmitStatus: (f) => {
    const { frameId, dest16, retries, deliveryStatus, discoveryStatus } = f;
    return { id: frameId, remote16: lower(dest16), transmitRetryCount: retries, deliveryStatus, discoveryStatus };
  },
  RouteRecord: (f) => ({ ...received(f), hopCount: f.hops.length, addresses: hopsOf(f) }),
};

/** Keeps to what xbee-api can express or reads rightly. */
function common(name) {
  return (
    frameOfType(name)
      // It unpacks these replies, and reads several 802.15.4 samples in another order than Digi's manual gives.
      .filter((f) => !['ND', 'IS'].includes(f.command) && !(name === 'IoSample16' && f.laterSamples))
      // It replaces remote options of 0 by 2, and always sends zeros in a source route.
      .map((f) => (name === 'RemoteAtCommand' ? { ...f, options: f.options || 2 } : f))
      .map((f) => (name === 'CreateSourceRoute' ? { ...f, frameId: 0, options: 0 } : f))
  );
}

const theirObject = (name, frame) => ({ type: frame.type, ...THEIR_FIELDS[name](frame) });
const parsable = TYPE_NAMES.filter((name) => new XBeeAPI().canParse(Buffer.from([0, 0, 0, FrameType[name]])));
const buildable = TYPE_NAMES.filter((name) => new XBeeAPI().canBuild(FrameType[name]));

test('every type that xbee-api knows is compared', () => {
  expect(new Set([...parsable, ...buildable])).toEqual(new Set(Object.keys(THEIR_FIELDS)));
});

test.each(parsable)('xbee-api reads our %s as we meant it', (name) => {
  const property = fc.property(common(name), apiMode, (frame, apiMode) => {
    const [api, objects] = [new XBeeAPI({ api_mode: apiMode }), []];
    api.on('frame_object', (object) => objects.push(object));
    api.parseRaw(encodeFrame(frame, { apiMode }));
    expect(objects).toEqual([theirObject(name, frame)]);
  });
  fc.assert(property, { seed: 3, numRuns: 20 });
});

test.each(buildable)("we read xbee-api's %s as it was meant, and write the same bytes", (name) => {
  const property = fc.property(common(name), apiMode, (frame, apiMode) => {
    const wire = new XBeeAPI({ api_mode: apiMode }).buildFrame(theirObject(name, frame));
    expect(decodeAll(wire, apiMode)).toEqual([frame]);
    expect(encodeFrame(frame, { apiMode })).toEqual(wire);
  });
  fc.assert(property, { seed: 4, numRuns: 20 });
});
