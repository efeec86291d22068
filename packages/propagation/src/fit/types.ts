import type { LinkBudget } from '../model/link-budget';
import type { LogLine } from '../model/model';
import type { Forms } from '../model/paper';

/** A 95 % confidence interval, ends included. */
export interface Interval {
  low: number;
  high: number;
}

/** Something to know before trusting a result. Branch on `code`; `message` says it in plain words. */
export interface Warning<Code extends string = string> {
  code: Code;
  message: string;
}

/** What `fit` warns of. docs/method.md gives each rule. */
export type FitWarningCode =
  | 'RECEIVER_CEILING'
  | 'RECEIVER_FLOOR'
  | 'LOST_PACKETS'
  | 'FEW_DISTANCES'
  | 'WEAK_FIT'
  | 'RISING_SIGNAL'
  | 'DISTANCE_UNIT'
  | 'CORRELATED_RESIDUALS'
  | 'DISTANCES_ROUNDED';

/** How to fit. Every option may be left out. */
export interface FitOptions {
  /** Whether to drop the readings more than one standard deviation from their station's mean. Default true. */
  trim?: boolean;
  /** Split here instead of searching, and choose the two separate segments whatever the test says. */
  breakpointM?: number;
  /** The radios of the survey. It is never guessed. */
  linkBudget?: LinkBudget | null;
}

/** The readings at one distance. */
export interface Station {
  distanceM: number;
  /** How many have an RSSI, before trimming. */
  readings: number;
  lost: number;
  ambiguous: number;
  meanDbm: number;
  /** Sample standard deviation; null for a lone reading. */
  sdDb: number | null;
  minDbm: number;
  maxDbm: number;
  /** How many readings the trimming kept. */
  kept: number;
  /** The mean of those kept, which is what is fitted. With trimming off it is `meanDbm`. */
  trimmedMeanDbm: number;
  /** Each RSSI seen and how often, weakest first. Over 64 different values are gathered into 64 bins. */
  histogram: { rssiDbm: number; count: number }[];
}

/** A station beside the chosen form. */
export interface FittedStation extends Station {
  fittedDbm: number;
  /** The trimmed mean minus the fitted value. */
  residualDb: number;
}

/** One fitted line and the scatter around it. */
export interface FittedSegment extends LogLine {
  /** These allow for the search for the breakpoint, if there was one. */
  aInterval: Interval;
  bInterval: Interval;
  distances: number;
  fromM: number;
  toM: number;
  /** Residual sum of squares of the station means, in dB². */
  rss: number;
  /** Scatter of the station means around the line: sqrt(rss / (distances - 2)). */
  sigmaDb: number;
  /** What is left of `sigmaDb` once the fading in each mean is taken out. */
  shadowingDb: number;
  /** Pooled standard deviation within the stations; null if no distance has two readings. */
  fadingDb: number | null;
}

/** One line over the whole range. */
export interface SingleFit extends FittedSegment {
  /** Root mean square error on stations left out of the fit. */
  crossValidatedRmseDb: number;
}

/** Two segments, separate or joined. */
export interface TwoSegmentFit {
  /** For separate segments, the last near distance. For joined ones, where they meet. */
  breakpointM: number;
  /** Null if the breakpoint was given. */
  breakpointIntervalM: Interval | null;
  near: FittedSegment;
  far: FittedSegment;
  rss: number;
  /** How often one true line would show as large a gain for this form alone, search included. */
  pValue: number;
  /** With the search repeated for each station left out; null if too few remain. */
  crossValidatedRmseDb: number | null;
}

/** Two separate segments, the paper's form. */
export interface PiecewiseFit extends TwoSegmentFit {
  /** The step lies somewhere between `breakpointM` and here. */
  firstFarM: number;
  /** The far line minus the near one at the breakpoint. */
  stepDb: number;
}

/** Why a form was chosen. */
export interface Selection {
  /** The one test of a breakpoint, allowing for the search and for both forms. A break is chosen at 0.05 or less. */
  pValue: number;
  /** How often true joined segments would show as large a step. The step is kept at 0.15 or less. */
  stepPValue: number;
  /**
   * The 95 % interval for the breakpoint when its form is not known: it spans those of both forms, or is the step's
   * alone if `stepPValue` rules joined segments out. Null if the breakpoint was given.
   */
  breakpointIntervalM: Interval | null;
  /** How many single-line surveys were simulated. No p-value can be below 1 / (simulations + 1). */
  simulations: number;
  /** The breakpoint that the caller gave, or null if it was searched for. */
  givenBreakpointM: number | null;
}

/** Least squares on every reading, untrimmed. Its standard errors treat repeated readings as independent. */
export interface AllReadingsFit extends LogLine {
  aStandardError: number;
  bStandardError: number;
  sigmaDb: number;
  rss: number;
}

/** The chosen form at one distance, with the 95 % confidence band of its mean. */
export interface BandPoint {
  distanceM: number;
  rssiDbm: number;
  lowDbm: number;
  highDbm: number;
}

/** The error of each two-segment form with its breakpoint at one distance. */
export interface ProfilePoint {
  breakpointM: number;
  /** Null where a split would leave under 3 distances on a side. */
  piecewiseRss: number | null;
  continuousRss: number;
}

/** The result of `fit`: plain data, and what `propagation fit --json` prints. */
export interface Fit {
  format: 1;
  /** Readings with an RSSI, before trimming. */
  readings: number;
  /** Those left after trimming. */
  kept: number;
  lost: number;
  ambiguous: number;
  /** Distances with at least one RSSI. */
  distances: number;
  measuredRangeM: { min: number; max: number };
  trimmed: boolean;
  linkBudget: LinkBudget | null;
  chosen: 'single' | 'piecewise' | 'continuous';
  /** The choice, in a sentence. */
  reason: string;
  warnings: Warning<FitWarningCode>[];
  single: SingleFit;
  /** These three are null with fewer than 6 distances. */
  piecewise: PiecewiseFit | null;
  continuous: TwoSegmentFit | null;
  selection: Selection | null;
  allReadings: AllReadingsFit;
  /** Over the whole range, and on each side of the piecewise split. */
  forms: { whole: Forms; near: Forms | null; far: Forms | null };
  stations: FittedStation[];
  /** Distances at which no packet gave an RSSI. */
  silentStations: { distanceM: number; lost: number; ambiguous: number }[];
  /** Nearest first, over the measured range. At a step, two points lie a hair apart. */
  band: BandPoint[];
  /** Error against breakpoint, thinned to about 200 points that include the best ones. */
  profile: ProfilePoint[];
}
