import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeAccount, readReadings } from '.';
import { MAX_BYTES } from './limits';
import { byDistance, CLEAN, readFiles, readText, refusal, skippedLines, SURVEY } from './testing/read';

describe('unusable rows', () => {
  test('are skipped, counted and reported with their lines', async () => {
    const bad = [
      '0,-20',
      'far,-70',
      ',-70',
      '5,',
      '5,NaN',
      '5,127',
      '5,0',
      '5,-999',
      '2,5,-38',
      'Mean,-47',
      'distance_m,rssi_dbm',
      '1e9,-90',
    ];
    const result = await readText(CLEAN + bad.join('\n'));
    expect(byDistance(result)).toEqual(SURVEY);
    expect(skippedLines(result)).toEqual({
      'distance-not-positive': [8],
      'distance-not-a-number': [9],
      'no-distance': [10],
      'no-rssi': [11],
      'rssi-not-a-number': [12],
      'rssi-impossible': [13, 14, 15],
      'cells-out-of-line': [16],
      summary: [17],
      'repeated-header': [18],
      'distance-impossible': [19],
    });
    expect(result.warnings[1]).toEqual({
      code: 'ROWS_SKIPPED',
      message: 'Skipped 1 row where the distance is not a number: standard input line 9 ("far").',
    });
  });

  test('keep their line numbers across CRLF, quoted line breaks and any length of file', async () => {
    const plain = '10,-45,x\r\n'.repeat(9000);
    const result = await readText(`distance,rssi,note\r\n${plain}${'10,-45,"a\r\nb"\r\n'.repeat(6000)}${plain}0,-45,x`);
    expect(result.tally.readings).toBe(24_000);
    expect(skippedLines(result)).toEqual({ 'distance-not-positive': [30_002] });
  });

  test('are all counted, though few are listed', async () => {
    const { skipped, warnings } = await readText(CLEAN + '0,-20\n'.repeat(500));
    expect([skipped[0]?.count, skipped[0]?.examples.length]).toEqual([500, 20]);
    expect(warnings[0]?.message).toMatch(/and 492 more\.$/);
  });

  test('include averages under a wide table, with or without a label', async () => {
    const readings = '1,-45,-58\n2,-46,-57\n3,-46,-57\n';
    for (const summary of ['\n,-45.67,-57.33', 'Promedio,-46,-57']) {
      const result = await readText(`n,10 m,40 m\n${readings}${summary}`);
      expect(byDistance(result)).toEqual({ 10: [-45, -46, -46], 40: [-58, -57, -57] });
      expect(result.skipped).toMatchObject([{ reason: 'summary', count: 1 }]);
    }
  });
});

test('the outcome column tells lost and ambiguous packets from readings, and a cut last row is not one', async () => {
  const lines = ['10,-45,ok,t,s', '10,,lost,t,s', '10,,ambiguous,t,s', '20,,lost,t,s', '10,-50,maybe,t,s', '10,-4'];
  const result = await readText(`distance_m,rssi_dbm,outcome,time,source\n${lines.join('\n')}`);
  expect(result.tally.stations()).toEqual([
    { distanceM: 10, rssiDbm: [-45], lost: 1, ambiguous: 1 },
    { distanceM: 20, rssiDbm: [], lost: 1, ambiguous: 0 },
  ]);
  expect(skippedLines(result)).toEqual({ 'unknown-outcome': [6], 'cells-out-of-line': [7] });
  expect(describeAccount(result)).toEqual([
    'Read 1 reading (and 2 lost, 1 ambiguous) from standard input: ' +
      'distance from column 1 "distance_m", in m; RSSI from column 2 "rssi_dbm", in dBm.',
  ]);
});

