import { PropagationError } from '../errors';
import { toLogDistance } from '../model/model';
import type { Forms } from '../model/paper';
import { checkLinkBudget } from '../model/link-budget';
import { counted, placesText } from '../model/wording';
import { singleBand, twoSegmentBand } from './band';
import { BreakpointSearch, MIN_PER_SIDE } from './breakpoint-search';
import { choose } from './choice';
import { crossValidate } from './cross-validation';
import { fitForms, fitLine, valueAt } from './least-squares';
import { profileOf } from './profile';
import { Tally, type Reading, type TalliedStation } from './reading';
import { describeSegment, fitTwoSegments, splitAt, type Survey } from './segments';
import { fitAllReadings, pointsOf, summariseStation } from './stations';
import { sum } from './statistics';
import { twoLinesAt } from './two-lines';
import type { Fit, FitOptions } from './types';
import { warningsFor } from './warnings';

const hasRssi = ({ rssiDbm }: TalliedStation): boolean => rssiDbm.length > 0;

function surveyOf(tallied: TalliedStation[], trimmed: boolean): Survey {
  const stations = tallied.filter(hasRssi).map((station) => summariseStation(station, trimmed));
  if (stations.length >= MIN_PER_SIDE) return { ...pointsOf(stations), stations, trimmed };
  const places = placesText(stations.map(({ distanceM }) => distanceM));
  const found =
    stations.length === 0
      ? 'no reading has an RSSI'
      : `the readings are at only ${counted(stations.length, 'distance')} (${places})`;
  throw new PropagationError(
    'TOO_FEW_DISTANCES',
    `Too few distances: ${found}. A line needs ${MIN_PER_SIDE}, and a breakpoint ${2 * MIN_PER_SIDE}.`,
  );
}

function formsOf({ distancesM, x, y }: Survey, split: number | undefined): Fit['forms'] {
  const between = (from: number, to?: number): Forms =>
    fitForms(distancesM.subarray(from, to), x.subarray(from, to), y.subarray(from, to));
  return { whole: between(0), near: split ? between(0, split) : null, far: split ? between(split) : null };
}

/**
 * Fits one line, two separate segments and two joined segments to the trimmed mean at each distance, and chooses among
 * them. The same readings always give the same result. docs/method.md has the mathematics.
 *
 * Throws `TOO_FEW_DISTANCES`, `INVALID_BREAKPOINT`, `INVALID_DISTANCE`, `INVALID_READING` or `INVALID_OPTION`.
 */
export function fit(readings: Iterable<Reading> | Tally, options: FitOptions = {}): Fit {
  const { trim = true, breakpointM: givenM = null, linkBudget = null } = options;
  if (linkBudget) checkLinkBudget(linkBudget);
  const tally = readings instanceof Tally ? readings : Tally.from(readings);
  const tallied = tally.stations();
  const survey = surveyOf(tallied, trim);
  const { x, y, distancesM, stations } = survey;
  if (givenM !== null) splitAt(distancesM, givenM);

  const line = fitLine(x, y);
  const search = x.length >= 2 * MIN_PER_SIDE ? new BreakpointSearch(x) : null;
  const two = search && fitTwoSegments(survey, search, givenM);
  const validated = crossValidate(survey, givenM === null ? undefined : toLogDistance(givenM));
  const { chosen, reason } = choose(two && two.selection);
  const bent =
    two && chosen !== 'single' ? { fitted: two.bootstraps[chosen], atM: givenM ?? two[chosen].breakpointM } : null;
  const measuredRangeM = { min: distancesM[0]!, max: distancesM.at(-1)! };

  const result: Fit = {
    format: 1,
    readings: tally.readings,
    kept: sum(stations.map(({ kept }) => kept)),
    lost: sum(tallied.map(({ lost }) => lost)),
    ambiguous: sum(tallied.map(({ ambiguous }) => ambiguous)),
    distances: stations.length,
    measuredRangeM,
    trimmed: trim,
    linkBudget,
    chosen,
    reason,
    warnings: [],
    single: { ...describeSegment(survey, line), crossValidatedRmseDb: validated.single },
    piecewise: two && { ...two.piecewise, crossValidatedRmseDb: validated.piecewise },
    continuous: two && { ...two.continuous, crossValidatedRmseDb: validated.continuous },
    selection: two && two.selection,
    allReadings: fitAllReadings(stations),
    forms: formsOf(survey, two?.piecewise.near.distances),
    stations: stations.map((station, index) => {
      const fittedDbm = bent ? twoLinesAt(bent.fitted.lines, x[index]!) : valueAt(line, x[index]!);
      return Object.assign(station, { fittedDbm, residualDb: station.trimmedMeanDbm - fittedDbm });
    }),
    silentStations: tallied
      .filter((station) => !hasRssi(station))
      .map(({ distanceM, lost, ambiguous }) => ({ distanceM, lost, ambiguous })),
    band: bent ? twoSegmentBand(bent.fitted, bent.atM, measuredRangeM) : singleBand(line, measuredRangeM),
    profile: search ? profileOf(survey, search.run(y)) : [],
  };
  return { ...result, warnings: warningsFor(result, tally.rounded) };
}
