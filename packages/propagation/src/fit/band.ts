import { toLogDistance } from '../model/model';
import { resampledValuesAt, type Bootstrap } from './bootstrap';
import { standardErrorAt, valueAt, type Line } from './least-squares';
import { criticalT, quantileOf, SIGNIFICANCE } from './statistics';
import { twoLinesAt } from './two-lines';
import type { BandPoint, Fit } from './types';

const GRID_STEPS = 40;
const HAIR = 1e-9;

function gridOver({ min, max }: Fit['measuredRangeM']): number[] {
  return [...Array.from({ length: GRID_STEPS }, (_, step) => min * (max / min) ** (step / GRID_STEPS)), max];
}

export function singleBand(line: Line, rangeM: Fit['measuredRangeM']): BandPoint[] {
  const t = criticalT(line.count - 2);
  return gridOver(rangeM).map((distanceM) => {
    const x = toLogDistance(distanceM);
    const [rssiDbm, halfWidth] = [valueAt(line, x), t * standardErrorAt(line, x)];
    return { distanceM, rssiDbm, lowDbm: rssiDbm - halfWidth, highDbm: rssiDbm + halfWidth };
  });
}

/** The middle 95 % of the resampled curves, so the band widens where the breakpoint is in doubt. */
export function twoSegmentBand(fitted: Bootstrap, breakpointM: number, rangeM: Fit['measuredRangeM']): BandPoint[] {
  const corner = fitted.form === 'piecewise' ? [breakpointM, breakpointM * (1 + HAIR)] : [breakpointM];
  const distancesM = [...new Set([...gridOver(rangeM), ...corner])].sort((a, b) => a - b);
  return distancesM.map((distanceM) => {
    const x = toLogDistance(distanceM);
    const rssiDbm = twoLinesAt(fitted.lines, x);
    const draws = resampledValuesAt(fitted, x);
    const [low, high] = [quantileOf(draws, SIGNIFICANCE / 2), quantileOf(draws, 1 - SIGNIFICANCE / 2)];
    return { distanceM, rssiDbm, lowDbm: Math.min(low, rssiDbm), highDbm: Math.max(high, rssiDbm) };
  });
}
