import { BreakpointSearch, MIN_PER_SIDE } from './breakpoint-search';
import { fitLine, valueAt } from './least-squares';
import type { Points } from './stations';
import { rootMeanSquare } from './statistics';
import { bestTwoLines, twoLinesAt } from './two-lines';
import type { Fit } from './types';

/** Up to this many stations are left out one at a time. More are left out in interleaved folds. */
const MAX_LEAVE_ONE_OUT = 100;
const FOLDS = 10;

function searchFor(x: Float64Array, knotX: number | undefined): BreakpointSearch | undefined {
  const split = knotX === undefined ? MIN_PER_SIDE : x.findLastIndex((value) => value <= knotX) + 1;
  if (split < MIN_PER_SIDE || x.length - split < MIN_PER_SIDE) return undefined;
  return new BreakpointSearch(x, knotX === undefined ? undefined : { split, knotX });
}

/** Each form's error on stations that took no part in its fit or its search. Null where too few would remain. */
export function crossValidate(
  { x, y }: Points,
  givenKnotX?: number,
): Record<Fit['chosen'], number | null> & { single: number } {
  const folds = x.length <= MAX_LEAVE_ONE_OUT ? x.length : FOLDS;
  const errors: Record<Fit['chosen'], number[]> = { single: [], piecewise: [], continuous: [] };
  for (let fold = 0; fold < folds; fold++) {
    const withoutFold = (values: Float64Array): Float64Array => {
      const rest = new Float64Array(values.length - Math.ceil((values.length - fold) / folds));
      for (let from = 0, to = 0; from < values.length; from++) if (from % folds !== fold) rest[to++] = values[from]!;
      return rest;
    };
    const score = (form: Fit['chosen'], predict: (x: number) => number): void => {
      for (let i = fold; i < x.length; i += folds) errors[form].push(y[i]! - predict(x[i]!));
    };
    const [restX, restY] = [withoutFold(x), withoutFold(y)];
    const line = fitLine(restX, restY);
    score('single', (at) => valueAt(line, at));
    const search = searchFor(restX, givenKnotX)?.run(restY);
    if (!search) continue;
    for (const form of ['piecewise', 'continuous'] as const) {
      const lines = bestTwoLines(form, search, restY);
      score(form, (at) => twoLinesAt(lines, at));
    }
  }
  const ifComplete = (values: number[]): number | null => (values.length === x.length ? rootMeanSquare(values) : null);
  return {
    single: rootMeanSquare(errors.single),
    piecewise: ifComplete(errors.piecewise),
    continuous: ifComplete(errors.continuous),
  };
}
