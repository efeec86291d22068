import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as waspmote from '.';
import { FrameDecoder } from '../frames';

const read = (path) => readFileSync(join(process.env.REFERENCE_DIR!, path), 'utf8');
const vectors: any[] = Object.values(JSON.parse(read('vectors/waspmote-frames.json'))).find(Array.isArray)!; // eslint-disable-line @typescript-eslint/no-explicit-any
const ofKind = (kind) => vectors.filter((vector) => vector.kind === kind);
const bytesOf = (hex) => Buffer.from(hex, 'hex');
const hexOf = (bytes) => bytes.toString('hex');
const fieldsOf = ({ fields }) =>
  fields.map((field) => ({ ...field, values: field.values.map((value) => (value === 'NaN' ? NaN : value)) }));

/** What the bytes do not say about themselves. */
const OPTIONS = {
  'gen-v12-bin-serial-be': { serialByteOrder: 'big' },
  'gen-v12-bin-old-count': { legacyCount: true },
  'gen-v12-ascii-old-empty': { legacyCount: true },
};

/** What decoding does not keep, as a change to the published hex. */
const NORMALISED = {
  'v15-ascii-wrong-count': (hex) => hex.replace('3c3d3e8609', '3c3d3e860a'),
  'gen-v12-ascii-negative-gmt': (hex) => hex.replace('2300', '23'),
  'v15-binary-unknown-id': (hex) => hex.replace('3c3d3e0640', '3c3d3e0618').slice(0, 2 * (5 + 0x18)),
};

function published(expected, generation) {
  const { encoding, frameType, serialId, nodeId, sequence, unknownSensorId } = expected;
  const undecodedHex = (expected.undecodedHex ?? expected.ciphertextHex)?.toUpperCase();
  const fields = expected.fields ? fieldsOf(expected) : [];
  return {
    encoding,
    generation,
    frameType,
    serialId,
    nodeId,
    sequence,
    fields,
    truncated: false,
    unknownSensorId,
    undecodedHex,
  };
}

test('every kind of vector is checked below', () => {
  expect(new Set(vectors.map(({ kind }) => kind))).toEqual(
    new Set(['frame', 'invalid-frame', 'binary-fields', 'tiny-frames', 'frame-fragments', 'v11-packet']),
  );
});

test.each(['v1.2', 'v1.5'] as const)('the %s sensor table is the published one', (generation) => {
  const rows = read('reference/waspmote-sensors.csv')
    .split('\n')
    .map((line) => line.split(','));
  expect(waspmote.waspmoteSensors(generation)).toEqual(
    rows
      .filter(([name]) => name === generation)
      .map(([, id, label, type, count, decimals]) => ({ id: +id, label, type, count: +count, decimals: +decimals })),
  );
});

describe.each(ofKind('frame'))('$name', ({ name, hex, generation, sampleKeyText: key, expect: expected }) => {
  test('decodes to its published values', () => {
    expect(waspmote.decodeWaspmoteFrame(bytesOf(hex), OPTIONS[name])).toEqual(published(expected, generation));
    if (!key) return;
    expect(waspmote.decodeWaspmoteFrame(bytesOf(hex), { key })).toEqual({
      ...published(expected.inner, generation),
      decrypted: true,
    });
  });

  test('encodes back', () => {
    const options = { ...OPTIONS[name], key };
    const frame = waspmote.decodeWaspmoteFrame(bytesOf(hex), options);
    expect(hexOf(waspmote.encodeWaspmoteFrame(frame, options))).toBe(NORMALISED[name]?.(hex) ?? hex);
  });
});

test.each([
  'v12-ascii-factory-guide',
  'v12-ascii-with-api-frame',
  'v12-ascii-factory',
  'v15-ascii-string',
  'v15-ascii-short-serial',
  'gen-v12-ascii-date-string',
])('%s is written from its values alone, with the decimals of the table', (name) => {
  const { hex, generation, expect: expected } = vectors.find((vector) => vector.name === name);
  const fields = expected.fields.map(({ label, values }) => ({ label, values }));
  expect(hexOf(waspmote.encodeWaspmoteFrame({ ...expected, generation, fields }))).toBe(hex);
});

test.each(vectors.filter(({ apiFrameHex }) => apiFrameHex))(
  '$name is the data of its API frames',
  ({ hex, apiFrameHex }) => {
    const frames = new FrameDecoder({ apiMode: 2 }).push(bytesOf(apiFrameHex.join('')));
    expect(frames).toMatchObject([hex].flat().map((part) => ({ data: bytesOf(part) })));
  },
);

test.each(ofKind('invalid-frame'))('$name is not a frame', ({ hex }) => {
  expect(waspmote.decodeWaspmoteFrame(bytesOf(hex))).toBeUndefined();
});

test.each(ofKind('binary-fields'))('$name, both ways', ({ hex, expect: { fields } }) => {
  const tiny = Buffer.concat([Buffer.of(0, 2 + hex.length / 2), bytesOf(hex)]);
  expect(waspmote.decodeWaspmoteTinyFrame(tiny).fields).toEqual(fields);
  expect(waspmote.encodeWaspmoteTinyFrames({ sequence: 0, fields })).toEqual([tiny]);
});

test.each(ofKind('tiny-frames'))('$name, both ways', ({ hex, expect: parts }) => {
  expect(hex.map((part) => waspmote.decodeWaspmoteTinyFrame(bytesOf(part)))).toEqual(
    parts.map(({ sequence, fields }) => ({ sequence, fields, truncated: false })),
  );
  const whole = vectors.find(({ name }) => name === 'gen-v15-bin-multi').expect;
  expect(waspmote.encodeWaspmoteTinyFrames(whole).map(hexOf)).toEqual(hex);
});

test.each(ofKind('frame-fragments'))('$name, both ways', ({ hex, generation, expect: parts }) => {
  expect(hex.map((part) => waspmote.decodeWaspmoteFrame(bytesOf(part)))).toEqual(
    parts.map((part) => published(part, generation)),
  );
  const whole = { ...parts[0], generation, fields: parts.flatMap(fieldsOf) };
  expect(waspmote.splitWaspmoteFrame(whole, { maxBytes: 33 }).map(hexOf)).toEqual(hex);
});

test.each(ofKind('v11-packet'))('$name, both ways', ({ name, hex, expect: expected }) => {
  const packet = {
    packetId: expected.packetId,
    sourceType: (['address16', 'address64', 'name'] as const)[expected.sourceType],
    sourceId: expected.sourceId,
    data: Buffer.from(expected.dataText),
  };
  const fragments = hex.map((part) => waspmote.decodeWaspmoteFragment(bytesOf(part)));
  const reassembler = new waspmote.WaspmoteReassembler();
  expect(fragments.map(({ fragmentNumber }) => fragmentNumber)).toEqual(expected.fragmentNumbers);
  expect(fragments.flatMap((fragment) => reassembler.push('radio', fragment, 0))).toEqual([
    { ...packet, sender: 'radio', complete: true },
  ]);
  const maxBytes = name === 'gen-v11-encrypted-link' ? 66 : undefined;
  expect(waspmote.encodeWaspmoteFragments(packet, { maxBytes }).map(hexOf)).toEqual(hex);
});
