import fc from 'fast-check';
import * as waspmote from '.';
import { anyFrame } from './testing/arbitraries';

const scale = process.env.SOAK === 'full' ? 20 : 1;
const settings = { seed: 21, numRuns: 5000 * scale };
const key = 'sixteen byte key';

const anyByte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 3, 6, 0x23, 0x3a, 0x3f, 0x41, 0x60, 0x61, 0x80, 0xff));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(anyByte, { maxLength: 3 })), { maxLength: 4 });
const damagedFrame = fc
  .tuple(fc.oneof(anyFrame('ascii'), anyFrame('binary')), fc.constantFrom(undefined, key), edits)
  .map(([frame, frameKey, changes]) => {
    const bytes = [...waspmote.encodeWaspmoteFrame(frame, { key: frameKey })];
    for (const [place, removed, inserted] of changes) bytes.splice(place % bytes.length, removed, ...inserted);
    return Uint8Array.from(bytes);
  });
const noise = fc.array(anyByte, { maxLength: 300, size: 'large' });
const anyPayload = fc.oneof(
  damagedFrame,
  noise.map((bytes) => Uint8Array.of(0x3c, 0x3d, 0x3e, ...bytes)),
  noise.map((bytes) => Uint8Array.from(bytes)),
);

test('any payload gives plain, printable data or nothing', () => {
  let frames = 0;
  const property = fc.property(anyPayload, fc.constantFrom({}, { key }, { generation: 'v1.5' }), (payload, options) => {
    waspmote.decodeWaspmoteTinyFrame(payload);
    waspmote.decodeWaspmoteFragment(payload);
    const frame = waspmote.decodeWaspmoteFrame(payload, options);
    if (!frame) return;
    frames++;
    expect(frame.fields.length).toBeLessThan(payload.length);
    expect(waspmote.describeWaspmoteFrame(frame)).not.toMatch(/\p{Cc}/u);
  });
  fc.assert(property, settings);
  expect(frames).toBeGreaterThan(settings.numRuns / 5);
});

test('megabytes of one awkward byte are read to the end', () => {
  for (const [filler, fields] of [
    ['#', 200_001],
    ['1', 1],
    [' ', 1],
    [';', 1],
    ['-', 1],
  ] as const) {
    const payload = Buffer.from(`<=>\x80\x01#1#n#0#TIME:${filler.repeat(filler === '#' ? 200_000 : 2e6)}x#`, 'latin1');
    expect(waspmote.decodeWaspmoteFrame(payload).fields).toHaveLength(fields);
  }
});

test('the encoders give bytes or a coded error, whatever one key holds', () => {
  const names = [
    'encoding',
    'generation',
    'frameType',
    'serialId',
    'nodeId',
    'sequence',
    'fields',
    'label',
    'values',
    'text',
    'decimals',
  ];
  const property = fc.property(
    fc.oneof(anyFrame('ascii'), anyFrame('binary')),
    fc.constantFrom(...names),
    fc.jsonValue({ maxDepth: 1 }),
    (good, name, value) => {
      const frame = { ...good, fields: good.fields.map((field) => ({ ...field, [name]: value })), [name]: value };
      for (const encode of [
        waspmote.encodeWaspmoteFrame,
        waspmote.splitWaspmoteFrame,
        waspmote.encodeWaspmoteTinyFrames,
      ]) {
        try {
          encode(frame, { maxBytes: 60 });
        } catch (error) {
          expect(error).toMatchObject({ name: 'XBeeError', code: expect.stringContaining('WASPMOTE') });
        }
      }
    },
  );
  fc.assert(property, settings);
});

test('a flood of unfinished packets stays within the limits, and each is reported once', () => {
  const reassembler = new waspmote.WaspmoteReassembler();
  const fragment = waspmote.decodeWaspmoteFragment(Buffer.from('52ff2300567861', 'hex'));
  let givenUp = 0;
  for (let sender = 0; sender < 50_000 * scale; sender++)
    givenUp += reassembler.push(String(sender), fragment, 0).length;
  expect(reassembler.flush()).toHaveLength(256);
  expect(givenUp).toBe(50_000 * scale - 256);
});

test('a flood of sources and of random sequence numbers keeps the counter bounded and its totals sound', () => {
  const counter = new waspmote.WaspmoteSequenceCounter();
  const sequences = fc.sample(fc.oneof(fc.nat(255), fc.nat(6)), { seed: 22, numRuns: 10_007 });
  const rounds = 50_000 * scale;
  for (let round = 0; round < rounds; round++) {
    counter.record(String(round), 0);
    counter.record('busy', sequences[round % sequences.length], Buffer.from(String(round % 3)));
  }
  const { received, duplicates, lost } = counter.totals('busy');
  expect(counter.sources().length).toBeLessThanOrEqual(10_000);
  expect(received + duplicates).toBe(rounds);
  expect(lost).toBeGreaterThanOrEqual(0);
  expect(JSON.stringify(counter['bySource'].get('busy')).length).toBeLessThan(1000);
});
