export { type CaptureRecord, CaptureWriter, type Direction } from './capture-writer';
export { formatReading, type Reading, READINGS_HEADER } from './readings-csv';
