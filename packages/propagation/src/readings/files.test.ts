import type { ReadOptions } from '.';
import { byDistance, CLEAN, readFiles, refusal, SURVEY, warningCodes } from './testing/read';

/** SURVEY as a file for each distance. */
function filesOf(name: (distanceM: string) => string, write: (rssiDbm: number, index: number) => string, header = '') {
  const files = Object.entries(SURVEY).map(([distanceM, readings]) => [
    name(distanceM),
    header + readings.map(write).join('\n'),
  ]);
  return Object.fromEntries(files) as Record<string, string>;
}
const inMetres = (distanceM: string) => `${distanceM}m.txt`;

describe('a file for each distance', () => {
  test.each<[string, Record<string, string>, ReadOptions?]>([
    ['bare numbers', filesOf(inMetres, String)],
    ['a name and a number', filesOf(inMetres, (r) => `Node A: ${r}`)],
    ['numbered nodes', filesOf(inMetres, (r, at) => `Node ${at + 1}: ${r}`)],
    ['a name and a magnitude', filesOf(inMetres, (r) => `Node A:${-r}`)],
    ["a serial monitor's lines", filesOf(inMetres, (r) => `10:00:01.250 -> RSSI = ${r} dBm`, 'Starting...\n')],
    ['decimal commas', filesOf(inMetres, (r) => `${r},0`, 'RSSI\n')],
    ['a counter', filesOf(inMetres, (r, at) => `${at + 1},${r}`)],
    ['a clock and a temperature', filesOf(inMetres, (r, at) => `${900 + at * 7},21.5,${r}`, 'millis,temp,rssi\n')],
    ['a stale title', filesOf(inMetres, (r, at) => `${at + 1},${r}`, 'Taken at a distance of 5 m,RSSI\n')],
    ['other numbers in the name', filesOf((d) => `2024-03-15_run3_${d.replace('.', ',')} metros.csv`, String)],
    ['the distance in the folder', filesOf((d) => `${d} m/node1.txt`, String)],
    ['names in steps', filesOf((d) => `${Number(d) * 2}.log`, String), { distanceFromName: true, distanceScale: 0.5 }],
  ])('%s', async (...[, files, options]) => {
    const result = await readFiles(files, options);
    expect(byDistance(result)).toEqual(SURVEY);
    expect(result.skipped).toEqual([]);
  });

  test('a bare number in a name is a distance only with the flag', async () => {
    const reading = readFiles(filesOf((d) => `${d}.txt`, String));
    await expect(reading).rejects.toMatchObject(refusal('NO_DISTANCE', '--distance-from-name'));
  });

  test('a name with two bare numbers is refused', async () => {
    const reading = readFiles({ 'run3_10.txt': '-45' }, { distanceFromName: true });
    await expect(reading).rejects.toMatchObject(refusal('NO_DISTANCE', 'no other number'));
  });

  test('a column of unnamed numbers competes with the name', async () => {
    const files = filesOf(inMetres, (r, at) => `${900 + at * 7},${r}`);
    await expect(readFiles(files)).rejects.toMatchObject(refusal('AMBIGUOUS_COLUMNS', '--distance-from-name'));
    expect(byDistance(await readFiles(files, { distanceFromName: true }))).toEqual(SURVEY);
  });

  test('"-45,5" alone may be one number or two', async () => {
    const files = { '10m.txt': '-45,5\n-46,5' };
    await expect(readFiles(files)).rejects.toMatchObject(refusal('AMBIGUOUS_NUMBER', '--decimal-mark comma'));
    expect(byDistance(await readFiles(files, { decimalMark: 'comma' }))).toEqual({ 10: [-45.5, -46.5] });
  });
});

test('a distance column wins over a distance in the name', async () => {
  expect(byDistance(await readFiles({ 'up to 200 m.csv': CLEAN }))).toEqual(SURVEY);
});

test('a folder may hold other things, and the account names those that might have been meant', async () => {
  const clutter = { 'README.md': '1,-1', '.hidden.csv': '1,-1', 'notes.txt': 'Dry, 21 degrees', 'site.jpg': '' };
  const result = await readFiles({ ...clutter, 'day 1/survey.CSV': CLEAN });
  expect(byDistance(result)).toEqual(SURVEY);
  expect(result.leftOut.map(({ file }) => file.split(/[\\/]/).at(-1))).toEqual(['site.jpg', 'notes.txt']);
  expect(warningCodes(result)).toEqual(['INPUT_LEFT_OUT']);
});

test('a folder with no usable file gives the cause for each, not only for its notes', async () => {
  const files = { 'about.txt': 'Dry weather', 'survey.csv': 'distance_m,temperature\n2,9\n10,10\n40,11\n' };
  const { message } = await readFiles(files).catch((error) => error);
  expect(message).toMatch(/survey\.csv: no column holds RSSI.* Also tried \S*about\.txt \(/);
});

test('a file given twice is read once', async () => {
  const result = await readFiles({ 'a.csv': CLEAN }, {}, ['a.csv', '.']);
  expect(byDistance(result)).toEqual(SURVEY);
  expect(result.leftOut).toMatchObject([{ reason: expect.stringContaining('twice') }]);
});

test('a table among files for one distance each is pointed out', async () => {
  expect(warningCodes(await readFiles({ ...filesOf(inMetres, String), 'summary.csv': CLEAN }))).toEqual([
    'MIXED_LAYOUTS',
  ]);
});