describe('one clear error', () => {
  test.each<[string, string | Buffer, string]>([
    ['EMPTY_FILE', '', 'empty'],
    ['EMPTY_FILE', '\ufeff \r\n', 'empty'],
    ['NO_READINGS', 'distance_m,rssi_dbm\n', 'a header but no rows'],
    ['NO_READINGS', '10 m,20 m\n', 'a header but no rows'],
    ['NO_READINGS', 'distance,rssi\n0,-40\n', 'the distance is not above 0'],
    ['NO_READINGS', 'distance_m,rssi_dbm,outcome\n10,,lost\n', 'Every packet was lost'],
    ['RADIO_LOG', '01-02-2024 10:00:00.000,1,RECV,7E000688014442002CC4\n', 'xbee-link readings'],
    ['RADIO_LOG', '7E 00 06 88 01 44 42 00 2C C4\n', 'xbee-link readings'],
    ['RADIO_LOG', Buffer.from('7E000688014442002CC4', 'hex'), 'xbee-link readings'],
    ['UNSUPPORTED_FORMAT', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'Save it as xlsx'],
    ['UNSUPPORTED_FORMAT', '{"format": 1, "segments": []}', 'JSON'],
    ['UNCLOSED_QUOTE', `${CLEAN}5,-40,"oops\n6,-41\n`, 'line 8'],
    ['INPUT_TOO_LARGE', '1'.repeat(1_100_000), 'a line of over'],
  ])('%s, case %#', async (code, content, words) => {
    await expect(readText(content)).rejects.toMatchObject(refusal(code, words));
  });

  test.each([
    [{ rows: '9-3' }, 'INVALID_OPTION', '--rows'],
    [{ distanceScale: 0 }, 'INVALID_OPTION', '--distance-scale'],
    [{ distanceUnit: 'cubits' as 'm' }, 'INVALID_OPTION', '--distance-unit'],
    [{ encoding: 'morse' }, 'INVALID_OPTION', '--encoding'],
    [{ rssiColumn: 'signal' }, 'COLUMN_NOT_FOUND', '1 "distance_m", 2 "rssi_dbm"'],
    [{ rssiColumn: 3 }, 'COLUMN_NOT_FOUND', '--rssi-column'],
  ])('for the option %j', async (options, code, words) => {
    await expect(readText(CLEAN, options)).rejects.toMatchObject(refusal(code, words));
  });

  test('for a missing file, and for a folder with no table', async () => {
    await expect(readFiles({}, {}, ['nope.csv'])).rejects.toMatchObject(refusal('FILE_NOT_FOUND', 'nope.csv'));
    await expect(readFiles({ 'site.jpg': 'x' })).rejects.toMatchObject(
      refusal('NO_READINGS', 'a folder that has some'),
    );
  });

  test('for a file past the limit, before any other is read', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'readings-'));
    const [empty, huge] = [join(folder, 'empty.csv'), join(folder, 'huge.csv')];
    for (const file of [empty, huge]) writeFileSync(file, '');
    truncateSync(huge, MAX_BYTES + 1);
    const reading = readReadings([empty, huge]).finally(() => rmSync(folder, { recursive: true }));
    await expect(reading).rejects.toMatchObject(refusal('INPUT_TOO_LARGE', '200 MB'));
  });

  test('for standard input that never ends', async () => {
    const megabyte = Buffer.alloc(1e6);
    async function* endless() {
      for (;;) yield megabyte;
    }
    await expect(readReadings('-', { stdin: endless() })).rejects.toMatchObject({ code: 'INPUT_TOO_LARGE' });
  });
});

test("a user's text cannot drive the terminal", async () => {
  const result = await readText(`distance \x1b]0;x\x07,rssi\n${'10,-45\n'.repeat(9)}\x1b[2J\u202e,-50`);
  const printed = [...describeAccount(result), ...result.warnings.map(({ message }) => message)].join(' ');
  expect(printed).toContain('"distance \\u{1b}]0;x\\u{7}"');
  expect(printed).toContain('"\\u{1b}[2J\\u{202e}"');
});
