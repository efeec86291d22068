import { fadingOf, fadingShare, type Points } from './stations';
import { mean, sum } from './statistics';
import type { Station } from './types';

const UNEVEN_VARIANCE_RATIO = 1.2;
const LEAST_FADING_DB = 1e-6;

/**
 * DerSimonian and Laird's estimate of the variance between stations, around a line weighted by their precision.
 * Unweighted, one stray noisy mean would pass for shadowing everywhere.
 */
function shadowingVariance({ x, y }: Points, weights: Float64Array): number {
  const total = (term: (x: number, y: number, weight: number) => number): number =>
    sum(weights.map((weight, index) => weight * term(x[index]!, y[index]!, weight)));
  const weight = total(() => 1);
  const [meanX, meanY] = [total((x) => x) / weight, total((_, y) => y) / weight];
  const sxx = total((x) => (x - meanX) ** 2);
  const slope = total((x, y) => (x - meanX) * (y - meanY)) / sxx;
  const misfit = total((x, y) => (y - meanY - slope * (x - meanX)) ** 2);
  const scale = weight - total((x, _, each) => each * (1 / weight + (x - meanX) ** 2 / sxx));
  return Math.max(0, (misfit - (x.length - 2)) / scale);
}

/** How much each mean scatters around one line, if uneven numbers of readings make that differ enough to matter. */
export function unevenScatter(
  points: Points,
  stations: readonly Station[],
  trimmed: boolean,
): Float64Array | undefined {
  const fadingDb = fadingOf(stations) ?? 0;
  if (fadingDb < LEAST_FADING_DB) return undefined;
  const fromFading = new Float64Array(stations.map((station) => fadingDb ** 2 * fadingShare(station, trimmed)));
  const fromShadowing = shadowingVariance(
    points,
    fromFading.map((variance) => 1 / variance),
  );
  const variances = fromFading.map((variance) => variance + fromShadowing);
  const typical = mean(variances);
  return variances.some((variance) => variance > UNEVEN_VARIANCE_RATIO * typical)
    ? variances.map(Math.sqrt)
    : undefined;
}
