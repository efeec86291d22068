import { createDecipheriv } from 'node:crypto';
import fc from 'fast-check';
import {
  decodeWaspmoteFrame,
  decodeWaspmoteTinyFrame,
  describeWaspmoteFrame,
  encodeWaspmoteFrame,
  encodeWaspmoteTinyFrames,
  splitWaspmoteFrame,
  waspmoteSensors,
} from '.';
import { anyFields, anyFrame } from './testing/arbitraries';

const text = (source) => Buffer.from(source, 'latin1');
const hex = (source) => Buffer.from(source.replaceAll(' ', ''), 'hex');
const readings = (frame) => frame.fields.map(({ label, values }) => ({ label, values }));
const seeded = { seed: 11, numRuns: 150 };

const pond = {
  encoding: 'binary',
  generation: 'v1.2',
  serialId: '305419896',
  nodeId: 'pond',
  sequence: 9,
  fields: [
    { label: 'BAT', values: [64] },
    { label: 'WT', values: [12.5] },
    { label: 'ACC', values: [-2, 1, 1000] },
  ],
} as const;
const POND_BINARY = hex('3C3D3E 00 18 78563412 706F6E64 23 09  34 40  4A 00004841  3F FEFF 0100 E803');
const POND_ASCII = text('<=>\x80\x03#305419896#pond#9#BAT:64#WT:12.50#ACC:-2;1;1000#');

