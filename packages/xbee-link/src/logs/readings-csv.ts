import { csvCell } from '../text';

/** One row of a readings file: one attempt to measure signal strength at a distance. */
export interface Reading {
  /** Null leaves the cell empty, to be filled in before fitting. */
  distanceM: number | null;
  /** Written only if the outcome is `ok`. */
  rssiDbm: number | null;
  /** `ambiguous`: a packet came, but no strength can be tied to it. `lost`: none came. */
  outcome: 'ok' | 'ambiguous' | 'lost';
  /** ISO 8601 where the date is known. */
  time?: string;
  /** The other end of the link, usually its 64-bit address. */
  source?: string;
}

/** The first line of a readings file, with its line feed. */
export const READINGS_HEADER = 'distance_m,rssi_dbm,outcome,time,source\n';

/** One line of a readings file, with its line feed. */
export function formatReading({ distanceM, rssiDbm, outcome, time = '', source = '' }: Reading): string {
  const rssi = outcome === 'ok' ? rssiDbm : null;
  return `${distanceM ?? ''},${rssi ?? ''},${outcome},${csvCell(time)},${csvCell(source)}\n`;
}
