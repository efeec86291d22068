import { SimulationError } from '../errors';

/** Milliseconds, or text with units: `250ms`, `1.5s`, `10m`, `1h30m`, `7d`. */
export type Duration = number | string;

const MS_PER_UNIT: Record<string, number> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 };
const PART = String.raw`(\d+(?:\.\d+)?) ?(ms|min|s|m|h|d)`;
export const DURATION_PATTERN = new RegExp(`^(?:${PART} ?){1,5}$`);

/** A century, which keeps every time an exact whole number of microseconds. */
const LONGEST_MS = 36_525 * 86_400_000;

/** The duration in milliseconds, or undefined if it is not one. */
export function parseDuration(duration: unknown): number | undefined {
  let ms = typeof duration === 'number' ? duration : NaN;
  if (typeof duration === 'string' && DURATION_PATTERN.test(duration.trim())) {
    const parts = [...duration.matchAll(new RegExp(PART, 'g'))];
    ms = parts.reduce((sum, [, count, unit]) => sum + Number(count) * MS_PER_UNIT[unit!]!, 0);
  }
  return ms >= 0 && ms <= LONGEST_MS ? ms : undefined;
}

export function toMs(duration: Duration): number {
  const ms = parseDuration(duration);
  if (ms === undefined) {
    throw new SimulationError(
      'INVALID_DURATION',
      `${JSON.stringify(String(duration))} is not a duration. Give a number with a unit, such as 250ms, 30s, 10m, 2h or 7d.`,
    );
  }
  return ms;
}
