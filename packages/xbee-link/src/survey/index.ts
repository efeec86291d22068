export { type RangeProbe, rangeTest, type RangeTestOptions } from './range-test';
export { ReadingsFile } from './readings-file';
export { PAPER_STATIONS_M } from './stations';
export type { RssiSummary } from './summary';
export { runSurvey } from './survey';
export type * from './types';
