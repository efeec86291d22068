import type { Tally } from '../../fit/reading';
import type { SkipReason } from '../account';
import { unitNamed, type DistanceUnit } from '../units';
import { quoted } from '../wording';
import type { DistanceReader } from './distances';
import { sameName, type Outline } from './header';
import type { Layout } from './layout';
import { OUTCOMES, overflows, hasSummaryLabel, type Notation } from './notation';
import { isLength, isNegativeRssi, parseHex, parseQuantity, WEAKEST_RSSI_DBM } from './numbers';
import { isBlank, TableError, textOf, type Cell, type Row, type Table } from './table';
import { distanceInHeader, distanceRank, namesSummary, rssiRank, wordsOf } from './vocabulary';

export interface RowReaderSetup {
  table: Table;
  outline: Outline;
  layout: Layout;
  notation: Notation;
  distances: DistanceReader;
  tally: Tally;
  skip: (reason: SkipReason, line: number, cell: Cell | undefined) => void;
}

type Rssi = number | 'lost' | 'wrong-sign' | SkipReason;

const LOST =
  /^(lost|timeout|timed out|no (reply|response|signal)|perdid[oa]|sin (senal|respuesta)|sem (sinal|resposta))$/;
const MOST_REMEMBERED = 20_000;

/** Puts each reading of a table's body in the tally, and accounts for every row that it does not use. */
export class RowReader {
  readonly counts = { ok: 0, lost: 0, ambiguous: 0 };
  /** RSSI that would be possible with the other sign. */
  readonly wrongSign = { count: 0, line: 0 };
  carriedDistances = 0;
  /** For each RSSI column, the distance that its header, its section or the table's name gives it. */
  private fixedDistances: (number | SkipReason)[] = [];
  /** What stated each of those distances. */
  private sources: (Cell | undefined)[] = [];
  private readonly knownRssi = new Map<Cell, Rssi>();
  private lastDistanceCell: Cell | undefined;
  private lastUnit: DistanceUnit | undefined;
  /** For each RSSI column, the readings so far, while they are all whole numbers. */
  private wholeReadings: { count: number; sum: number }[] = [];
  private lastLine = 0;

  constructor(private readonly setup: RowReaderSetup) {
    const { distance, rssi } = setup.layout;
    this.moveTo('no-distance', '');
    if (distance.from === 'name') this.moveTo(setup.distances.stated(distance), distance.name);
    if (distance.from !== 'headers') return;
    this.fixedDistances = distance.distances.map((each) => setup.distances.stated(each));
    this.sources = rssi.map((index) => setup.outline.names[index]);
  }

  /** The readings that follow were taken at this distance. */
  moveTo(distanceM: number | SkipReason, source: Cell): void {
    const { rssi } = this.setup.layout;
    this.fixedDistances = rssi.map(() => distanceM);
    this.sources = rssi.map(() => source);
    this.wholeReadings = rssi.map(() => ({ count: 0, sum: 0 }));
  }

  read(row: Row): void {
    const { layout, notation, distances, skip } = this.setup;
    const { line, cells } = row;
    const reason = this.reasonToSkip(row);
    this.lastLine = line;
    if (reason) return skip(reason, line, textOf(row));

    if (layout.distance.from !== 'column') {
      layout.rssi.forEach((index, at) => this.readCell(row, cells[index], this.fixedDistances[at]!, at));
      return;
    }
    let cell = cells[layout.distance.index];
    if (notation.carriesDistance && isBlank(cell)) {
      cell = this.lastDistanceCell;
      this.carriedDistances++;
    }
    const { unit, unitColumn } = layout.distance;
    if (unitColumn !== undefined && !isBlank(cells[unitColumn])) this.lastUnit = unitNamed(wordsOf(cells[unitColumn]));
    const distanceM = distances.inCell((this.lastDistanceCell = cell), line, this.lastUnit ?? unit);
    if (typeof distanceM !== 'number') return skip(this.headerReason(row) ?? distanceM, line, cell);

    const outcome = notation.outcomeColumn === undefined ? 'ok' : outcomeOf(cells[notation.outcomeColumn]);
    if (!outcome) return skip('unknown-outcome', line, cells[notation.outcomeColumn!]);
    if (outcome !== 'ok') return this.add(distanceM, null, outcome);
    for (let at = 0; at < layout.rssi.length; at++) this.readCell(row, cells[layout.rssi[at]!], distanceM, at);
  }

  private readCell({ line }: Row, cell: Cell | undefined, distanceM: number | SkipReason, at: number): void {
    const { layout, skip } = this.setup;
    // Columns side by side may differ in length.
    if (isBlank(cell)) return layout.rssi.length === 1 ? skip('no-rssi', line, cell) : undefined;
    if (typeof distanceM !== 'number') return skip(distanceM, line, this.sources[at]);
    const rssiDbm = this.rssiOf(cell);
    if (typeof rssiDbm === 'number') {
      const whole = this.wholeReadings[at]!;
      whole.count++;
      whole.sum += Number.isInteger(rssiDbm) ? rssiDbm : NaN;
      return this.add(distanceM, rssiDbm, 'ok');
    }
    if (rssiDbm === 'lost') return this.add(distanceM, null, 'lost');
    if (rssiDbm === 'wrong-sign' && this.wrongSign.count++ === 0) this.wrongSign.line = line;
    skip(rssiDbm === 'wrong-sign' ? 'rssi-impossible' : rssiDbm, line, cell);
  }

