import { z } from 'zod';
import { actionSchemas, nodeSchema } from '../scenario/schema';
import { parseDuration } from '../time/duration';
import { CONTROL_LIMITS } from './limits';

const { move, stall } = actionSchemas as Record<'move' | 'stall', z.ZodObject<Record<string, z.ZodType>>>;

export const durationSchema = stall.shape.for as z.ZodType<number | string>;

export const newNodeBody = nodeSchema;

export const moveBody = z.strictObject({ to: move.shape.to as z.ZodType<[number, number]> });

export const speedBody = z.strictObject({
  speed: z
    .union([z.number().positive(), z.literal('max')], 'must be a number above 0, or "max"')
    .describe('Simulated seconds to each real second.'),
});

export const advanceBody = z.strictObject({
  duration: durationSchema.refine(
    (duration) => (parseDuration(duration) ?? 0) <= CONTROL_LIMITS.advanceMs,
    'must be at most 24h. Ask again to go further.',
  ),
});

const wholeNumber = z.string().regex(/^\d{1,15}$/, 'must be a whole number');
const involving = z.string().optional().describe('Only what involves this node.');

export const packetsQuery = z.strictObject({
  node: involving,
  outcome: z.enum(['delivered', 'lost']).optional(),
  after: wholeNumber.optional().describe('Only packets with a higher `sequence`.'),
  limit: wholeNumber.optional().describe('Only the latest so many. 100 by default.'),
});

export const signalQuery = z.strictObject({ node: z.string().describe("A node's name.") });

export const traceQuery = z.strictObject({
  node: involving,
  event: z.enum(['packet', 'membership', 'action', 'arrived', 'log', 'notice']).optional().describe('Only this kind.'),
});

export const scenarioQuery = z.strictObject({
  format: z.enum(['json', 'yaml']).optional().describe('json by default.'),
});
