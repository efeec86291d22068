import type { NameDistance } from '../names';
import type { ReadOptions } from '../options';
import type { DistanceUnit } from '../units';
import { quoted } from '../wording';
import {
  columnList,
  columnOfUnits,
  namedColumns,
  numberedReadings,
  possibleDistanceColumns,
  rssiCandidates,
  statedDistanceColumns,
  type Choice,
} from './columns';
import { distanceHeadedColumns, type Outline } from './header';
import { TableError, type Table } from './table';
import { distanceInHeader, unitInHeader, unitInTitle, type NamedDistance } from './vocabulary';

/** Where a table keeps its distances and its RSSI. Columns are counted from 0. */
export interface Layout {
  distance:
    | { from: 'column'; index: number; unit?: DistanceUnit; unitColumn?: number }
    | { from: 'headers'; distances: NamedDistance[] }
    | ({ from: 'headings' } & NamedDistance)
    | ({ from: 'name' } & NameDistance);
  rssi: number[];
  /** Distance and RSSI were told apart by their values alone. */
  guessed: boolean;
}

interface Question {
  table: Table;
  outline: Outline;
  options: ReadOptions;
  /** The distance in the name of the sheet, file or folder. */
  named: NameDistance | undefined;
}

const BY_NAME = '--distance-from-name if the name of each file or sheet holds its distance';

function chooseRssi({ table, outline, options, named }: Question, taken: number[]): Choice {
  if (options.rssiColumn !== undefined) {
    return { indexes: namedColumns(options.rssiColumn, '--rssi-column', outline, table), guessed: false };
  }
  const choice = rssiCandidates(outline, taken);
  const { indexes } = choice;
  if (indexes.length === 1 || choice.pooled) return choice;
  // Readings that run along the lines of a list. Two or three columns may well be different measures.
  const filled = outline.columns.filter(({ numbers }) => numbers.length > 0);
  const runsAlong = outline.body.length === 1 || filled.length > 3;
  if (named && !outline.header && runsAlong && filled.every(({ isNegative }) => isNegative))
    return { indexes: filled.map(({ index }) => index), guessed: false };
  if (indexes.length === 0) {
    const advice = `Name it with --rssi-column. The columns are ${columnList(outline)}.`;
    throw new TableError('NO_RSSI_COLUMN', table, 'no column holds RSSI', advice);
  }
  const pool =
    indexes.at(-1)! - indexes[0]! === indexes.length - 1 ? `${indexes[0]! + 1}-${indexes.at(-1)! + 1}` : 'A,B';
  const distance = named ? `--distance-from-name to take the distance from ${quoted(named.name)}` : '--distance-column';
  const also =
    taken.length > 0 || options.distanceFromName
      ? ''
      : ` You can also give ${distance}${outline.header ? '' : ', or --layout wide if the first row holds distances'}.`;
  const advice = `Pick one with --rssi-column NAME or NUMBER, or pool them with --rssi-column ${pool}.${also}`;
  throw new TableError(
    'AMBIGUOUS_COLUMNS',
    table,
    `columns ${columnList(outline, indexes)} could each be the RSSI`,
    advice,
  );
}

/** The unit of a distance column, from its header, or from a line above that did not line up with the columns. */
function unitOfColumn({ table, outline, options }: Question, index: number): DistanceUnit | undefined {
  const name = outline.names[index];
  const unit = unitInHeader(name) ?? outline.titles.map(({ cells }) => unitInTitle(cells.join(' '))).findLast(Boolean);
  const bracketed = /[([]([^)\]]+)[)\]]/.exec(String(name ?? '').slice(0, 200))?.[1];
  if (!bracketed || (unit && !/\d/.test(bracketed)) || options.distanceUnit || options.distanceScale) return unit;
  const advice = 'Give the unit with --distance-unit, or the metres in one with --distance-scale.';
  throw new TableError(
    'UNKNOWN_UNIT',
    table,
    `${quoted(bracketed)} in ${quoted(name!)} is no unit that is known`,
    advice,
  );
}

function longLayout(question: Question, index: number, rssi: Choice, guessed = rssi.guessed): Layout {
  if (rssi.indexes.includes(index)) {
    const problem = `column ${columnList(question.outline, [index])} cannot be both the distance and the RSSI`;
    throw new TableError('AMBIGUOUS_COLUMNS', question.table, problem, 'Check --distance-column and --rssi-column.');
  }
  const [unit, unitColumn] = [unitOfColumn(question, index), columnOfUnits(question.outline, index)];
  return { distance: { from: 'column', index, unit, unitColumn }, rssi: rssi.indexes, guessed };
}