describe('an ASCII frame', () => {
  const valuesOf = (field) => decodeWaspmoteFrame(text(`<=>\x80\x01#1#n#0#${field}#`)).fields[0].values;

  test('is read and written', () => {
    expect(encodeWaspmoteFrame({ ...pond, encoding: 'ascii' })).toEqual(POND_ASCII);
    expect(decodeWaspmoteFrame(POND_ASCII)).toMatchObject({
      ...pond,
      encoding: 'ascii',
      frameType: 128,
      truncated: false,
    });
  });

  test.each([
    ['MCP:7.', [7]],
    ['TCA: -3.50', [-3.5]],
    ['TCA:NAN', [NaN]],
    ['TCA:-inf', [-Infinity]],
    ['TIME:23-0-7-11', [23, 0, 7, -11]],
    ['DATE:24-02-29', [24, 2, 29]],
    ['MAC:40001234', ['40001234']],
    ['OWN:1e5', ['1e5']],
    ['OWN:1;x', ['1;x']],
    ['OWN:', ['']],
    ['STR:caf\xc3\xa9', ['café']],
    ['STR:caf\xe9', ['café']],
  ])('gives the values of %j', (field, values) => expect(valuesOf(field)).toEqual(values));

  test('never gives half a value when it is cut off', () => {
    const frame = decodeWaspmoteFrame(text('<=>\x80\x02#1#n#0#TCA:20.00#BAT:8'));
    expect(frame).toMatchObject({ truncated: true, fields: [{ label: 'TCA' }], undecodedHex: '4241543A38' });
  });

  test('is cut off inside a field even if its count is too low', () => {
    expect(decodeWaspmoteFrame(text('<=>\x80\x01#1#n#0#TCA:20.00#BAT:8')).truncated).toBe(true);
  });

  test('may end in a line break', () => {
    expect(decodeWaspmoteFrame(Buffer.concat([POND_ASCII, text('\r\n')]))).toEqual(decodeWaspmoteFrame(POND_ASCII));
  });

  test('keeps a "#" out of its strings, and takes decimals from the caller', () => {
    const fields = [
      { label: 'STR', values: ['a#b'] },
      { label: 'WT', values: [1.26], decimals: 1 },
    ];
    expect(encodeWaspmoteFrame({ ...pond, encoding: 'ascii', fields }).toString()).toMatch(/#STR:a_b#WT:1\.3#$/);
  });
});

describe('a binary frame', () => {
  test('is read and written, also from a view into a larger array', () => {
    expect(encodeWaspmoteFrame(pond)).toEqual(POND_BINARY);
    expect(decodeWaspmoteFrame(new Uint8Array([0, ...POND_BINARY]).subarray(1))).toMatchObject({
      ...pond,
      truncated: false,
    });
  });

  test("uses its generation's table", () => {
    const frame = decodeWaspmoteFrame(hex('3C3D3E 06 0F 00112233445566AA 23 01 4A 00004841'));
    expect(frame).toMatchObject({ serialId: '00112233445566AA', fields: [{ id: 74, label: 'TC', values: [12.5] }] });
  });

  test('stops at an unknown sensor, unless the caller defines it', () => {
    const bytes = hex('3C3D3E 00 0D 01000000 23 00  F0 0201  34 05  34 06');
    const sensors = [{ id: 240, label: 'DEPTH', type: 'uint16' }] as const;
    expect(decodeWaspmoteFrame(bytes)).toMatchObject({
      fields: [],
      truncated: false,
      unknownSensorId: 240,
      undecodedHex: 'F0020134053406',
    });
    const frame = decodeWaspmoteFrame(bytes, { sensors });
    expect(frame.fields.map(({ values }) => values[0])).toEqual([258, 5, 6]);
    expect(encodeWaspmoteFrame(frame, { sensors })).toEqual(bytes);
  });

  test('treats a sensor row that makes no sense as unknown', () => {
    const sensors = [{ id: 52, label: 'BAT', type: 'double' }];
    expect(decodeWaspmoteFrame(POND_BINARY, { sensors }).unknownSensorId).toBe(52);
  });

  test('of an Xtreme board is not read with the wrong table', () => {
    const bytes = hex('3C3D3E 07 11 0011223344556677 23 01 34 40 4A 00004841');
    expect(decodeWaspmoteFrame(bytes)).toMatchObject({ fields: [{ label: 'BAT' }], unknownSensorId: 74 });
    expect(decodeWaspmoteFrame(bytes, { sensors: waspmoteSensors('v1.5') }).fields).toHaveLength(2);
  });

  test('says when an alarm could be from either generation', () => {
    const alarm = encodeWaspmoteFrame({ ...pond, frameType: 3 });
    expect(decodeWaspmoteFrame(alarm)).toMatchObject({ generation: 'v1.2', nodeId: 'pond', generationGuessed: true });
    expect(decodeWaspmoteFrame(alarm, { generation: 'v1.5' })).toMatchObject({
      serialId: '78563412706F6E64',
      nodeId: '',
    });
  });
});

describe('encryption', () => {
  test.each([
    [16, 97],
    [24, 98],
    [32, 99],
  ])('with a key of %i bytes gives type %i and zero-padded AES-ECB', (length, type) => {
    const key = 'k'.repeat(length);
    const bytes = encodeWaspmoteFrame(pond, { key });
    expect(bytes.subarray(0, 14)).toEqual(
      Buffer.concat([text('<=>'), Buffer.of(type, 41), hex('78563412'), text('pond#')]),
    );
    const plain = createDecipheriv(`aes-${length * 8}-ecb`, key, null)
      .setAutoPadding(false)
      .update(bytes.subarray(14));
    expect(plain).toEqual(Buffer.concat([POND_BINARY], 32));
    expect(decodeWaspmoteFrame(bytes, { key })).toMatchObject({ ...pond, decrypted: true, truncated: false });
  });

  test('leaves the sender readable with no key or a wrong one', () => {
    const bytes = encodeWaspmoteFrame(pond, { key: 'k'.repeat(16) });
    expect(describeWaspmoteFrame(decodeWaspmoteFrame(bytes))).toBe('pond (encrypted)');
    for (const key of ['x'.repeat(16), 'short']) {
      expect(describeWaspmoteFrame(decodeWaspmoteFrame(bytes, { key }))).toBe('pond (encrypted, wrong key)');
    }
  });
});

test.each([
  '',
  '<=>',
  'hello there',
  '<=>#A:1#B:2#',
  '<=>abcdefghijklmnop#qrs',
  '<=>\x80\x01#not hex#n#0#',
  '<=>\x80\x01#1#n#256#',
])('%j is not a frame', (payload) => expect(decodeWaspmoteFrame(text(payload))).toBeUndefined());

test.each([
  [{ sequence: 256 }, 'INVALID_WASPMOTE_FIELD', /sequence/],
  [{ serialId: '4294967296' }, 'INVALID_WASPMOTE_FIELD', /serialId/],
  [{ nodeId: 'a#b' }, 'INVALID_WASPMOTE_FIELD', /nodeId/],
  [{ frameType: 6 }, 'INVALID_WASPMOTE_FIELD', /frameType/],
  [{ fields: undefined }, 'INVALID_WASPMOTE_FIELD', /fields/],
  [{ fields: [{ label: 'BAT', value: 3 }] }, 'INVALID_WASPMOTE_FIELD', /values/],
  [{ fields: [{ label: 'BAT', values: [256] }] }, 'INVALID_WASPMOTE_FIELD', /BAT.*0 to 255/],
  [{ fields: [{ label: 'ACC', values: [1] }] }, 'INVALID_WASPMOTE_FIELD', /ACC/],
  [{ fields: [{ label: 'HUM', values: [1] }] }, 'UNKNOWN_WASPMOTE_SENSOR', /HUM/],
  [{ fields: [{ label: 'STR', values: ['x'.repeat(300)] }] }, 'WASPMOTE_FRAME_TOO_LONG', /255/],
])('the encoder refuses a bad field by name (%#)', (change, code, message) => {
  expect(() => encodeWaspmoteFrame({ ...pond, ...change })).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  );
});

