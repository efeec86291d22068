import { Readable } from 'node:stream';
import * as original from 'xbee-api';
import adapter, { constants, XBeeAPI } from '.';
import { bytes, cut, framed } from '../frames/testing/wire';

const GOOD = '7E 00 02 8A 06 6F';
const BAD_CHECKSUM = '7E 00 02 8A 02 00';
const ESCAPED = '7E 00 7D 31 90 00 7D 33 A2 00 40 A1 B2 C3 12 34 01 41 42 43 44 45 CE';
const good = { type: 0x8a, modemStatus: 6 };
const transmit = { type: 0x10, id: 1, destination64: '0013a20040a1b2c3', data: 'hello' };

function listen(api, ...names) {
  const events = [];
  for (const name of names) api.on(name, (value) => events.push(name === 'fault' ? value.fault : value));
  return events;
}

afterEach(() => jest.useRealTimers());

test('stands in for the module, however it is imported', () => {
  expect(constants).toBe(original.constants);
  expect(adapter.XBeeAPI).toBe(XBeeAPI);
  expect(new XBeeAPI()).toBeInstanceOf(original.XBeeAPI);
});

test.each([{}, { raw_frames: true }, { convert_adc: false }])(
  'emits what xbee-api does for good input, with %j',
  (options) => {
    const input = bytes(`${GOOD} ${ESCAPED} 7E0002237D31CB 7E0010920000000000000000FFFE01010000006E`);
    const sample = framed('92 0000000000000001 1234 01 01 0000 02 0225');
    const [ours, theirs] = [XBeeAPI, original.XBeeAPI].map((Api) => {
      const api = new Api({ api_mode: 2, ...options });
      const events = listen(api, 'frame_object', 'frame_raw');
      api.rawParser()(null, Buffer.concat([input, sample]));
      return events;
    });
    expect(ours).toHaveLength(5);
    expect(ours).toEqual(theirs);
  },
);

test('withholds a bad checksum, survives a short frame and finds the frames after a cut-off one', async () => {
  const api = new XBeeAPI();
  const faults = listen(api, 'fault');
  const input = Buffer.concat([
    bytes(BAD_CHECKSUM),
    framed('90 00'),
    bytes(`7E 00 07 8B 01 ${GOOD.repeat(3)} 7E 01 00 ${GOOD}`),
  ]);
  expect(
    await Readable.from(cut(input, [4]))
      .pipe(api.parser)
      .toArray(),
  ).toEqual([good, good, good, good]);
  expect(faults).toEqual(['checksum', 'malformed', 'checksum', 'truncated']);
});

test('still tells a program that listens for errors of a bad checksum', () => {
  const api = new XBeeAPI();
  const events = listen(api, 'error', 'frame_object');
  api.parseRaw(bytes(BAD_CHECKSUM + GOOD));
  expect(events).toEqual([expect.objectContaining({ code: 'BAD_CHECKSUM' }), good]);
});

test('frees held frames when the line goes quiet', () => {
  jest.useFakeTimers();
  const api = new XBeeAPI();
  const events = listen(api, 'fault', 'frame_object');
  api.parseRaw(bytes(`7E 01 00 ${GOOD}`));
  expect(events).toEqual([]);
  jest.advanceTimersByTime(250);
  expect(events).toEqual(['truncated', good]);
});

test('passes on raw a good frame that makes xbee-api throw', () => {
  const emptyRemoteNd = framed('97 01 0013A20040A1B2C3 1234 4E44 00');
  expect(() => new original.XBeeAPI().parseRaw(emptyRemoteNd)).toThrow();
  const api = new XBeeAPI();
  const events = listen(api, 'frame_raw');
  api.parseRaw(emptyRemoteNd);
  expect(events).toEqual([emptyRemoteNd]);
});

test('follows a change of options.api_mode', () => {
  const api = new XBeeAPI();
  const events = listen(api, 'frame_object');
  api.options.api_mode = 2;
  api.parseRaw(bytes(ESCAPED));
  expect(events).toEqual([expect.objectContaining({ data: Buffer.from('ABCDE') })]);
});

test.each([1, 2])('builds the bytes that xbee-api does in API %i', (api_mode) => {
  const api = new XBeeAPI({ api_mode });
  api.builder.write(transmit);
  expect(api.builder.read()).toEqual(new original.XBeeAPI({ api_mode }).buildFrame(transmit));
});

test('refuses to build what xbee-api would garble', () => {
  const api = new XBeeAPI();
  expect(() => api.buildFrame({ ...transmit, destination64: '13a20040a1b2c3' })).toThrow('destination64');
  expect(() => api.buildFrame({ ...transmit, data: Buffer.alloc(600, 1) })).toThrow();
});

test('says what to install if xbee-api is missing', async () => {
  jest.resetModules();
  jest.doMock('xbee-api', () => {
    throw Object.assign(new Error("Cannot find module 'xbee-api'"), { code: 'MODULE_NOT_FOUND' });
  });
  await expect(import('.')).rejects.toMatchObject({ code: 'XBEE_API_MISSING' });
});
