import fc from 'fast-check';
import { encodeFrame, FrameDecoder } from '.';
import { anyFrame, apiMode, byteString, damage, frameOfType, TYPE_NAMES } from './testing/arbitraries';
import { cut, decodeAll, framed, framesOf } from './testing/wire';

const check = (property, numRuns) => fc.assert(property, { seed: 1, numRuns });

test.each(TYPE_NAMES)('%s survives a round trip, with no flush', (name) => {
  const property = fc.property(frameOfType(name), apiMode, (frame, apiMode) => {
    expect(new FrameDecoder({ apiMode }).push(encodeFrame(frame, { apiMode }))).toEqual([frame]);
  });
  check(property, 25);
});

test('whatever is delivered encodes back to the bytes that it came from', () => {
  const property = fc.property(anyFrame, damage, (frame, spoil) => {
    const wire = framed(spoil(encodeFrame(frame).subarray(3, -1)));
    const [first] = decodeAll(wire);
    if (!('fault' in first)) expect(encodeFrame(first)).toEqual(wire);
  });
  check(property, 300);
});

test('frames, damage, noise and frames of the other mode read the same however they are cut', () => {
  const wire = fc.tuple(anyFrame, apiMode).map(([frame, apiMode]) => encodeFrame(frame, { apiMode }));
  const piece = fc.oneof(
    wire,
    byteString(20),
    fc.tuple(wire, damage).map(([good, spoil]) => spoil(good)),
  );
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  const property = fc.property(
    fc.array(piece, { maxLength: 50, size: 'max' }),
    sizes,
    apiMode,
    (pieces, sizes, apiMode) => {
      const input = Buffer.concat(pieces);
      expect(JSON.stringify(decodeAll(cut(input, sizes), apiMode))).toBe(JSON.stringify(decodeAll(input, apiMode)));
    },
  );
  check(property, 100);
});

test('the frames after damage arrive: always in API 2, and in API 1 unless the damage passes the checksum', () => {
  const property = fc.property(
    anyFrame,
    damage,
    fc.array(anyFrame, { minLength: 1, maxLength: 3 }),
    apiMode,
    (victim, spoil, later, apiMode) => {
      const damaged = spoil(encodeFrame(victim, { apiMode }));
      const input = Buffer.concat([damaged, ...later.map((frame) => encodeFrame(frame, { apiMode }))]);
      fc.pre(apiMode === 2 || !passesChecksumBeyond(input, damaged.length));
      expect(framesOf(decodeAll(input, apiMode)).slice(-later.length)).toEqual(later);
    },
  );
  check(property, 300);
});

/** Whether some 7E in the damage starts an API 1 frame that adds up and runs on into the good bytes. */
function passesChecksumBeyond(input, damageEnd) {
  return input.subarray(0, damageEnd).some((byte, start) => {
    const end = start + 4 + input.readUInt16BE(start + 1);
    if (byte !== 0x7e || end <= damageEnd || end > input.length) return false;
    return input.subarray(start + 3, end).reduce((sum, next) => sum + next, 0) % 256 === 0xff;
  });
}