function wideLayout({ table, outline, options }: Question, stated: number[]): Layout | undefined {
  const { names, columns, titles, header } = outline;
  let headed = distanceHeadedColumns(names, columns, options.layout);
  if (options.rssiColumn !== undefined) {
    const asked = namedColumns(options.rssiColumn, '--rssi-column', outline, table);
    headed = headed.filter(({ index }) => asked.includes(index));
  }
  if (options.layout === 'wide' && headed.length === 0) {
    const advice = 'A wide table has headers such as 10, 20 or 10 m, 20 m.';
    throw new TableError('NO_DISTANCE', table, 'no column is headed by a distance', advice);
  }
  if (headed.length === 0) return undefined;

  // "Distance" in the corner names either the header row or the column below it.
  const corner = stated.length > 0 ? columns[stated[0]!] : undefined;
  const isNumbered = numberedReadings(outline, headed).length > 0;
  if (corner && !options.layout) {
    if (headed.length === 1 || (isNumbered && !corner.isCounter)) return undefined;
    if (isNumbered || !corner.isCounter) {
      const problem = `the distances may be in column ${columnList(outline, [corner.index])} or along the header`;
      const advice = 'Add --layout long for the column, or --layout wide for the header.';
      throw new TableError('AMBIGUOUS_LAYOUT', table, problem, advice);
    }
  }
  const captions = [...titles, ...(header ? [header] : [])].flatMap(({ cells }) => cells);
  const unit = [...titles.map(({ cells }) => cells.join(' ')), ...captions].map(unitInTitle).findLast(Boolean);
  const distances = headed
    .map(({ index }) => distanceInHeader(names[index])!)
    .map((at) => ({ ...at, unit: at.unit ?? unit }));
  return { distance: { from: 'headers', distances }, rssi: headed.map(({ index }) => index), guessed: false };
}

/** No header says where the distance is. It is the one other column of numbers, or else it is in the name. */
function inferredLayout(question: Question): Layout {
  const { table, outline, named } = question;
  const rssi = chooseRssi(question, []);
  const possible = possibleDistanceColumns(outline, rssi.indexes);
  const others = possible.filter(({ isCounter }) => !isCounter);
  // Numbers that differ on every row of a file named for one distance are a clock or a counter.
  const repeats = others.some(({ numbers }) => new Set(numbers.map(({ value }) => value)).size < numbers.length);
  const contradicts = outline.header ? repeats && others.some(({ index }) => !outline.names[index]) : others.length > 0;
  if (named && !contradicts) return { distance: { from: 'name', ...named }, rssi: rssi.indexes, guessed: false };
  if (!named && others.length === 1) return longLayout(question, others[0]!.index, rssi, true);

  if (possible.length === 0) {
    const advice = `Add ${BY_NAME}, or name its column with --distance-column. The columns are ${columnList(outline)}.`;
    throw new TableError('NO_DISTANCE', table, 'no column holds the distance', advice);
  }
  const columns = columnList(
    outline,
    possible.map(({ index }) => index),
  );
  const problem = `nothing says whether the distance is in column ${columns}${named ? ` or in ${quoted(named.name)}` : ''}`;
  throw new TableError('AMBIGUOUS_COLUMNS', table, problem, `Add --distance-column NAME or NUMBER, or ${BY_NAME}.`);
}

export function chooseLayout(question: Question): Layout {
  const { table, outline, options, named } = question;
  const stated =
    options.distanceColumn === undefined
      ? statedDistanceColumns(outline)
      : namedColumns(options.distanceColumn, '--distance-column', outline, table);
  if (options.distanceFromName) {
    const { indexes } = chooseRssi(question, stated);
    if (named) return { distance: { from: 'name', ...named }, rssi: indexes, guessed: false };
    const advice = 'For --distance-from-name, name it like "20 m" or "20", with no other number.';
    throw new TableError('NO_DISTANCE', table, 'its name does not give one distance', advice);
  }

  const wide =
    options.layout === 'long' || options.distanceColumn !== undefined ? undefined : wideLayout(question, stated);
  // In a table that is named for its distance, a lone "10 m" may be stale, and 1, 2, 3 count the readings.
  const yieldsToName = wide && (wide.rssi.length === 1 || numberedReadings(outline, outline.columns).length > 0);
  if (wide && (options.layout === 'wide' || !named || !yieldsToName)) return wide;

  if (stated.length === 0) return inferredLayout(question);
  if (stated.length === 1 && named && options.distanceColumn === undefined && outline.columns[stated[0]!]!.isCounter) {
    const problem = `column ${columnList(outline, stated)} counts up in ones, and ${quoted(named.name)} holds a distance too`;
    throw new TableError('AMBIGUOUS_COLUMNS', table, problem, `Add --distance-column NAME or NUMBER, or ${BY_NAME}.`);
  }
  if (stated.length === 1) return longLayout(question, stated[0]!, chooseRssi(question, stated));
  const problem = `columns ${columnList(outline, stated)} could each be the distance`;
  throw new TableError('AMBIGUOUS_COLUMNS', table, problem, 'Pick one with --distance-column NAME or NUMBER.');
}
