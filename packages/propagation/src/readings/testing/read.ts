import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { readReadings, type ReadingsResult, type ReadOptions } from '..';

export function readText(content: string | Uint8Array, options: ReadOptions = {}): Promise<ReadingsResult> {
  return readReadings('-', { ...options, stdin: Readable.from([content]) });
}

/** Writes the files into a new folder and reads it, or else the given paths in it. */
export async function readFiles(files: Record<string, string | Uint8Array>, options: ReadOptions = {}, paths = ['.']) {
  const folder = mkdtempSync(join(tmpdir(), 'readings-'));
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return await readReadings(
      paths.map((path) => join(folder, path)),
      options,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The RSSI at each distance, in the order read. */
export function byDistance({ tally }: ReadingsResult): Record<number, number[]> {
  return Object.fromEntries(tally.stations().map(({ distanceM, rssiDbm }) => [distanceM, rssiDbm]));
}

/** The lines skipped for each reason. */
export function skippedLines({ skipped }: ReadingsResult): Record<string, number[]> {
  return Object.fromEntries(skipped.map(({ reason, examples }) => [reason, examples.map(({ line }) => line)]));
}

export const warningCodes = ({ warnings }: ReadingsResult): string[] => warnings.map(({ code }) => code);

export const refusal = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });

/** The survey that most tests and all the fixtures hold, each in its own way. */
export const SURVEY = { 2.5: [-38, -39], 10: [-45, -46], 40: [-58, -57] };
const PAIRS = [2.5, 10, 40].flatMap((distanceM) =>
  SURVEY[distanceM as 10].map((rssiDbm) => [distanceM, rssiDbm] as const),
);

/** SURVEY with a row for each reading. */
export function rows(write: (distanceM: number, rssiDbm: number, index: number) => string): string {
  return PAIRS.map(([distanceM, rssiDbm], index) => `${write(distanceM, rssiDbm, index)}\n`).join('');
}

export const CLEAN = `distance_m,rssi_dbm\n${rows((d, r) => `${d},${r}`)}`;
