import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { describeAccount, type ReadOptions } from '.';
import { PropagationError } from '../errors';
import { byDistance, CLEAN, readText } from './testing/read';

const settings = { seed: 5, numRuns: process.env.SOAK === 'full' ? 50_000 : 1000 };
const TIME_LIMIT_MS = 1_800_000;
const WORKBOOKS = ['long-openpyxl.xlsx', 'wide-xlsxwriter.xlsx', 'sheets-odfpy.ods'].map((name) =>
  readFileSync(join(__dirname, 'fixtures', name)),
);
const TOKENS = [
  ...['distance', 'rssi', 'outcome', 'lost', 'ok', 'mean', 'RSSI 1', 'RSSI 2', 'Node A:', 'dBm', 'ft', '(m)', '10 m'],
  ...['0', '1', '2', '40', '-45', '-46.5', '−7', '1.200', '1,5', '2A', '0x28', '1e999', 'NaN', '__proto__'],
  ...['', ' ', '"', '""', '=', '#', '\r', '\0', '\x1b[2J', '\u202e', '\ufeff'],
];

const someOptions = fc.oneof(
  fc.constant({}),
  fc.record(
    {
      distanceColumn: fc.constantFrom<string | number>(1, '2', 'distance', '', '1-2'),
      rssiColumn: fc.constantFrom<string | number>(2, '1-3', 'rssi', '3-1', 0),
      distanceScale: fc.constantFrom(10, 1e-300, 1e300),
      rows: fc.constantFrom('2-', '-3', '4-4'),
      sheets: fc.constantFrom('*', '1', '2-9', ''),
      layout: fc.constantFrom('long', 'wide'),
      rssiFormat: fc.constantFrom('hex', 'magnitude'),
      separator: fc.constantFrom('comma', 'space', 'colon'),
    },
    { requiredKeys: [] },
  ),
) as fc.Arbitrary<ReadOptions>;

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.oneof(fc.constantFrom(...TOKENS), fc.string())), {
  minLength: 1,
  maxLength: 4,
});

function damaged(bytes: Uint8Array, changes: [number, number, string][]): Uint8Array {
  return changes.reduce((before, [place, cut, text]) => {
    const at = place % (before.length + 1);
    return Buffer.concat([before.subarray(0, at), Buffer.from(text), before.subarray(at + cut)]);
  }, bytes);
}

async function expectResultOrCodedError(content: string | Uint8Array, options: ReadOptions): Promise<void> {
  const result = await readText(content, options).catch((error: unknown) => {
    if (error instanceof PropagationError) return error;
    throw error;
  });
  if (result instanceof PropagationError) return expect(result.message).not.toMatch(/[\p{Cc}\u202e]|undefined/u);
  const printed = [...describeAccount(result), ...result.warnings.map(({ message }) => message)];
  expect(printed.join(' ')).not.toMatch(/[\p{Cc}\u202e]|undefined/u);
  expect(result.tables.reduce((sum, { readings }) => sum + readings, 0)).toBe(result.tally.readings);
  for (const { distanceM, rssiDbm } of result.tally.stations()) {
    expect(distanceM > 0 && distanceM <= 1e6 && rssiDbm.every((value) => value < 0 && value >= -150)).toBe(true);
  }
}

const tables = fc
  .tuple(
    fc.array(fc.array(fc.constantFrom(...TOKENS), { maxLength: 4 }), { maxLength: 8 }),
    fc.constantFrom(',', ';', '\t', ' '),
  )
  .map(([rows, separator]) => rows.map((cells) => cells.join(separator)).join('\n'));

const damagedParts = fc.tuple(fc.constantFrom(...WORKBOOKS), fc.nat(), edits).map(([zip, pick, changes]) => {
  const parts = unzipSync(zip);
  const names = Object.keys(parts).filter((name) => /sheet|workbook|content|strings/i.test(name));
  const name = names[pick % names.length]!;
  return zipSync({ ...parts, [name]: damaged(parts[name]!, changes) }, { level: 0 });
});

test.each<[string, fc.Arbitrary<string | Uint8Array>]>([
  ['random bytes', fc.uint8Array({ maxLength: 300 })],
  ['random tables', tables],
  ['a damaged CSV', edits.map((changes) => damaged(Buffer.from(CLEAN), changes))],
  ['a damaged zip', fc.tuple(fc.constantFrom(...WORKBOOKS), edits).map(([zip, changes]) => damaged(zip, changes))],
  ['damaged XML in a workbook', damagedParts],
])(
  '%s: a result or a coded error',
  (_, contents) => fc.assert(fc.asyncProperty(contents, someOptions, expectResultOrCodedError), settings),
  TIME_LIMIT_MS,
);

test(
  'any survey, in any mix of habits, is read exactly',
  () => {
    const readings = fc.array(
      fc.tuple(fc.integer({ min: 1, max: 9999 }), fc.integer({ min: 20, max: 110 }), fc.string()),
      { minLength: 2 },
    );
    const habits = fc.record({
      separator: fc.constantFrom(',', ';', '\t', '|'),
      mark: fc.constantFrom('.', ','),
      sign: fc.constantFrom('-', '−', ''),
      unit: fc.constantFrom('', ' dBm'),
      title: fc.constantFrom('', 'RSSI survey, day 2\n\n'),
      lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
      encoding: fc.constantFrom<BufferEncoding>('utf8', 'utf16le'),
    });
    const property = fc.asyncProperty(
      readings,
      habits,
      async (survey, { separator, mark, sign, unit, title, lineEnd, encoding }) => {
        const quote = (cell: string) =>
          cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
        const expected: Record<number, number[]> = {};
        const rows = survey.map(([decimetres, magnitude, note]) => {
          (expected[decimetres / 10] ??= []).push(-magnitude);
          return [String(decimetres / 10).replace('.', mark), sign + magnitude + unit, note];
        });
        const text =
          title + [['Distancia', 'RSSI', 'Nota'], ...rows].map((cells) => cells.map(quote).join(separator)).join('\n');
        expect(byDistance(await readText(Buffer.from(`\ufeff${text.replaceAll('\n', lineEnd)}`, encoding)))).toEqual(
          expected,
        );
      },
    );
    return fc.assert(property, settings);
  },
  TIME_LIMIT_MS,
);
