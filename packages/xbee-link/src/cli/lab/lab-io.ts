import type { SchedulerLike } from 'rxjs';
import type { PortSource } from '../../link';
import { safeJson, safeText } from '../../text';
import type { Io } from '../io';

/** Tests also pass in the clock and the radio. */
export interface LabIo extends Io {
  scheduler?: SchedulerLike;
  resolvePort?: (name: string) => PortSource;
}

export interface PortOptions {
  baud?: number | 'auto';
  timeout?: number;
  json?: boolean;
}

const safeLines = (lines: string | string[]): string =>
  [lines]
    .flat()
    .map((line) => `${safeText(line)}\n`)
    .join('');

/** Prints a result on standard output: `value` with --json, and otherwise `lines`. */
export function print(io: Io, { json }: PortOptions, value: unknown, lines: string | string[]): void {
  io.stdout.write(json ? `${safeJson(value)}\n` : safeLines(lines));
}

/** Tells of progress or a warning, on standard error. */
export function note(io: Io, lines: string | string[]): void {
  io.stderr.write(safeLines(lines));
}

/** Lines with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  );
}
