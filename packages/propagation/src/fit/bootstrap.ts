import type { BreakpointSearch } from './breakpoint-search';
import { residualVariance, slopeStandardError, standardErrorAt, valueAt, type Line } from './least-squares';
import { normalNoise, runsFor } from './noise';
import { around, pValueAmong, quantileOf, SIGNIFICANCE } from './statistics';
import { bestTwoLines, fitJoined, rssOf, type TwoLineForm, type TwoLines } from './two-lines';
import type { Interval } from './types';

const MAX_RESAMPLES = 599;
const MAX_RESAMPLED_STATIONS = 500_000;
/** Keeps a ratio finite when a line fits exactly. */
const TINY = 1e-12;

/** One survey simulated from a fit, and searched and fitted again. */
interface Resample {
  lines: TwoLines;
  /** Its error at the breakpoint that it was drawn from, over its least error. */
  breakpointRatio: number;
  /** Its error with joined lines, over that with separate ones. */
  stepRatio: number;
}

/** A fitted form with its parametric bootstrap. */
export interface Bootstrap {
  form: TwoLineForm;
  lines: TwoLines;
  resamples: Resample[];
}

export interface LineIntervals {
  aInterval: Interval;
  bInterval: Interval;
}

const stepRatioOf = (search: BreakpointSearch): number => search.ratio(search.bestJoinedRss, search.bestSeparateRss);

/** Fits one form, then draws surveys from it, with each side's own scatter, and repeats the whole search on each. */
export function bootstrap(form: TwoLineForm, search: BreakpointSearch, y: Float64Array): Bootstrap {
  const { x } = search;
  const lines = bestTwoLines(form, search.run(y), y);
  const split = lines.near.count;
  const sideOf = (index: number): Line => (index < split ? lines.near : lines.far);
  const means = x.map((value, index) => valueAt(sideOf(index), value));
  const sigmas = x.map((_, index) => Math.sqrt(residualVariance(sideOf(index))));
  const fill = normalNoise();
  const drawn = new Float64Array(x.length);
  const resamples: Resample[] = [];
  for (let left = runsFor(x.length, MAX_RESAMPLES, MAX_RESAMPLED_STATIONS); left > 0; left--) {
    fill(drawn);
    for (let i = 0; i < drawn.length; i++) drawn[i] = means[i]! + sigmas[i]! * drawn[i]!;
    search.run(drawn);
    const breakpointRatio =
      form === 'piecewise'
        ? search.ratio(search.separateRss[split]!, search.bestSeparateRss)
        : search.ratio(rssOf(fitJoined(x, drawn, split, lines.breakX)), search.bestJoinedRss);
    resamples.push({ lines: bestTwoLines(form, search, drawn), breakpointRatio, stepRatio: stepRatioOf(search) });
  }
  return { form, lines, resamples };
}

export function drawsOf({ resamples }: Bootstrap, measure: (resample: Resample) => number): Float64Array {
  const draws = new Float64Array(resamples.length);
  for (let i = 0; i < draws.length; i++) draws[i] = measure(resamples[i]!);
  return draws;
}

/** Symmetric bootstrap-t: the usual standard error, times the multiple of it that covers 95 % of the resamples. */
export function lineIntervals(fitted: Bootstrap, side: 'near' | 'far'): LineIntervals {
  const line = fitted.lines[side];
  const intervalOf = (key: 'a' | 'b', standardError: (line: Line) => number): Interval => {
    const errors = drawsOf(
      fitted,
      ({ lines }) => Math.abs(lines[side][key] - line[key]) / (standardError(lines[side]) + TINY),
    );
    return around(line[key], quantileOf(errors, 1 - SIGNIFICANCE) * (standardError(line) + TINY));
  };
  return {
    aInterval: intervalOf('a', (each) => standardErrorAt(each, 0)),
    bInterval: intervalOf('b', slopeStandardError),
  };
}

/** A breakpoint is in the 95 % interval if its error is within this ratio of the least. */
export function plausibleRatio(fitted: Bootstrap): number {
  return quantileOf(
    drawsOf(fitted, ({ breakpointRatio }) => breakpointRatio),
    1 - SIGNIFICANCE,
  );
}

/** How often surveys drawn from the joined lines gain as much from a step. `search` must last have run on the survey. */
export function stepPValue(joined: Bootstrap, search: BreakpointSearch): number {
  return pValueAmong(drawsOf(joined, ({ stepRatio }) => stepRatio).sort(), stepRatioOf(search));
}
