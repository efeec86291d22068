import fc from 'fast-check';
import { encodeFrame, FrameDecoder, FrameType, MAX_FRAME_LENGTH } from '.';
import { anyFrame, apiMode, byteString, damage } from './testing/arbitraries';
import { cut, decodeAll, framed } from './testing/wire';

const full = process.env.SOAK === 'full';
const FRAMES = full ? 1_000_000 : 100_000;
const DAMAGED_ONE_IN = 100;
const TIMEOUT_MS = 600_000;

/** A whole number below `limit`, from the high bits of a linear congruential generator. */
function seededDraws(state) {
  const { floor, imul } = Math;
  return (limit) => floor(((state = (imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}

/** Each frame starts its payload with its own number. */
function numberedFrame(number, draw) {
  const data = Buffer.alloc(4 + draw(81));
  for (let at = 4; at < data.length; at++) data[at] = draw(256);
  data.writeUInt32BE(number);
  const source16 = (0x1000 + draw(200) * 257).toString(16).toUpperCase();
  return { type: FrameType.Receive, source64: `0013A20040A1${source16}`, source16, options: 1, data };
}

/** Flips one to three bits, cuts out a run of bytes or the whole tail, or inserts up to eight bytes. */
function spoil(wire, draw) {
  const [kind, at] = [draw(3), 1 + draw(wire.length - 1)];
  if (kind === 0) {
    const flipped = Buffer.from(wire);
    for (let flips = 1 + draw(3); flips > 0; flips--) flipped[draw(wire.length)] ^= 1 << draw(8);
    return flipped;
  }
  if (kind === 1) return Buffer.concat([wire.subarray(0, at), wire.subarray(draw(2) ? wire.length : at + 1 + draw(8))]);
  const inserted = Buffer.from(Array.from({ length: 1 + draw(8) }, () => draw(256)));
  return Buffer.concat([wire.subarray(0, at), inserted, wire.subarray(at)]);
}

test.each([
  [1, 0.999],
  [2, 1],
])(
  'with 1 %% of frames damaged, API %i recovers a share of at least %d of the intact ones',
  (apiMode, share) => {
    const draw = seededDraws(apiMode);
    const decoder = new FrameDecoder({ apiMode });
    const awaited = new Map();
    const counts = { damaged: 0, recovered: 0, slipped: 0 };

    const take = (items) => {
      for (const item of items) {
        if ('fault' in item) continue;
        const number = item.data?.length >= 4 ? item.data.readUInt32BE() : -1;
        const sent = awaited.get(number);
        if (!sent?.wire.equals(encodeFrame(item, { apiMode }))) counts.slipped++;
        else if (awaited.delete(number) && !sent.damaged) counts.recovered++;
      }
    };

    for (let number = 0; number < FRAMES; number++) {
      const wire = encodeFrame(numberedFrame(number, draw), { apiMode });
      const damaged = draw(DAMAGED_ONE_IN) === 0;
      if (damaged) counts.damaged++;
      awaited.set(number, { wire, damaged });
      take(decoder.push(damaged ? spoil(wire, draw) : wire));
    }
    take(decoder.flush());

    const intact = FRAMES - counts.damaged;
    process.stdout.write(
      `API ${apiMode}: recovered ${counts.recovered} of ${intact} intact frames; ` +
        `${counts.slipped} of ${counts.damaged} damaged frames slipped past the checksum\n`,
    );
    expect(counts.recovered / intact).toBeGreaterThanOrEqual(share);
    // An 8-bit sum passes 1 in 256 of random damage, but two flips of the same bit cancel far more often.
    expect(counts.slipped / counts.damaged).toBeLessThan(0.03);
  },
  TIMEOUT_MS,
);

test(
  'fuzzed input gives frames that encode again and faults that point at their bytes, however it is cut',
  () => {
    const body = fc.tuple(anyFrame, damage).map(([frame, spoil]) => spoil(encodeFrame(frame).subarray(3, -1)));
    const wire = fc.tuple(anyFrame, apiMode).map(([frame, apiMode]) => encodeFrame(frame, { apiMode }));
    const spoilt = fc.tuple(wire, damage).map(([good, spoil]) => spoil(good));
    const input = fc.array(fc.oneof(byteString(300), body.map(framed), wire, spoilt)).map(Buffer.concat);
    const property = fc.property(input, fc.integer({ min: 1, max: 64 }), apiMode, (bytes, size, apiMode) => {
      const items = decodeAll(bytes, apiMode);
      expect(JSON.stringify(decodeAll(cut(bytes, [size]), apiMode))).toBe(JSON.stringify(items));
      for (const item of items) {
        if (!('fault' in item)) expect(decodeAll(encodeFrame(item, { apiMode }), apiMode)).toEqual([item]);
        else {
          expect(item.bytes.equals(bytes.subarray(item.offset, item.offset + item.bytes.length))).toBe(true);
          expect(item.bytes.length).toBeLessThanOrEqual(2 * (MAX_FRAME_LENGTH + 4));
        }
      }
    });
    fc.assert(property, { seed: 2, numRuns: full ? 10_000 : 300 });
  },
  TIMEOUT_MS,
);
