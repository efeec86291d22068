import { basename } from 'node:path';
import { XBeeError } from '../errors';

const METRES_IN: Record<string, number> = { cm: 0.01, m: 1, km: 1000, ft: 0.3048 };
const NUMBER = /(\d+(?:[.,]\d+)?)(?:[ _-]?(cm|km|ft|m(?:et(?:er|re)s?)?)(?![a-z]))?/gi;

/** Metres from a name such as `30.log` or `run2_12.5m.log`: its number with a unit, or else its only number. */
export function distanceFromName(path: string): number {
  const numbers = [
    ...basename(path)
      .replace(/\.[a-z]\w*$/i, '')
      .matchAll(NUMBER),
  ];
  const withUnit = numbers.filter((match) => match[2]);
  const candidates = withUnit.length > 0 ? withUnit : numbers;
  const [, digits, unit = 'm'] = candidates[0] ?? [];
  // In 1,000 the comma could be a decimal mark or a thousands mark.
  if (candidates.length !== 1 || !digits || /,\d{3}$/.test(digits)) {
    const problem = digits ? 'could be read as more than one distance' : 'has no number';
    throw new XBeeError('NO_DISTANCE', `Its name ${problem}. Name it like 30m.log, or give --distance.`);
  }
  return Number(digits.replace(',', '.')) * (METRES_IN[unit.toLowerCase()] ?? 1);
}