test('the one-line form is short, and holds no control characters', () => {
  const fields = [{ label: 'WT', values: [19.27] }, { label: 'STR', values: ['a b\x9b'] }, pond.fields[2]];
  const bytes = encodeWaspmoteFrame({ ...pond, nodeId: '\x1b[J', fields });
  expect(describeWaspmoteFrame(decodeWaspmoteFrame(bytes.subarray(0, -1)))).toBe(
    '\\x1B[J #9 WT=19.27 STR="a b\\x9B" (cut off)',
  );
});

describe('any frame', () => {
  const anyKey = fc.option(fc.uint8Array({ minLength: 16, maxLength: 16 }), { nil: undefined });
  const anyOptions = fc.record({
    key: anyKey,
    legacyCount: fc.boolean(),
    serialByteOrder: fc.constantFrom('little', 'big'),
  });
  const allowedOptions = (frame, options) => ({
    ...options,
    legacyCount: options.legacyCount && frame.generation === 'v1.2',
  });

  test('in binary reads back as it was written', () => {
    const property = fc.property(anyFrame('binary'), anyOptions, (frame, chosen) => {
      const options = allowedOptions(frame, chosen);
      const decoded = decodeWaspmoteFrame(encodeWaspmoteFrame(frame, options), options);
      expect(decoded).toMatchObject({ ...frame, truncated: false });
      expect(decoded.undecodedHex).toBeUndefined();
    });
    fc.assert(property, seeded);
  });

  test('in ASCII reads back to within its decimals, and is written again the same', () => {
    const property = fc.property(anyFrame('ascii'), (frame) => {
      const bytes = encodeWaspmoteFrame(frame);
      const decoded = decodeWaspmoteFrame(bytes);
      const near = (value) => (typeof value === 'number' ? expect.closeTo(value, -0.001) : value);
      expect(readings(decoded)).toEqual(frame.fields.map(({ label, values }) => ({ label, values: values.map(near) })));
      expect(encodeWaspmoteFrame(decoded)).toEqual(bytes);
    });
    fc.assert(property, seeded);
  });

  test('cut anywhere after its first five bytes says so, and gives only leading fields', () => {
    const property = fc.property(
      fc.oneof(anyFrame('ascii'), anyFrame('binary')),
      anyKey,
      fc.nat(),
      (frame, key, place) => {
        const bytes = encodeWaspmoteFrame(frame, { key });
        const cut = decodeWaspmoteFrame(bytes.subarray(0, 5 + (place % (bytes.length - 5))), { key });
        expect(cut.truncated).toBe(true);
        expect(cut.fields).toEqual(decodeWaspmoteFrame(bytes, { key }).fields.slice(0, cut.fields.length));
      },
    );
    fc.assert(property, { ...seeded, numRuns: 400 });
  });

  test('splits into frames that keep to the limit and hold every field in order', () => {
    const property = fc.property(anyFrame('binary'), fc.integer({ min: 45, max: 84 }), (frame, maxBytes) => {
      const parts = splitWaspmoteFrame(frame, { maxBytes });
      expect(Math.max(...parts.map((part) => part.length))).toBeLessThanOrEqual(maxBytes);
      expect(parts.flatMap((part) => readings(decodeWaspmoteFrame(part)))).toEqual(frame.fields);
    });
    fc.assert(property, seeded);
  });
});

describe('tiny frames', () => {
  test('are filled by moving a later field up', () => {
    const fields = [
      { label: 'ACC', values: [1, 2, 3] },
      { label: 'TC', values: [12.5] },
      { label: 'BAT', values: [64] },
    ];
    expect(encodeWaspmoteTinyFrames({ sequence: 5, fields })).toEqual([
      hex('05 0B 3F 0100 0200 0300 34 40'),
      hex('05 07 4A 00004841'),
    ]);
  });

  test('say when they are cut off, and are not longer than they claim', () => {
    expect(decodeWaspmoteTinyFrame(hex('05 09 34 40'))).toMatchObject({
      sequence: 5,
      truncated: true,
      fields: [{ label: 'BAT' }],
    });
    expect(decodeWaspmoteTinyFrame(hex('05 03 34 40'))).toBeUndefined();
  });

  test('hold every field between them', () => {
    const sorted = (fields) => fields.map((field) => JSON.stringify(field)).sort();
    const property = fc.property(anyFields('v1.5'), (fields) => {
      const parts = encodeWaspmoteTinyFrames({ sequence: 1, fields }, { maxBytes: 16 });
      expect(sorted(parts.flatMap((part) => readings(decodeWaspmoteTinyFrame(part))))).toEqual(sorted(fields));
    });
    fc.assert(property, seeded);
  });
});
