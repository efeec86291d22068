import fc from 'fast-check';
import { waspmoteSensors } from '../sensors';
import type { WaspmoteGeneration, WaspmoteValueType } from '../types';

const word = (maxLength: number) => fc.string({ maxLength }).map((text) => text.replaceAll('#', '_'));

const VALUES: Record<WaspmoteValueType, fc.Arbitrary<number | string>> = {
  uint8: fc.integer({ min: 0, max: 255 }),
  int16: fc.integer({ min: -32768, max: 32767 }),
  uint16: fc.integer({ min: 0, max: 65535 }),
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  float32: fc.float({ min: -1e6, max: 1e6, noNaN: true }),
  string: word(12),
};

/** Up to five fields, which always fit a frame. */
export function anyFields(generation: WaspmoteGeneration) {
  const field = fc
    .constantFrom(...waspmoteSensors(generation).filter(({ count }) => count <= 3))
    .chain(({ label, type, count }) =>
      fc.array(VALUES[type], { minLength: count, maxLength: count }).map((values) => ({ label, values })),
    );
  return fc.array(field, { maxLength: 5 });
}

export function anyFrame(encoding: 'ascii' | 'binary') {
  const frameOf = (generation: WaspmoteGeneration, serialId: fc.Arbitrary<string>) =>
    fc.record({
      encoding: fc.constant(encoding),
      generation: fc.constant(generation),
      serialId,
      nodeId: word(16),
      sequence: fc.integer({ min: 0, max: 255 }),
      fields: anyFields(generation),
    });
  const eightBytes = fc.uint8Array({ minLength: 8, maxLength: 8 });
  return fc.oneof(
    frameOf('v1.2', VALUES.uint32.map(String)),
    frameOf(
      'v1.5',
      eightBytes.map((bytes) => Buffer.from(bytes).toString('hex').toUpperCase()),
    ),
  );
}
