import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { readReadings } from '..';
import { byDistance, readText, refusal, skippedLines, SURVEY } from '../testing/read';

const fixture = (name: string) => join(__dirname, '../fixtures', name);
const ods = (rows: string) => zipSync({ 'content.xml': strToU8(`<table name="10 m">${rows}</table>`) });
const repeated = (rows: number, columns: number) =>
  ods(
    `<table-row number-rows-repeated="${rows}">` +
      `<table-cell value-type="float" value="-45" number-columns-repeated="${columns}"/></table-row>`,
  );

test("openpyxl's workbook: notes and a hidden sheet are left out, and a date is no distance", async () => {
  const result = await readReadings(fixture('long-openpyxl.xlsx'));
  expect(byDistance(result)).toEqual(SURVEY);
  expect(result.tables).toMatchObject([{ sheet: 'Datos', headerLine: 4, rssiColumns: [{ number: 4 }] }]);
  expect(result.leftOut.map(({ sheet }) => sheet)).toEqual(['Old', 'Notes']);
  expect(skippedLines(result)).toEqual({ 'distance-not-a-number': [11] });
});

test("odfpy's workbook: a sheet for each distance, without the formulas under it or the summary sheet", async () => {
  const result = await readReadings(fixture('sheets-odfpy.ods'));
  expect(byDistance(result)).toEqual(SURVEY);
  expect(result.leftOut).toMatchObject([{ sheet: 'Resumo' }]);
  expect(skippedLines(result)).toEqual({ summary: [7, 7, 7] });
});

describe("XlsxWriter's workbook of two sites", () => {
  const file = fixture('wide-xlsxwriter.xlsx');

  test('is not pooled unless that is asked for', async () => {
    await expect(readReadings(file)).rejects.toMatchObject(refusal('AMBIGUOUS_SHEETS', '--sheets'));
    expect((await readReadings(file, { sheets: '*' })).tally.readings).toBe(12);
    expect((await readReadings(file, { sheets: 'Rural, Urban' })).tally.readings).toBe(12);
  });

  test.each(['rural', '1', 'R*l'])('gives the sheet %j', async (sheets) => {
    expect(byDistance(await readReadings(file, { sheets }))).toEqual(SURVEY);
  });

  test('lists its sheets when one is not found', async () => {
    await expect(readReadings(file, { sheets: 'Town' })).rejects.toMatchObject(
      refusal('SHEET_NOT_FOUND', '"Rural", "Urban"'),
    );
  });

  test('cut short, is called damaged', async () => {
    await expect(readText(readFileSync(file).subarray(0, 3000))).rejects.toMatchObject({ code: 'DAMAGED_WORKBOOK' });
  });
});

test('a workbook with no usable sheet gives the cause for each, not only for its notes', async () => {
  const cell = (text: string) => `<table-cell value-type="string"><p>${text}</p></table-cell>`;
  const row = (cells: string) => `<table-row>${cells.split(',').map(cell).join('')}</table-row>`;
  const sheet = (name: string, ...rows: string[]) => `<table name="${name}">${rows.map(row).join('')}</table>`;
  const sheets = sheet('Notes', 'Dry weather,21') + sheet('Survey', 'distance_m,temperature', '2,9', '10,10', '40,11');
  const { message } = await readText(zipSync({ 'content.xml': strToU8(`<book>${sheets}</book>`) })).catch((e) => e);
  expect(message).toContain('sheet "Notes": no column holds the distance');
  expect(message).toContain('sheet "Survey" (no column holds RSSI)');
});

test('repeated cells and rows count as often as they are repeated', async () => {
  expect((await readText(repeated(3, 2), { rssiColumn: '1-2' })).tally.readings).toBe(6);
});

test.each([
  [1e9, 1],
  [1, 1e9],
])('a cell repeated over %d rows and %d columns is refused', async (rows, columns) => {
  await expect(readText(repeated(rows, columns))).rejects.toMatchObject(refusal('INPUT_TOO_LARGE', 'million cells'));
});

test('a workbook that would unzip past the limit is refused without unzipping it', async () => {
  const zip = Buffer.from(zipSync({ 'content.xml': new Uint8Array(1000) }, { level: 0 }));
  // The unzipped size, in the part's entry in the central directory.
  zip.writeUInt32LE(3e9, zip.indexOf('PK\x01\x02') + 24);
  await expect(readText(zip)).rejects.toMatchObject(refusal('INPUT_TOO_LARGE', 'once unzipped'));
});

test('another zip file is named as one', async () => {
  await expect(readText(zipSync({ 'a.csv': strToU8('1,-1') }))).rejects.toMatchObject(
    refusal('UNSUPPORTED_FORMAT', 'Unzip'),
  );
});
