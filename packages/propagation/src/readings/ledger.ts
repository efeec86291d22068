import { counted } from '../model/wording';
import type { Place, ReadingsAccount, ReadWarningCode, SkippedRows, SkipReason, TableAccount } from './account';
import { describeSkipped } from './describe';
import { checkUnderscores } from './names';
import { placeOf, type Cell } from './table/table';
import type { DistanceUnit } from './units';
import { columnName, listed, placeName, shortened } from './wording';

const MOST_EXAMPLES = 20;

interface Assumptions {
  guessed: boolean;
  carriedDistances: number;
  overriddenUnit: DistanceUnit | undefined;
}

/** Keeps the account while files are read. */
export class Ledger {
  private readonly tables: (Assumptions & { account: TableAccount })[] = [];
  private readonly leftOut: ReadingsAccount['leftOut'] = [];
  private readonly skipped = new Map<SkipReason, SkippedRows>();

  addTable(account: TableAccount, assumptions: Assumptions): void {
    this.tables.push({ account, ...assumptions });
  }

  leaveOut(place: Place, reason: string): void {
    this.leftOut.push({ ...placeOf(place), reason });
  }

  skip(reason: SkipReason, place: Place, line: number, cell: Cell | undefined): void {
    let rows = this.skipped.get(reason);
    if (!rows) this.skipped.set(reason, (rows = { reason, count: 0, examples: [] }));
    if (++rows.count <= MOST_EXAMPLES) rows.examples.push({ ...place, line, text: shortened(String(cell ?? '')) });
  }

  close(): ReadingsAccount {
    const tables = this.tables.map(({ account }) => account);
    checkUnderscores(tables);
    return { tables, leftOut: this.leftOut, skipped: [...this.skipped.values()], warnings: this.warnings() };
  }

  private warnings(): ReadingsAccount['warnings'] {
    const warnings: ReadingsAccount['warnings'] = [];
    const warn = (code: ReadWarningCode, message: string) => warnings.push({ code, message });
    /** One warning for all the tables that it applies to, worded from the first. */
    const about = (code: ReadWarningCode, word: (table: Ledger['tables'][number]) => string | false) => {
      const found = this.tables.filter((table) => word(table));
      const places = found.map(({ account }) => placeName(account));
      if (found[0]) warn(code, `${listed(places, 2)}: ${word(found[0])}`);
    };

    for (const rows of this.skipped.values()) warn('ROWS_SKIPPED', describeSkipped(rows));
    const leftOut = this.leftOut.map((place) => `${placeName(place)} (${place.reason})`);
    if (leftOut.length > 0) warn('INPUT_LEFT_OUT', `Left out ${listed(leftOut, 5)}.`);
    about(
      'RSSI_MAGNITUDE',
      ({ account }) =>
        account.rssiFormat === 'magnitude' && 'RSSI is positive, so it is read as a magnitude: 40 is -40 dBm.',
    );
    about('COLUMNS_GUESSED', ({ guessed, account: { distance, rssiColumns } }) => {
      if (!guessed || distance.from !== 'column') return false;
      const columns = `column ${columnName(distance.column)} is the distance and column ${columnName(rssiColumns[0]!)} the RSSI`;
      return `going by the values, ${columns}. If not, give --distance-column and --rssi-column.`;
    });
    about(
      'DISTANCE_CARRIED_DOWN',
      ({ carriedDistances }) =>
        carriedDistances > 0 &&
        `most rows have no distance, so the one above was taken for ${counted(carriedDistances, 'row')}.`,
    );
    about(
      'UNIT_OVERRIDDEN',
      ({ overriddenUnit }) =>
        !!overriddenUnit && `the distances are marked as ${overriddenUnit}, but --distance-unit was followed.`,
    );
    const byName = this.tables.filter(({ account }) => account.distance.from === 'name').length;
    about(
      'MIXED_LAYOUTS',
      ({ account }) =>
        byName > 1 &&
        account.distance.from !== 'name' &&
        account.distance.from !== 'headings' &&
        'it holds its own distances, unlike the others. If it only sums them up, leave it out.',
    );
    return warnings;
  }
}