  private add(distanceM: number, rssiDbm: number | null, outcome: (typeof OUTCOMES)[number]): void {
    this.setup.tally.add(distanceM, rssiDbm, outcome);
    this.counts[outcome]++;
  }

  private rssiOf(cell: Cell): Rssi {
    let rssi = this.knownRssi.get(cell);
    if (rssi === undefined) {
      rssi = this.parseRssi(cell);
      if (this.knownRssi.size < MOST_REMEMBERED) this.knownRssi.set(cell, rssi);
    }
    return rssi;
  }

  private parseRssi(cell: Cell): Rssi {
    const { rssiFormat } = this.setup.notation;
    const quantity = rssiFormat === 'hex' ? parseHex(cell) : parseQuantity(cell);
    if (!quantity || isLength(quantity)) return LOST.test(wordsOf(cell)) ? 'lost' : 'rssi-not-a-number';
    const rssiDbm = rssiFormat === 'dbm' ? quantity.value : -quantity.value;
    if (rssiDbm < 0 && rssiDbm >= WEAKEST_RSSI_DBM) return rssiDbm;
    return rssiDbm > 0 && rssiDbm < 127 ? 'wrong-sign' : 'rssi-impossible';
  }

  private reasonToSkip(row: Row): SkipReason | undefined {
    const { table, layout, notation } = this.setup;
    const { fixedWidth, outcomeColumn } = notation;
    if (row.isSummary || (notation.hasSummaryLabels && hasSummaryLabel(row))) return 'summary';
    for (const index of notation.summaryColumns) if (namesSummary(row.cells[index])) return 'summary';
    if (layout.distance.from !== 'column') {
      const reason = this.isBareAverage(row, row.line > this.lastLine + 1) ? 'summary' : this.headerReason(row);
      if (reason) return reason;
    }
    if (fixedWidth === undefined || row.cells.length === fixedWidth) return undefined;
    if (table.separator === 'space' || overflows(row, fixedWidth)) return 'cells-out-of-line';
    // A survey that was killed while writing "-45,ok" leaves "-4".
    const isCut = outcomeColumn !== undefined && row.cells.length <= outcomeColumn;
    return isCut && this.setup.outline.body[0]!.cells.length === fixedWidth ? 'cells-out-of-line' : undefined;
  }

  /** An average with no label: a fraction that equals the mean of the whole numbers above it. */
  private isBareAverage({ cells }: Row, followsGap: boolean): boolean {
    return this.setup.layout.rssi.some((index, at) => {
      const { count, sum } = this.wholeReadings[at]!;
      const value = count > 2 && sum < 0 && !isBlank(cells[index]) && this.rssiOf(cells[index]);
      // Some radios report quarters of a dB, so those count only after a gap.
      const isFraction = typeof value === 'number' && !Number.isInteger(followsGap ? value : 4 * value);
      return isFraction && Math.abs(value - sum / count) <= 0.05;
    });
  }

  /** The same header again is harmless. Another one starts a table whose columns or units may differ. */
  private headerReason({ line, cells }: Row): SkipReason | undefined {
    const { table, outline, layout, notation } = this.setup;
    const used = layout.rssi.map((index) => cells[index]).filter((cell) => !isBlank(cell));
    if (used.length === 0 || used.some((cell) => isNegativeRssi(parseQuantity(cell)))) return undefined;
    const columns = layout.distance.from === 'column' ? [layout.distance.index, ...layout.rssi] : layout.rssi;
    const header = outline.header?.cells;
    if (header && columns.every((index) => sameName(cells[index], String(header[index])))) return 'repeated-header';

    const headed = layout.distance.from === 'headers' ? used.map(distanceInHeader) : [];
    const rises = headed.every((each, at) => each && each.value > (headed[at - 1]?.value ?? 0));
    const isHeader =
      headed.length > 0
        ? rises && (headed.every((each) => each?.unit) || (headed.length > 1 && notation.rssiFormat === 'dbm'))
        : cells.some((cell) => rssiRank(cell) && !distanceRank(cell)) &&
          cells.some((cell) => distanceRank(cell) && !rssiRank(cell));
    if (!isHeader || (headed.length === 0 && cells.some((cell) => parseQuantity(cell)))) return undefined;
    const problem = `another table starts on line ${line}, with the header ${quoted(textOf({ line, cells }))}`;
    const advice = `Read the first alone with --rows 1-${line - 1}, or save each table as a file of its own.`;
    throw new TableError('SEVERAL_TABLES', table, problem, advice);
  }
}

function outcomeOf(cell: Cell | undefined): (typeof OUTCOMES)[number] | undefined {
  return cell === 'ok' || isBlank(cell) ? 'ok' : OUTCOMES.find((outcome) => outcome === wordsOf(cell));
}
