import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ReadingsFile } from '.';

const HEADER = 'distance_m,rssi_dbm,outcome,time,source\n';
const FIRST = '2,-38,ok,2026-01-01T10:00:00.000Z,0013A20040A1B2C3\n';
const SECOND = '4,,lost,2026-01-01T10:00:01.000Z,0013A20040A1B2C3\n';

const folder = mkdtempSync(join(tmpdir(), 'readings-file-'));
const path = join(folder, 'readings.csv');
const text = () => readFileSync(path, 'utf8');
afterAll(() => rmSync(folder, { recursive: true }));

test('never replaces a file unasked', () => {
  writeFileSync(path, 'precious');
  expect(() => ReadingsFile.create(path)).toThrow(expect.objectContaining({ code: 'FILE_EXISTS' }));
  expect(() => ReadingsFile.resume(path)).toThrow(expect.objectContaining({ code: 'INVALID_READINGS_FILE' }));
  expect(text()).toBe('precious');
  ReadingsFile.create(path, { overwrite: true });
  expect(text()).toBe(HEADER);
});

test('cut off at any byte, it resumes with every whole row and no part of another', () => {
  const whole = HEADER + FIRST;
  for (let length = 0; length <= whole.length; length++) {
    writeFileSync(path, whole.slice(0, length));
    ReadingsFile.resume(path);
    expect(text()).toBe(length >= whole.length - 1 ? whole : HEADER);
  }
});

test('a file that an editor saved gives the same readings', () => {
  writeFileSync(path, HEADER + FIRST + SECOND);
  const { readings } = ReadingsFile.resume(path);
  writeFileSync(path, `\uFEFF${HEADER}${FIRST},,,,\n${SECOND}`.replaceAll('\n', '\r\n').trimEnd());
  expect(ReadingsFile.resume(path).readings).toEqual(readings);
  expect(readings).toMatchObject([{ distanceM: 2, rssiDbm: -38 }, { outcome: 'lost' }]);
});

test('a last row that was typed by hand, with no line feed, is kept', () => {
  writeFileSync(path, `${HEADER}6,-44,ok,noon,mote`);
  expect(ReadingsFile.resume(path).readings).toMatchObject([{ distanceM: 6, source: 'mote' }]);
});

test('a bad row is named, and the file is left alone', () => {
  writeFileSync(path, `${HEADER}two,-38,ok,,\n${FIRST}`);
  expect(() => ReadingsFile.resume(path)).toThrow(/line 2 is not a reading/);
  expect(text()).toContain('two');
});

test('discarding a station keeps the others, and adding goes on afterwards', () => {
  writeFileSync(path, HEADER + FIRST + SECOND);
  const file = ReadingsFile.resume(path);
  const [first] = file.readings;
  file.discard(2);
  file.add(first!);
  expect([text(), readdirSync(folder)]).toEqual([HEADER + SECOND + FIRST, ['readings.csv']]);
});
