// This entry point imports no Node module, so that it bundles for a browser. Files are in `propagation/files`.
export { PropagationError } from './errors';

export { linkBudgetDb, type LinkBudget } from './model/link-budget';
export { predict, rssiAt, segmentAt } from './model/model';
export type { LogLine, PathLossModel, Prediction, Segment } from './model/model';
export { paper, type Forms, type Paper, type PublishedSite } from './model/paper';
export { parseModel } from './model/parse';
export { presets, type PresetName } from './model/presets';

export { compare } from './fit/compare';
export type {
  ComparedSite,
  CompareOptions,
  Comparison,
  CorrectionFactor,
  CorrectionFactors,
  Score,
} from './fit/comparison-types';
export { findBreakpoint, type BestBreakpoint } from './fit/find-breakpoint';
export { fit } from './fit/fit';
export { Tally, type Reading, type TalliedStation } from './fit/reading';
export type { Site } from './fit/site';
export { modelFromFit } from './fit/to-model';
export type {
  AllReadingsFit,
  BandPoint,
  Fit,
  FitOptions,
  FittedSegment,
  FittedStation,
  FitWarningCode,
  Interval,
  PiecewiseFit,
  ProfilePoint,
  Selection,
  SingleFit,
  Station,
  TwoSegmentFit,
  Warning,
} from './fit/types';

export { estimateDistance } from './plan/estimate-distance';
export { plan } from './plan/plan';
export { radios, type Radio } from './plan/radios';
export type { DistanceEstimate, Plan, PlannedLink, PlanOptions, RelayChain, SpanPlan } from './plan/types';
