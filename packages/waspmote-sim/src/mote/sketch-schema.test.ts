import { z } from 'zod';
import { checkShape } from '../scenario/shape';
import { sketchSchema } from './sketch-schema';

test.each([
  {},
  { every: '1s', payload: { bytes: 50 }, jitter: 100, count: 3, rest: 'deep-sleep', destination: 'broadcast' },
  { sensors: { TCA: { mean: 1, spread: 2 }, ACC: [1, 2, 3], STR: 'x', LUM: () => 1 }, battery: { levelPercent: 5 } },
  { file: 'a.ts', options: { anything: [1] }, board: 'v1.1' },
  { loop: () => undefined },
])('a valid sketch comes back as it was written (%#)', (config) => expect(sketchSchema.parse(config)).toEqual(config));

test.each([
  [{ evry: '1s' }, /^evry: .*Did you mean "every"/],
  [{ every: '10' }, /^every: must be a duration/],
  [{ every: 0 }, /^every: must be at least 1ms/],
  [{ every: '1s', jitter: '2s' }, /^jitter: /],
  [{ payload: 'waspmote-asci' }, /^payload: .*Did you mean "waspmote-ascii"/],
  [{ payload: { bytes: 300 } }, /^payload.bytes: must be at most 255/],
  [{ payload: { byte: 3 } }, /^payload.byte: .*Did you mean "bytes"/],
  [{ payload: 'waspmote-ascii', board: 'v1.1' }, /^payload: /],
  [{ payload: { bytes: 5 }, key: 'sixteen byte key' }, /^key: is only for/],
  [{ key: 'short' }, /^key: must have 16/],
  [{ sensors: { TCA: { mean: 1, sprad: 2 } } }, /^sensors.TCA.sprad: .*Did you mean "spread"/],
  [{ sensors: { TCA: true } }, /^sensors.TCA: must be a number, text/],
  [{ sensors: { TCA: { mean: 1, spread: 1, min: 2, max: 1 } } }, /^sensors.TCA.max: /],
  [{ sensors: { 'a#b': 1 } }, /must be a label/],
  [{ file: 'a.ts', every: '1s' }, /^every: is only for the periodic sender/],
  [{ loop: 'a.ts' }, /^loop: must be a function/],
])('%j is refused at its key', (config, message) =>
  expect(() => checkShape(sketchSchema, config, [])).toThrow(message),
);

test('editors get the choices and a description of every key', () => {
  const { properties } = z.toJSONSchema(sketchSchema, { io: 'input', unrepresentable: 'any' });
  expect(properties.payload).toMatchObject({
    anyOf: [{ enum: expect.arrayContaining(['waspmote-v1.1']) }, { type: 'object' }],
  });
  expect(Object.entries(properties).filter(([, schema]) => !schema['description'])).toEqual([]);
});
