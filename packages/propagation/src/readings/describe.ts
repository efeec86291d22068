import type { ReadingsAccount, SkippedRows, SkipReason, TableAccount } from './account';
import { WEAKEST_RSSI_DBM } from './table/numbers';
import { counted } from '../model/wording';
import { columnName, listed, placeName, printable, quoted } from './wording';

const REASONS: Record<SkipReason, string> = {
  'no-distance': 'the distance is missing',
  'distance-not-a-number': 'the distance is not a number',
  'distance-not-positive': 'the distance is not above 0',
  'distance-impossible': 'the distance is not between 1 mm and 1,000 km',
  'no-rssi': 'the RSSI is missing',
  'rssi-not-a-number': 'the RSSI is not a number',
  'rssi-impossible': `the RSSI is not between ${WEAKEST_RSSI_DBM} and 0 dBm`,
  'unknown-outcome': 'the outcome is not ok, ambiguous or lost',
  'cells-out-of-line': 'the cells do not line up with the header',
  summary: 'other rows are summed up',
  'other-measure': 'the label names something other than RSSI',
  'above-header': 'the header has not come yet',
  'repeated-header': 'the header is repeated',
};

export function describeSkipped({ reason, count, examples }: SkippedRows): string {
  const places = examples.map(({ file, sheet, line, text }, at) => {
    // Each example gives only what differs from the one before.
    const before = examples[at - 1];
    const isNewFile = file !== before?.file;
    const isNewSheet = sheet !== undefined && (isNewFile || sheet !== before.sheet);
    return [
      isNewFile && printable(file),
      isNewSheet && `sheet ${quoted(sheet)}`,
      `${sheet === undefined ? 'line' : 'row'} ${line}`,
      text && text !== before?.text && `(${quoted(text)})`,
    ]
      .filter(Boolean)
      .join(' ');
  });
  return `Skipped ${counted(count, 'row')} where ${REASONS[reason]}: ${listed(places, 8, count)}.`;
}

function describeColumns(table: TableAccount): string {
  const { distance, distanceUnits, unitAssumed, distanceScale, rssiColumns, rssiFormat } = table;
  const source = distance.from === 'column' ? `column ${columnName(distance.column)}` : `the ${distance.from}`;
  const scale = distanceScale === 1 ? '' : ` times ${distanceScale}`;
  const unit = `${distanceUnits.join(' and ') || 'm'}${unitAssumed ? ' (assumed)' : ''}`;
  const columns = `column${rssiColumns.length > 1 ? 's' : ''} ${listed(rssiColumns.map(columnName), 4)}`;
  const format = { dbm: 'in dBm', magnitude: 'as a magnitude in -dBm', hex: 'as a hexadecimal magnitude' }[rssiFormat];
  return `distance from ${source}${scale}, in ${unit}; RSSI from ${columns}, ${format}`;
}

function describeGroup(tables: TableAccount[], columns: string): string {
  const sum = (key: 'readings' | 'lost' | 'ambiguous') => tables.reduce((total, table) => total + table[key], 0);
  const others = (['lost', 'ambiguous'] as const).filter(sum).map((key) => `${sum(key).toLocaleString('en')} ${key}`);
  const count = counted(sum('readings'), 'reading') + (others.length > 0 ? ` (and ${others.join(', ')})` : '');
  const [first] = tables as [TableAccount];
  const isOneWorkbook =
    tables.length > 1 && tables.every(({ file, sheet }) => file === first.file && sheet !== undefined);
  const names = tables.map((table) => {
    const name = isOneWorkbook ? quoted(table.sheet!) : placeName(table);
    return table.distance.from === 'name' ? `${name} at ${table.distance.distanceM} m` : name;
  });
  const total = tables.length === 1 ? '' : `${counted(tables.length, first.sheet === undefined ? 'file' : 'sheet')}`;
  const places = total
    ? `${total}${isOneWorkbook ? ` of ${printable(first.file)}` : ''} (${listed(names, 3)})`
    : names[0];
  return `Read ${count} from ${places}: ${columns}.`;
}

/**
 * The account in sentences that are safe to print: which files, columns and units were used.
 * What was skipped or assumed is in `account.warnings`.
 */
export function describeAccount({ tables }: Pick<ReadingsAccount, 'tables'>): string[] {
  const groups = new Map<string, TableAccount[]>();
  for (const table of tables) {
    const columns = describeColumns(table);
    groups
      .set(columns, groups.get(columns) ?? [])
      .get(columns)!
      .push(table);
  }
  return [...groups].map(([columns, group]) => describeGroup(group, columns));
}
