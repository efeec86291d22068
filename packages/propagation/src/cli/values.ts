import { InvalidArgumentError } from 'commander';

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function number(text: string): number {
  const plain = text.trim().replace('−', '-');
  if (DECIMAL.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  throw new InvalidArgumentError('Give a number such as 2.5, with no unit.');
}

export function positive(text: string): number {
  const value = number(text);
  if (value > 0) return value;
  throw new InvalidArgumentError('Give a number above 0.');
}

export function chance(text: string): number {
  // Shifting the exponent keeps 99.9% exactly 0.999.
  const value = text.endsWith('%') ? number(`${text.slice(0, -1).trim()}e-2`) : number(text);
  if (value > 0 && value < 1) return value;
  throw new InvalidArgumentError('Give a share between 0 and 1, such as 0.99, or a percentage such as 99%.');
}

/** Values separated by commas. A repeated flag adds to them. */
export function listOf(parse: (text: string) => number): (text: string, earlier?: number[]) => number[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map(parse)];
}
