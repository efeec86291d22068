// This entry point imports no Node module, so that it bundles for a browser. Files are in `propagation/files`.
export { PropagationError } from './errors';

export { linkBudgetDb, type LinkBudget } from './model/link-budget';
export { predict, rssiAt, segmentAt } from './model/model';
export type { LogLine, PathLossModel, Prediction, Segment } from './model/model';
export { paper, type Forms, type Paper, type PublishedSite } from './model/paper';
export { parseModel } from './model/parse';
export { presets, type PresetName } from './model/presets';

export type * from './fit/comparison-types';
export { fit } from './fit/fit';
export { modelFromFit } from './fit/to-model';
export { Tally, type Reading, type TalliedStation } from './fit/reading';
export type * from './fit/types';

export type * from './plan/types';
