import { normalCdf, normalQuantile } from '../fit/statistics';
import { distanceOnLine, isExtrapolated, lineAt, sigmaDbOf, type PathLossModel } from '../model/model';
import { FARTHEST_M, reachAt, reachesOf, type Reach } from './reach';
import type { Plan, PlannedLink } from './types';

/** Keeps a link at exactly its range from failing by rounding. */
const SLACK_DB = 1e-9;

/** A model with the radios that are planned on it. */
export interface Channel {
  model: PathLossModel;
  shiftDb: number;
  sensitivityDbm: number;
}

/** Exactly 0 at a reliability of one half, and never -0. */
const neededMarginDb = ({ segment }: Reach, reliability: number): number =>
  reliability === 0.5 ? 0 : normalQuantile(reliability) * sigmaDbOf(segment) + 0;

/** Walks outwards to the first distance at which the reliability fails. */
export function rangeOf(
  { model, shiftDb, sensitivityDbm }: Channel,
  reliability: number,
): Pick<Plan, 'rangeM' | 'marginDb' | 'limitedBy'> {
  const reaches = reachesOf(model);
  const endingAt = (rangeM: number, reach: Reach, limitedBy: Plan['limitedBy']): ReturnType<typeof rangeOf> => ({
    rangeM,
    marginDb: neededMarginDb(reach, reliability),
    limitedBy,
  });
  for (const [index, reach] of reaches.entries()) {
    const { segment, fromM, toM, falls } = reach;
    const neededDbm = sensitivityDbm + neededMarginDb(reach, reliability) - shiftDb;
    if (fromM > 0 && lineAt(segment, fromM) < neededDbm) {
      return index === 0 ? endingAt(0, reach, 'sensitivity') : endingAt(fromM, reaches[index - 1]!, 'step');
    }
    const limitM = falls ? distanceOnLine(segment, neededDbm) : Infinity;
    if (limitM < toM) return endingAt(limitM, reach, 'sensitivity');
  }
  const last = reaches.at(-1)!;
  return endingAt(
    last.toM < FARTHEST_M ? last.toM : Math.max(last.fromM, model.measuredRangeM.max),
    last,
    'rising-segment',
  );
}

/** The link at one distance. Outside the measured range, a segment that does not fall is held at its last value. */
export function linkAt(
  { model, shiftDb, sensitivityDbm }: Channel,
  distanceM: number,
  wantedReliability: number,
): PlannedLink {
  const reach = reachAt(reachesOf(model), distanceM);
  const { segment, fromM, toM, falls } = reach;
  const rssiDbm = lineAt(segment, falls ? distanceM : Math.min(Math.max(distanceM, fromM), toM)) + shiftDb;
  const marginDb = rssiDbm - sensitivityDbm;
  const sigmaDb = sigmaDbOf(segment);
  return {
    distanceM,
    rssiDbm,
    marginDb,
    neededMarginDb: neededMarginDb(reach, wantedReliability),
    reliability: sigmaDb > 0 ? normalCdf(marginDb / sigmaDb) : Number(marginDb >= -SLACK_DB),
    extrapolated: isExtrapolated(model, distanceM),
  };
}
