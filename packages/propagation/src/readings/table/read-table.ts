import type { Tally } from '../../fit/reading';
import { counted } from '../../model/wording';
import type { DistanceAccount, TableAccount } from '../account';
import type { Ledger } from '../ledger';
import type { NameDistance } from '../names';
import { rowRange, type ReadOptions } from '../options';
import { toMetres } from '../units';

import { describeColumn } from './columns';
import { DistanceReader } from './distances';
import { outline as outlineOf, type Outline } from './header';
import { chooseLayout, type Layout } from './layout';
import { detectNotation, type Notation } from './notation';
import { isLength, isNegativeRssi, parseQuantity } from './numbers';
import { RowReader, type RowReaderSetup } from './row-reader';
import { takeSample } from './sample';
import { TableError, type Row, type Table } from './table';

/** A table whose layout is known, and whose rows are still to be read. */
export interface UnderstoodTable {
  table: Table;
  outline: Outline;
  layout: Layout;
  notation: Notation;
}

/** More RSSI of the other sign than this share is no longer a few slips. */
const MOST_WRONG_SIGN = 0.2;

export function understand(table: Table, named: NameDistance | undefined, options: ReadOptions): UnderstoodTable {
  const sample = takeSample(table, options);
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

function describeDistance({ outline, layout: { distance } }: UnderstoodTable, options: ReadOptions): DistanceAccount {
  if (distance.from === 'headers') return { from: 'headers' };
  if (distance.from === 'column') return { from: 'column', column: describeColumn(outline, distance.index) };
  const distanceM = toMetres(distance.value, options.distanceUnit ?? distance.unit ?? 'm', options.distanceScale);
  return { from: 'name', name: distance.name, distanceM };
}

function looksLikeReading({ cells }: Row, { distance, rssi }: Layout): boolean {
  const hasDistance = distance.from !== 'column' || parseQuantity(cells[distance.index]) !== undefined;
  return hasDistance && rssi.some((index) => isNegativeRssi(parseQuantity(cells[index])));
}

export function readTable(understood: UnderstoodTable, options: ReadOptions, tally: Tally, ledger: Ledger): void {
  const { table, outline, layout, notation } = understood;
  const { file, sheet, encoding, separator } = table;
  const place = sheet === undefined ? { file } : { file, sheet };
  const skip: RowReaderSetup['skip'] = (reason, line, cell) => ledger.skip(reason, place, line, cell);
  const distances = new DistanceReader(table, options, notation.decimalMark);
  const reader = new RowReader({ ...understood, distances, tally, skip });

  const { from, to } = rowRange(options.rows);
  for (const row of table.rows) {
    if (row.line > to) break;
    if (row.line < from) continue;
    if (row.line >= outline.firstLine) reader.read(row);
    else if (looksLikeReading(row, layout)) {
      skip('above-header', row.line, row.cells.slice(0, 8).join(' '));
    }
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
    distance: describeDistance(understood, options),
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
