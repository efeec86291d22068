import type { PathLossModel } from '../model/model';
import type { Fit, Interval, Warning } from './types';

/** How much stronger one site is than another on one stretch, in dB. */
export interface CorrectionFactor {
  /** The mean, over the stations, of the other site's line minus the reference's. */
  valueDb: number;
  /** Null, like `interval`, if a model does not list the stations that it was fitted at. */
  standardErrorDb: number | null;
  interval: Interval | null;
  stations: number;
  fromM: number;
  toM: number;
}

/** The paper's correction factors, over the distances that two sites share. */
export interface CorrectionFactors {
  /** Where both sites were split. Null, like `k1` and `k2`, if there is no split that both allow. */
  breakpointM: number | null;
  /** Near side. */
  k1: CorrectionFactor | null;
  /** Far side. As in the paper, a station at the breakpoint counts on both sides. */
  k2: CorrectionFactor | null;
  /** One factor for the whole shared range. */
  overall: CorrectionFactor;
  /** Taken off every factor: the other's link budget minus the reference's, or 0 unless both are known. */
  budgetDifferenceDb: number;
  /** Both sites at each station, nearest first. `correctedDbm` is the reference plus that side's factor and the budget difference. */
  curves: { distanceM: number; referenceDbm: number; otherDbm: number; correctedDbm: number }[];
}

/** How well one model predicts the station means of a survey. */
export interface Score {
  name: string;
  kind: 'compared' | 'preset' | 'free-space' | 'two-ray';
  /** Mean of measured minus predicted: above 0, the survey is stronger than the model. */
  biasDb: number;
  rmseDb: number;
  /** The error that is left once the bias is taken out. */
  rmseWithoutBiasDb: number;
  /** How many stations lie outside the model's measured range. */
  extrapolatedStations: number;
  /** One for each of the survey's `stations`. */
  predictedDbm: number[];
}

/** One side of a comparison. */
export interface ComparedSite {
  name: string;
  model: PathLossModel;
  /** Null if this side is a model and not a survey. */
  fit: Fit | null;
  /** How well the other side, the presets and the physical models predict this survey, best first. Empty for a model. */
  scores: Score[];
}

/** How to compare. Every option may be left out. */
export interface CompareOptions {
  /** Where to split both sites. By default the reference's breakpoint, or else the other's. */
  breakpointM?: number;
  referenceName?: string;
  otherName?: string;
  /** With a survey's link budget, this adds free space to its scores. */
  frequencyMhz?: number;
  /** With the frequency, the two antenna heights add two-ray ground. */
  txHeightM?: number;
  rxHeightM?: number;
}

/** The result of `compare`: plain data, and what `propagation compare --json` prints. */
export interface Comparison {
  format: 1;
  reference: ComparedSite;
  /** Null if one survey was compared with the built-in models only. */
  other: ComparedSite | null;
  /** Null if there is no other side, or the two share no distances. */
  correction: CorrectionFactors | null;
  warnings: Warning<'NO_COMMON_RANGE' | 'NO_COMMON_SPLIT' | 'SAME_RADIOS_ASSUMED' | 'PHYSICAL_MODEL_SKIPPED'>[];
}
