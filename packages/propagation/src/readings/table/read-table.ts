import type { Tally } from '../../fit/reading';
import { counted } from '../../model/wording';
import type { DistanceAccount, TableAccount } from '../account';
import type { Ledger } from '../ledger';
import type { NameDistance } from '../names';
import { rowRange, type ReadOptions } from '../options';
import { quoted } from '../wording';
import { describeColumn } from './columns';
import { DistanceReader } from './distances';
import { outline as outlineOf, type Outline } from './header';
import { chooseLayout, type Layout } from './layout';
import { findList, mayBeHeading, withoutAsides, type List } from './lists';
import { detectNotation, type Notation } from './notation';
import { isLength, isNegativeRssi, parseQuantity } from './numbers';
import { RowReader, type RowReaderSetup } from './row-reader';
import { takeSample, type Sample } from './sample';
import { placeOf, TableError, textOf, type Row, type Table } from './table';

/** A table whose layout is known, and whose rows are still to be read. */
export interface UnderstoodTable {
  table: Table;
  outline: Outline;
  layout: Layout;
  notation: Notation;
  /** Set if the table has headings or notes among its readings. */
  list?: List;
}

/** More RSSI of the other sign than this share is no longer a few slips. */
const MOST_WRONG_SIGN = 0.2;

function understandSample(
  table: Table,
  sample: Sample,
  named: NameDistance | undefined,
  options: ReadOptions,
): UnderstoodTable {
  const outline = outlineOf(table, sample, options);
  const isHeaderAlone =
    sample.rows.length === 1 &&
    sample.rows[0]!.cells.map((cell) => parseQuantity(cell)).every((each) => !each || isLength(each));
  if (isHeaderAlone || !outline.columns.some(({ numbers }) => numbers.length > 0)) {
    const problem = isHeaderAlone ? 'it has a header but no rows' : 'it holds no numbers';
    const hint = table.encoding === 'windows-1252' ? ', and give --encoding if it is in another code page' : '';
    const advice = options.rows ? `Check --rows ${options.rows}.` : `Check that it is the right file${hint}.`;
    throw new TableError('NO_READINGS', table, problem, advice);
  }
  const layout = chooseLayout({ table, outline, options, named });
  return { table, outline, layout, notation: detectNotation(table, outline, layout, options) };
}

export function understand(table: Table, named: NameDistance | undefined, options: ReadOptions): UnderstoodTable {
  const sample = takeSample(table, options);
  const list = findList(table, sample, options);
  if (!list) return understandSample(table, sample, named, options);

  // A lone heading gives way to the name, as it may have stayed from the file that this one was copied from.
  const heading = options.distanceFromName || (named && !list.hasSections) ? undefined : list.heading;
  const kept = withoutAsides(sample, list);
  let understood: UnderstoodTable | undefined;
  try {
    understood = understandSample(table, kept, heading ? { ...heading, name: 'its headings' } : named, options);
  } catch (error) {
    // One line with a distance in it may be no more than a title.
    if (list.hasSections || !heading || !(error instanceof TableError)) throw error;
  }
  // Beside distances of the table's own, "10 m" alone is a row that lacks its RSSI.
  if (understood?.layout.distance.from !== 'name') return understandSample(table, sample, named, options);
  if (heading) understood.layout.distance = { from: 'headings', ...heading };
  return { ...understood, list };
}

function describeDistance(
  { outline, layout: { distance } }: UnderstoodTable,
  distances: DistanceReader,
): DistanceAccount {
  if (distance.from === 'headers' || distance.from === 'headings') return { from: distance.from };
  if (distance.from === 'column') return { from: 'column', column: describeColumn(outline, distance.index) };
  const distanceM = distances.stated(distance);
  return { from: 'name', name: distance.name, distanceM: typeof distanceM === 'number' ? distanceM : distance.value };
}

function looksLikeReading({ cells }: Row, { distance, rssi }: Layout): boolean {
  const hasDistance = distance.from !== 'column' || parseQuantity(cells[distance.index]) !== undefined;
  return hasDistance && rssi.some((index) => isNegativeRssi(parseQuantity(cells[index])));
}

/** Refuses a row that shows that readings may not belong to the heading above them. */
function checkSection({ table, layout }: UnderstoodTable, row: Row, headingLine: number): void {
  const isEarly = headingLine === 0 && looksLikeReading(row, layout);
  if (!isEarly && (headingLine === 0 || !mayBeHeading(row))) return;
  const problem = isEarly
    ? `the reading on line ${row.line} comes before the first distance`
    : `${quoted(textOf(row))} on line ${row.line} may give a new distance`;
  const advice = 'Put a line such as "Distance: 10 m" above the readings of each, or leave lines out with --rows.';
  throw new TableError('AMBIGUOUS_LAYOUT', table, problem, advice);
}

export function readTable(understood: UnderstoodTable, options: ReadOptions, tally: Tally, ledger: Ledger): void {
  const { table, outline, layout, notation, list } = understood;
  const { encoding, separator } = table;
  const place = placeOf(table);
  const skip: RowReaderSetup['skip'] = (reason, line, cell) => ledger.skip(reason, place, line, cell);
  const distances = new DistanceReader(table, options, notation.decimalMark);
  const reader = new RowReader({ ...understood, distances, tally, skip });

  const { from, to } = rowRange(options.rows);
  const hasSections = layout.distance.from === 'headings' && list?.hasSections;
  let headingLine = 0;
  for (const row of table.rows) {
    if (row.line > to) break;
    const aside = list?.asideOf(row);
    if (hasSections && !aside && row.line >= from) checkSection(understood, row, headingLine);
    if (typeof aside === 'object') {
      headingLine = row.line;
      if (layout.distance.from === 'headings') reader.moveTo(distances.stated(aside), textOf(row));
    } else if (row.line < from) continue;
    else if (row.line < outline.firstLine) {
      if (!aside && looksLikeReading(row, layout)) skip('above-header', row.line, textOf(row));
    } else if (aside) skip(aside, row.line, textOf(row));
    else reader.read(row);
  }

  const { counts, wrongSign, carriedDistances } = reader;
  if (!options.rssiFormat && wrongSign.count > Math.max(2, MOST_WRONG_SIGN * (counts.ok + wrongSign.count))) {
    const problem = `${counted(wrongSign.count, 'RSSI value')}, the first on line ${wrongSign.line}, differ in sign from the rest`;
    const advice =
      'Give them one sign, or keep the negative ones with --rssi-format dbm, or the positive with magnitude.';
    throw new TableError('MIXED_SIGNS', table, problem, advice);
  }
  const account: TableAccount = {
    ...place,
    ...(encoding && { encoding, separator }),
    headerLine: outline.header?.line ?? null,
    distance: describeDistance(understood, distances),
    distanceUnits: [...distances.units],
    unitAssumed: distances.unitAssumed,
    distanceScale: options.distanceScale ?? 1,
    rssiColumns: layout.rssi.map((index) => describeColumn(outline, index)),
    rssiFormat: notation.rssiFormat,
    readings: counts.ok,
    lost: counts.lost,
    ambiguous: counts.ambiguous,
  };
  ledger.addTable(account, { guessed: layout.guessed, carriedDistances, overriddenUnit: distances.overridden });
}
