import type { PathLossModel, Segment } from '../model/model';

/** A slope that would take a million kilometres to lose the signal is as good as flat. */
export const FARTHEST_M = 1e9;
const LEAST_SLOPE = 1e-9;

/** A segment with the distances over which it may be used. */
export interface Reach {
  segment: Segment;
  fromM: number;
  toM: number;
  falls: boolean;
}

/** Each segment's stretch. One that does not fall is cut to the measured range, and nothing beyond that cut is used. */
export function reachesOf({ segments, measuredRangeM: { min, max } }: PathLossModel): Reach[] {
  const reaches: Reach[] = [];
  for (const [index, segment] of segments.entries()) {
    const [fromM, toM] = [segments[index - 1]?.upToM ?? 0, segment.upToM ?? FARTHEST_M];
    if (segment.b < -LEAST_SLOPE) {
      reaches.push({ segment, fromM, toM, falls: true });
    } else {
      reaches.push({
        segment,
        fromM: fromM || Math.min(min, toM),
        toM: Math.max(fromM, Math.min(toM, max)),
        falls: false,
      });
      if (toM > max) break;
    }
  }
  return reaches;
}

/** The stretch that holds a distance, or the last one if it lies beyond them all. */
export const reachAt = (reaches: Reach[], distanceM: number): Reach =>
  reaches.find(({ toM }) => distanceM <= toM) ?? reaches.at(-1)!;
