import {
  closeSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { XBeeError } from '../errors';
import { formatReading, type Reading, READINGS_HEADER } from '../logs';
import type { SurveyStore } from './types';

const MAX_FILE_BYTES = 64 * 2 ** 20;
const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** With no line feed after it, this is a write that was cut off: too few cells, or only the start of an address. */
const CUT_OFF_ROW = /^[^,]*(,[^,]*){0,3}$|\.\d{3}Z,[\dA-F]{0,15}\0*$/;

/** Returns only once the text has reached the disk. */
function writeDurably(path: string, flags: string, text: string): void {
  const file = openSync(path, flags);
  try {
    writeFileSync(file, text);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

const cellsOf = (line: string): string[] => line.split(',').map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));

function parseRow(line: string): Reading | undefined {
  const [distance = '', rssi = '', outcome, time, source, ...rest] = cellsOf(line);
  if (source === undefined || rest.some(Boolean) || !NUMBER.test(distance)) return undefined;
  const common = { distanceM: Number(distance), time, source };
  if (outcome === 'ok') return NUMBER.test(rssi) ? { ...common, rssiDbm: Number(rssi), outcome } : undefined;
  return outcome === 'lost' || outcome === 'ambiguous' ? { ...common, rssiDbm: null, outcome } : undefined;
}

function parse(path: string, text: string): Reading[] {
  const refuse = (problem: string): never => {
    throw new XBeeError('INVALID_READINGS_FILE', `Cannot resume ${path}: ${problem}. The file is unchanged.`);
  };
  const [header = '', ...lines] = text.split(/\r\n|\r|\n/);
  if (READINGS_HEADER.startsWith(text)) return [];
  if (cellsOf(header.toLowerCase().replace(/,+$/, '')).join() !== READINGS_HEADER.trim()) {
    refuse(`its first line is not ${READINGS_HEADER.trim()}. Save it as UTF-8 with commas, or start another file`);
  }
  const unfinished = lines.pop() ?? '';
  if (!CUT_OFF_ROW.test(unfinished)) lines.push(unfinished);
  return lines.flatMap((line, index) =>
    /^[\s,]*$/.test(line)
      ? []
      : (parseRow(line) ??
        refuse(`line ${index + 2} is not a reading such as 10,-41,ok,TIME,SOURCE. Mend or remove it`)),
  );
}

/** A readings CSV that survives a kill or a power cut: each reading is on disk when `add` returns. */
export class ReadingsFile implements SurveyStore {
  private constructor(
    readonly path: string,
    private rows: Reading[],
  ) {}

  /** Starts a new file. Throws `FILE_EXISTS` rather than replace one unasked. */
  static create(path: string, options: { overwrite?: boolean } = {}): ReadingsFile {
    try {
      writeDurably(path, options.overwrite ? 'w' : 'wx', READINGS_HEADER);
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'EEXIST') throw cause;
      throw new XBeeError('FILE_EXISTS', `${path} exists already. Resume it, overwrite it or use another name.`, {
        cause,
      });
    }
    return new ReadingsFile(path, []);
  }

  /** Carries on with a file, or starts it if there is none. A last line that was cut off is dropped. */
  static resume(path: string): ReadingsFile {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return ReadingsFile.create(path);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) {
      throw new XBeeError('INVALID_READINGS_FILE', `Cannot resume ${path}: it is not a file of at most 64 MiB.`);
    }
    const text = new TextDecoder().decode(readFileSync(path));
    const file = new ReadingsFile(path, parse(path, text));
    if (!text.endsWith('\n') || text.includes('\r')) file.replace(file.rows);
    return file;
  }

  get readings(): readonly Reading[] {
    return this.rows;
  }

  add(reading: Reading): void {
    writeDurably(this.path, 'a', formatReading(reading));
    this.rows.push(reading);
  }

  discard(distanceM: number): void {
    this.replace(this.rows.filter((reading) => reading.distanceM !== distanceM));
  }

  /** By renaming, so that a kill leaves the old file or the new one, and never a part of either. */
  private replace(rows: Reading[]): void {
    const path = realpathSync(this.path);
    const draft = `${path}.${process.pid}.tmp`;
    writeDurably(draft, 'w', READINGS_HEADER + rows.map(formatReading).join(''));
    renameSync(draft, path);
    this.rows = rows;
  }
}
