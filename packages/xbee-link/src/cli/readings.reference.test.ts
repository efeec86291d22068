import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runMain } from './testing/run-main';

const data = join(process.env.REFERENCE_DIR, 'data');
const folder = join(data, 'xbee868-xctu/logs');
const logs = readdirSync(folder).sort((a, b) => parseInt(a) - parseInt(b));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

const run = () =>
  runMain(['readings', ...logs.map((name) => join(folder, name)), '--distance-from-name', '--distance-scale', '10']);

test('real XCTU logs give the readings whose line is the reference fit', async () => {
  const expected = JSON.parse(readFileSync(join(data, 'expected.json'), 'utf8')).datasets['xbee868-xctu'].series.all;
  const { stdout, stderr } = await run();
  const rows = stdout
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(','));
  const [x, y] = [rows.map((row) => 10 * Math.log10(Number(row[0]))), rows.map((row) => Number(row[1]))];
  const [meanX, meanY] = [mean(x), mean(y)];
  const b =
    mean(x.map((value, row) => (value - meanX) * (y[row] - meanY))) / mean(x.map((value) => (value - meanX) ** 2));

  expect(stderr).toBe('');
  expect([rows.length, new Set(x).size]).toEqual([expected.n_readings, expected.n_distances]);
  expect(b).toBeCloseTo(expected.all_readings.b, 8);
  expect(meanY - b * meanX).toBeCloseTo(expected.all_readings.a, 7);
});

test('the real-survey example is what the command makes of those logs', async () => {
  const example = readFileSync(join(__dirname, '../../../../examples/real-survey/readings.csv'), 'utf8');
  expect((await run()).stdout).toBe(example);
});
