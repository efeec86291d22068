import { TableError } from './table/table';
import { listed, placeName, quoted } from './wording';

/** Errors that mean "the readings are not here", not "the readings here are unclear". The most telling is first. */
const NOTHING_HERE = [
  'COLUMN_NOT_FOUND',
  'NO_DISTANCE',
  'NO_RSSI_COLUMN',
  'NO_READINGS',
  'UNSUPPORTED_FORMAT',
  'EMPTY_FILE',
];

export function holdsNoReadings(error: unknown): error is TableError {
  return error instanceof TableError && NOTHING_HERE.includes(error.code);
}

/** One error for several sheets or files with no readings. Any of them may be the one that was meant, so it names all. */
export function noneHoldsReadings(failures: readonly TableError[]): TableError {
  const [first, ...others] = [...failures].sort((a, b) => NOTHING_HERE.indexOf(a.code) - NOTHING_HERE.indexOf(b.code));
  const { code, place, problem, advice } = first!;
  if (others.length === 0) return first!;
  const causes = others.map(({ place: other, problem }) => {
    const isSameBook = other.file === place.file && other.sheet !== undefined;
    return `${isSameBook ? `sheet ${quoted(other.sheet!)}` : placeName(other)} (${problem})`;
  });
  return new TableError(code, place, problem, `${advice} Also tried ${listed(causes, 5)}.`);
}
