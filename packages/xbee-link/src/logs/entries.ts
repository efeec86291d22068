// What the reader of each kind of log gives.
import type { Direction } from './capture-writer';

/** Where and when bytes were seen, as far as the log tells. */
export interface Origin {
  /** ISO 8601, or seconds of simulated time, or an XCTU time as it was written. */
  time?: string;
  direction?: Direction;
  port?: string;
}

/** Wire bytes. */
export interface Chunk extends Origin {
  bytes: Uint8Array;
  /** No frame runs on from the earlier bytes of this port and direction into these. */
  afterBreak?: boolean;
}

/** A line that could not be used. */
export interface SkippedLine {
  line: number;
  problem: string;
}

export type Entry = Chunk | SkippedLine;

/** A log that can be read through any number of times. */
export interface Log {
  format: 'raw bytes' | 'hex text' | 'XCTU log' | 'capture';
  entries(): Iterable<Entry>;
}
