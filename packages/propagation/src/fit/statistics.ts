import { jStat } from 'jstat';
import type { Interval } from './types';

/** Intervals are at 95 %, and tests at 5 %. */
export const SIGNIFICANCE = 0.05;

export const normalCdf = (z: number): number => jStat.normal.cdf(z, 0, 1);
export const normalQuantile = (probability: number): number => jStat.normal.inv(probability, 0, 1);

/** How many standard errors make half of a 95 % interval. */
export function criticalT(degreesOfFreedom: number): number {
  const upper = 1 - SIGNIFICANCE / 2;
  return degreesOfFreedom > 1e5 ? normalQuantile(upper) : jStat.studentt.inv(upper, degreesOfFreedom);
}

/** The chance of at least `successes` (1 or more) in `trials`. */
export function binomialTail(successes: number, trials: number, chance: number): number {
  return jStat.ibeta(chance, successes, trials - successes + 1);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export const mean = (values: readonly number[] | Float64Array): number => sum(values) / values.length;
export const rootMeanSquare = (values: readonly number[]): number => Math.sqrt(mean(values.map((value) => value ** 2)));
export const around = (centre: number, halfWidth: number): Interval => ({
  low: centre - halfWidth,
  high: centre + halfWidth,
});

/** The value that a new draw stays at or under with this chance, by the (n + 1) rule. */
export function quantileOf(sorted: Float64Array, probability: number): number {
  const rank = Math.round(probability * (sorted.length + 1));
  return sorted[Math.min(Math.max(rank, 1), sorted.length) - 1]!;
}

/** How many of the ascending `sorted` are at least `value`. */
export function countAtLeast(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return sorted.length - low;
}

/** A simulated p-value. The observed case counts as one more draw, so it is never 0. */
export const pValueAmong = (sorted: Float64Array, observed: number): number =>
  (countAtLeast(sorted, observed) + 1) / (sorted.length + 1);
