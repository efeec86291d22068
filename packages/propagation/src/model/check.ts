import { PropagationError } from '../errors';

/** Throws `INVALID_OPTION`, naming the option, unless its value is a number from `min` to `max`. */
export function checkOption(name: string, value: number, min: number, max: number): void {
  if (typeof value === 'number' && value >= min && value <= max) return;
  throw new PropagationError('INVALID_OPTION', `${name} must be a number from ${min} to ${max}, not ${value}.`);
}
