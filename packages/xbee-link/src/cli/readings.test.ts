import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { framed } from '../frames/testing/wire';
import { distanceFromName } from '../logs/distance-from-name';
import { main } from './main';
import { jsonLines, runMain } from './testing/run-main';

const fixture = (name) => join(__dirname, '../logs/fixtures', name);
const xctuLog = readFileSync(fixture('30m.log'), 'utf8');
const [A, B] = ['0013A20040A1B2C3', '0013A20040000B0B'];

const QUERY = 'SENT 08 01 4442';
const from = (address) => `RECV 90 ${address} 1234 01 41`;
const reply = (statusAndValue) => `RECV 88 01 4442 ${statusAndValue}`;
const logOf = (rows) =>
  rows.map((row, id) => `t,${id},${row.slice(0, 4)},${framed(row.slice(4)).toString('hex')}\n`).join('');

async function read(log, ...options) {
  const { stdout, stderr } = await runMain(['readings', '-', '--json', '--distance', '1', ...options], log);
  return { rows: jsonLines(stdout).map(({ outcome, rssiDbm, source }) => [outcome, rssiDbm, source]), stderr };
}

test('takes remote and local replies, and a failed status is a loss, never -4 dBm', async () => {
  expect(await runMain(['readings', fixture('30m.log'), '--distance-from-name', '--distance-scale', '0.11'])).toEqual({
    exitCode: 0,
    stdout: `distance_m,rssi_dbm,outcome,time,source
3.3,-60,ok,01-15-2026 10:00:01.100,${A}
3.3,,lost,01-15-2026 10:00:06.900,${A}
3.3,-80,ok,01-15-2026 10:00:08.030,${A}
`,
    stderr: '',
  });
});

// Both files were written by the first release. Never change them.
test('a format 1 capture gives the format 1 readings file', async () => {
  const { stdout } = await runMain(['readings', fixture('format-1.capture'), '--distance', '12.5']);
  expect(stdout).toBe(readFileSync(fixture('format-1.readings.csv'), 'utf8'));
});

test.each([
  ['another packet', from(B)],
  ['a transmit status', 'RECV 8B 01 1234 00 00 00'],
  ['a damaged frame', 'RECV 90 00'],
])('a reply that %s overtook is credited to no one', async (_, between) => {
  const { rows } = await read(logOf([from(A), QUERY, between, reply('00 50'), from(A), QUERY, reply('00 51')]));
  expect(rows).toEqual([
    ['ambiguous', null, null],
    ['ok', -81, A],
  ]);
});

test('0 is no reading, and errors, writes and silence give no row', async () => {
  const { rows, stderr } = await read(
    logOf([QUERY, reply('00 00'), QUERY, reply('01 50'), `${QUERY} 00`, reply('00'), QUERY, reply('00 5050'), QUERY]),
  );
  expect(rows).toEqual([['ambiguous', null, null]]);
  expect(stderr).toMatch(/2 DB replies with an error[^]*1 DB query has no reply/);
});

test('warns of several radios, and --source picks one', async () => {
  const log = logOf([from(A), QUERY, reply('00 50'), from(B), QUERY, reply('00 30')]);
  expect((await read(log)).stderr).toContain('of 2 radios');
  expect(await read(log, '--source', B.toLowerCase())).toEqual({ rows: [['ok', -48, B]], stderr: '' });
});

test.each([
  ['CRLF and a mark', `\uFEFF${xctuLog.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${xctuLog}`, 'utf16le')],
  ['semicolons', xctuLog.replaceAll(',', ';')],
  ['quotes and empty cells', xctuLog.replace(/^(.*),(\d),(\w+),(\w+)$/gm, '"$1","$2","$3","$4",,')],
])('a log saved with %s reads the same', async (_, saved) => {
  expect(await runMain(['readings', '-'], saved)).toEqual(await runMain(['readings', '-'], xctuLog));
});

test('damage is left out and reported, and a time cannot become a formula', async () => {
  const log = xctuLog.replace('3C54', '3D54').replace('444204D5', 'oops').replace('01-15-2026 10:00:08.030', '=1+1');
  const { stdout, stderr } = await runMain(['readings', '-'], log);
  expect(stdout.split('\n').slice(1)).toEqual([`,-80,ok,'=1+1,${A}`, '']);
  expect(stderr).toMatch(/skipped line 6[^]*1 stretch of damaged bytes[^]*no distance/);
});

test('prints nothing if a later log fails, or if there is no reading', async () => {
  expect(await runMain(['readings', fixture('30m.log'), fixture('none.log')])).toMatchObject({
    exitCode: 1,
    stdout: '',
  });
  expect(await runMain(['readings', '-'], logOf([from(A)]))).toEqual({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringContaining('no DB replies'),
  });
});

test.each([
  ['site3/15.log', 15],
  ['2.5', 2.5],
  ['run2_12,5m.log', 12.5],
  ['2026-01-15 40 metres.txt', 40],
  ['100ft.log', 30.48],
])('the name %s gives %d m', (name, metres) => {
  expect(distanceFromName(name)).toBeCloseTo(metres, 9);
});

test.each(['field.log', 'run2_30.log', '1,000m.log', '-'])('the name %s gives no distance', (name) => {
  expect(() => distanceFromName(name)).toThrow(expect.objectContaining({ code: 'NO_DISTANCE' }));
});

test('Ctrl-C stops the reading of a long log', async () => {
  const stop = new AbortController();
  const log = `not a record\n${logOf([reply('00 50')]).repeat(10_000)}`;
  // The note about the first line comes once the whole input has been taken.
  const stderr = { write: () => stop.abort() };
  const stdout = { write: jest.fn() };
  expect(await main(['readings', '-'], { stdin: Readable.from([log]), stdout, stderr, signal: stop.signal })).toBe(130);
  expect(stdout.write).not.toHaveBeenCalled();
});
