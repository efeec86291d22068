import { PropagationError } from '../errors';
import type { PathLossModel, Segment } from '../model/model';
import type { Fit, FittedSegment } from './types';

/** A longer list would only bloat the model file. */
const MAX_LISTED_STATIONS = 1000;

function segmentOf({ a, b, shadowingDb, fadingDb }: FittedSegment, upToM: number | null): Segment {
  return { upToM, a, b, shadowingDb, fadingDb: fadingDb ?? 0 };
}

function segmentsOf(fit: Fit, form: Fit['chosen']): Segment[] {
  if (form === 'single') return [segmentOf(fit.single, null)];
  const two = fit[form];
  if (!two)
    throw new PropagationError(
      'TOO_FEW_DISTANCES',
      `This survey has too few distances for a ${form} model. Use "single".`,
    );
  return [segmentOf(two.near, fit.selection?.givenBreakpointM ?? two.breakpointM), segmentOf(two.far, null)];
}

/** The model of a fit, by default of its chosen form. If no distance had two readings, all scatter counts as shadowing. */
export function modelFromFit(fit: Fit, options: { name?: string; form?: Fit['chosen'] } = {}): PathLossModel {
  const { name, form = fit.chosen } = options;
  return {
    format: 1,
    ...(name !== undefined && { name }),
    segments: segmentsOf(fit, form),
    measuredRangeM: { ...fit.measuredRangeM },
    linkBudget: fit.linkBudget,
    ...(fit.distances <= MAX_LISTED_STATIONS && { stationsM: fit.stations.map(({ distanceM }) => distanceM) }),
  };
}
