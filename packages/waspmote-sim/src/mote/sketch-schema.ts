import { z } from 'zod';
import { DURATION_PATTERN, parseDuration } from '../time/duration';
import type { Sketch } from './board';
import { DEFAULT_PERIOD_MS, UNICAST_LIMIT_BYTES } from './generations';
import type { SensorSource, SketchConfig } from './sketch-config';

export type { SketchConfig };

const SENDER_KEYS = ['every', 'payload', 'jitter', 'count', 'rest'] as const;
const NOT_A_DURATION = 'Give a duration, such as 250ms, 30s or 10m.';

const duration = z
  .union([z.number(), z.string()], { error: NOT_A_DURATION })
  .refine((value) => parseDuration(value) !== undefined, NOT_A_DURATION)
  .meta({ pattern: DURATION_PATTERN.source, minimum: 0 });

const isFunction = (value: unknown): boolean => typeof value === 'function';
const step = z.custom<NonNullable<Sketch['loop']>>(
  isFunction,
  'This takes a function. In a scenario file, use "file".',
);

const label = z.string().regex(/^[\w.-]{1,32}$/, 'A label is 1 to 32 letters, digits, dots, dashes or underscores.');

const sensorSource = z.union(
  [
    z.number(),
    z.string(),
    z.array(z.number()).min(1),
    z.strictObject({
      mean: z.number(),
      spread: z.number().min(0).describe('The standard deviation.'),
      min: z.number().optional(),
      max: z.number().optional(),
    }),
    // No file can hold a function, so this choice matches nothing in an editor.
    z.custom<Extract<SensorSource, (...values: never[]) => unknown>>(isFunction).meta({ not: {} }),
  ],
  { error: 'Give a number, text, a list of numbers, or noise such as { mean: 21, spread: 0.5 }.' },
);

const sensorRow = z.strictObject({
  id: z.int().min(0).max(255).describe('The byte that starts the field.'),
  label,
  type: z.enum(['uint8', 'int16', 'uint16', 'uint32', 'float32', 'string']),
  count: z.int().min(1).max(64).optional().describe('How many values the field holds. Default 1.'),
  decimals: z.int().min(0).max(20).optional().describe('Decimal places of a float in an ASCII frame. Default 3.'),
});

const battery = z.strictObject({
  capacityMah: z.number().positive().max(1e9).optional().describe('Default 6600.'),
  levelPercent: z.number().min(0).max(100).optional().describe('The charge at the start. Default 100.'),
  drains: z.boolean().optional().describe('False holds the level, as a charger would. Default true.'),
});

const keys = z.strictObject({
  every: duration.optional().describe("The sender's period. Default 10s."),
  payload: z
    .union(
      [
        z.enum(['waspmote-ascii', 'waspmote-binary', 'waspmote-v1.1']),
        z.strictObject({ bytes: z.int().min(1).max(255).describe('A packet counter, then filler. Cut off at 84.') }),
      ],
      { error: 'Give waspmote-ascii, waspmote-binary, waspmote-v1.1 or { bytes: N }, with N from 1 to 255.' },
    )
    .optional()
    .describe('What the sender sends. Default waspmote-ascii.'),
  jitter: duration.optional().describe('Each packet is late by a random time of up to this. Default 0.'),
  count: z.int().min(0).optional().describe('The sender stops after this many packets. Default: never.'),
  rest: z
    .enum(['awake', 'radio-sleep', 'deep-sleep', 'hibernate'])
    .optional()
    .describe('What the sender does between packets. Only the default, awake, lets a host reach it at any time.'),
  destination: z
    .string()
    .min(1)
    .optional()
    .describe("coordinator (the default), broadcast, a node's name or a 64-bit address."),
  sensors: z
    .record(label, sensorSource)
    .optional()
    .describe('Sensors by label. The sender sends them in this order, then BAT.'),
  sensorTable: z
    .array(sensorRow)
    .max(256)
    .optional()
    .describe("Sensors that Libelium's table lacks, for binary frames."),
  nodeId: z
    .string()
    .refine((id) => Buffer.byteLength(id) <= 16 && !id.includes('#'), 'A node ID has at most 16 bytes, and no "#".')
    .optional()
    .describe("The node ID in frames. Default: the start of the node's name."),
  key: z
    .string()
    .refine((key) => [16, 24, 32].includes(Buffer.byteLength(key)), 'An AES key has 16, 24 or 32 bytes.')
    .optional()
    .describe('An AES key of 16, 24 or 32 bytes, which encrypts every frame.'),
  board: z.enum(['v1.1', 'v1.2', 'v1.5']).optional().describe('Default v1.2, or v1.1 for the waspmote-v1.1 payload.'),
  battery: battery.optional().describe('An empty battery switches the mote off.'),
  file: z
    .string()
    .min(1)
    .optional()
    .describe('A TypeScript or JavaScript module that exports setup and loop, relative to the scenario.'),
  options: z
    .record(z.string(), z.unknown())
    .optional()
    .describe('Anything that your own sketch reads from board.options.'),
  setup: step.optional().describe('In code only: runs once on each boot.'),
  loop: step.optional().describe('In code only: runs again and again.'),
});

/** Keys that are each valid, but not together. */
function* conflicts(config: SketchConfig): Generator<[key: keyof SketchConfig, message: string]> {
  const { file, setup, loop, payload, board } = config;
  if (file && (setup || loop)) yield ['file', 'Give a file, or setup and loop, but not both.'];
  if (file || setup || loop) {
    for (const key of SENDER_KEYS.filter((name) => config[name] !== undefined)) {
      yield [key, 'Only the periodic sender reads this. Remove it, or pass it to your own sketch under "options".'];
    }
    return;
  }
  const periodMs = parseDuration(config.every ?? DEFAULT_PERIOD_MS) ?? Infinity;
  const isFrame =
    payload === undefined ? board !== 'v1.1' : payload === 'waspmote-ascii' || payload === 'waspmote-binary';
  if (periodMs < 1) yield ['every', 'The period is at least 1ms.'];
  if ((parseDuration(config.jitter) ?? 0) > periodMs) yield ['jitter', 'The jitter cannot be longer than the period.'];
  if (config.options) yield ['options', 'Only a sketch of your own reads options. Name one with "file".'];
  if (config.key && !isFrame) yield ['key', 'Only waspmote-ascii and waspmote-binary payloads can be encrypted.'];
  if (board === 'v1.1' && isFrame)
    yield ['payload', 'A v1.1 board has no Waspmote frames. Use waspmote-v1.1, or a later board.'];
  if (board === 'v1.1' && typeof payload === 'object' && payload.bytes > UNICAST_LIMIT_BYTES) {
    yield ['payload', `A v1.1 board refuses to send more than ${UNICAST_LIMIT_BYTES} bytes without its header.`];
  }
}

export const sketchSchema: z.ZodType<SketchConfig, SketchConfig> = keys
  .superRefine((config, context) => {
    for (const [key, message] of conflicts(config)) context.addIssue({ code: 'custom', path: [key], message });
  })
  .describe("The mote's firmware: the periodic sender, or a sketch of your own.");
