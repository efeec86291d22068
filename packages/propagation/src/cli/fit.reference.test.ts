import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { codesOf, near } from '../fit/testing/surveys';
import { runJson } from './testing/run';

const data = resolve(process.env.REFERENCE_DIR, 'data');
const { datasets } = JSON.parse(readFileSync(join(data, 'expected.json'), 'utf8'));

/** The main job, with the built commands and a real pipe. */
function fitOfXctuLogs() {
  const pipe = 'xbee-link readings logs/*.log --distance-from-name --distance-scale 10 | propagation fit - --json';
  const env = {
    ...process.env,
    PATH: resolve(__dirname, '../../../../node_modules/.bin') + delimiter + process.env.PATH,
  };
  const options = { cwd: join(data, 'xbee868-xctu'), env, encoding: 'utf8', stdio: 'pipe' };
  return JSON.parse(execFileSync('bash', ['-o', 'pipefail', '-c', pipe], options));
}

const workbook = (column) => [
  join(data, 'lora-outdoor/outdoor_LOS_raw_rssi.ods'),
  '--distance-from-name',
  '--rows',
  '3-102',
  '--rssi-column',
  column,
];
const airtag = (...numbers) => numbers.map((number) => join(data, `ble-airtag/Experiment_${number}.csv`));
const commands = {
  'lora-outdoor/raw-mode-1': workbook('2'),
  'lora-outdoor/raw-mode-5': workbook('3'),
  'lora-outdoor/raw-mode-10': workbook('4'),
  'lora-outdoor/averages-mode-1': [
    join(data, 'lora-outdoor/outdoor_LOS_avg_rssi_dist.txt'),
    '--distance-column',
    '1',
    '--rssi-column',
    '2',
  ],
  'ble-airtag/experiment-1': airtag(1),
  'ble-airtag/experiment-2': airtag(2),
  'ble-airtag/both': airtag(1, 2),
};
const fitOf = (name) => (name === 'xbee868-xctu/all' ? fitOfXctuLogs() : runJson(['fit', ...commands[name]]));

const line = ({ a, b }) => ({ a: near(a), b: near(b) });
const segment = (fit) => ({ ...line(fit), distances: fit.n, sigmaDb: near(fit.sigma), rss: near(fit.rss) });
const everySeries = Object.entries(datasets).flatMap(([set, { series }]) =>
  Object.entries(series).map(([name, expected]) => [`${set}/${name}`, expected]),
);

test.each(everySeries)('%s is reproduced', async (name, expected) => {
  const { all_readings: all, discontinuous, continuous } = expected;
  const result = await fitOf(name);
  expect(result).toMatchObject({
    readings: expected.n_readings,
    distances: expected.n_distances,
    kept: expected.n_kept,
    // The file has 11 significant digits, which is not six decimals of a sum this large.
    allReadings: {
      ...line(all),
      aStandardError: near(all.se_a),
      bStandardError: near(all.se_b),
      sigmaDb: near(all.sigma),
      rss: near(all.rss, 4),
    },
    single: segment(expected.trimmed_means),
    piecewise: {
      breakpointM: discontinuous.last_near_distance_m,
      firstFarM: discontinuous.first_far_distance_m,
      near: segment(discontinuous.near),
      far: segment(discontinuous.far),
      rss: near(discontinuous.rss),
    },
    continuous: {
      breakpointM: near(continuous.breakpoint_m),
      near: line(continuous.near),
      far: line(continuous.far),
      rss: near(continuous.rss),
    },
    stations: expected.per_distance.map((station) => ({
      distanceM: station.distance_m,
      readings: station.n,
      kept: station.n_kept,
      meanDbm: near(station.mean),
      trimmedMeanDbm: near(station.trimmed_mean),
    })),
  });
  const skipped = result.input.skipped.find(({ reason }) => reason === 'distance-not-positive');
  expect(skipped?.count ?? 0).toBe(expected.n_skipped_nonpositive_distance);

  const p = discontinuous.p_value_vs_one_line;
  const standardError = Math.sqrt(p * (1 - p) * (1 / 19_999 + 1 / result.selection.simulations));
  expect(Math.abs(result.piecewise.pValue - p)).toBeLessThan(3.5 * standardError);
});

test('the limits that the data sets are known for are found', async () => {
  expect(codesOf(await fitOf('xbee868-xctu/all'))).toEqual(['RECEIVER_CEILING']);
  expect(codesOf(await fitOf('ble-airtag/both'))).toEqual(['ROWS_SKIPPED', 'RECEIVER_FLOOR']);
});
