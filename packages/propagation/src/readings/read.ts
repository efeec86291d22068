import { PropagationError } from '../errors';
import { Tally } from '../fit/reading';
import type { ReadingsAccount } from './account';
import { findInputs, type Input } from './inputs';
import { Ledger } from './ledger';
import { ByteBudget } from './limits';
import { distanceOfFile } from './names';
import { holdsNoReadings, noneHoldsReadings } from './no-readings';
import { checkOptions, type ReadOptions } from './options';
import { understandSheets } from './sheet-choice';
import { readTable, understand, type UnderstoodTable } from './table/read-table';
import { TableError } from './table/table';
import { textTable } from './text/text-table';
import { listed, printable } from './wording';

/** The readings, ready for `fit`, and the account of how they were read. */
export interface ReadingsResult extends ReadingsAccount {
  tally: Tally;
}

const ZIP = '504b0304';
/** The container of xls, and of an xlsx that has a password. */
const COMPOUND_FILE = 'd0cf11e0';

async function understandFile(
  input: Input,
  options: ReadOptions,
  budget: ByteBudget,
  ledger: Ledger,
): Promise<UnderstoodTable[]> {
  const bytes = await input.load();
  const place = { file: input.file };
  const signature = bytes.toString('hex', 0, 4);
  if (signature === COMPOUND_FILE) {
    const problem = 'this is an old xls workbook, or one with a password';
    throw new TableError('UNSUPPORTED_FORMAT', place, problem, 'Save it as xlsx, ods or CSV, with no password.');
  }
  if (signature !== ZIP)
    return [understand(textTable(bytes, place, options), distanceOfFile(input.file, options), options)];
  const { workbookTables } = await import('./workbook/workbook');
  return understandSheets(workbookTables(bytes, place, budget), options, ledger);
}

/**
 * Reads RSSI against distance from text files, xlsx and ods workbooks, folders of them, or `-` for standard input.
 * Unusable rows are skipped and accounted for. What is ambiguous is never guessed: the `PropagationError` names the
 * flag that settles it.
 */
export async function readReadings(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<ReadingsResult> {
  checkOptions(options);
  const given = [paths].flat();
  const [tally, ledger, budget] = [new Tally(), new Ledger(), new ByteBudget()];
  const { inputs, leftOut } = await findInputs(given, options, budget);
  for (const place of leftOut) ledger.leaveOut(place, place.reason);

  const failures: TableError[] = [];
  for (const input of inputs) {
    try {
      for (const table of await understandFile(input, options, budget, ledger))
        readTable(table, options, tally, ledger);
    } catch (error) {
      // A folder may also hold notes, but a file that is named for a distance, or given by name, was meant.
      const isNote =
        holdsNoReadings(error) && (error.code !== 'COLUMN_NOT_FOUND' || !distanceOfFile(input.file, options));
      if (!input.inFolder || !isNote) throw error;
      failures.push(error);
      ledger.leaveOut(input, error.problem);
    }
  }

  const account = ledger.close();
  if (tally.readings > 0) return { tally, ...account };
  if (failures.length > 0 && account.tables.length === 0) throw noneHoldsReadings(failures);
  const reasons = account.warnings.filter(({ code }) => code === 'ROWS_SKIPPED').map(({ message }) => message);
  const why =
    account.tables.length === 0
      ? 'Give a CSV, TSV, text, xlsx or ods file, or a folder that has some.'
      : reasons.join(' ') || 'Every packet was lost or ambiguous.';
  throw new PropagationError(
    'NO_READINGS',
    `No usable reading in ${listed(given.map(printable), 3) || 'no file'}. ${why}`,
  );
}
