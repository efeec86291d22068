import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readReadings, type ReadOptions } from '.';
import { refusal } from './testing/read';

const data = (path: string) => join(process.env.REFERENCE_DIR ?? '', 'data', path);
const { datasets } = JSON.parse(readFileSync(data('expected.json'), 'utf8'));
const WORKBOOK = 'lora-outdoor/outdoor_LOS_raw_rssi.ods';
const AVERAGES = 'lora-outdoor/outdoor_LOS_avg_rssi_dist.txt';

test.each<[string, string, string[], ReadOptions]>([
  ['lora-outdoor', 'raw-mode-1', [WORKBOOK], { rssiColumn: 'Modo 1' }],
  ['lora-outdoor', 'raw-mode-5', [WORKBOOK], { rssiColumn: 'modo 5', distanceFromName: true }],
  ['lora-outdoor', 'raw-mode-10', [WORKBOOK], { rssiColumn: '4', distanceFromName: true, rows: '3-102' }],
  ['lora-outdoor', 'raw-mode-1', [WORKBOOK], { rssiColumn: 2, sheets: '1-12' }],
  ['lora-outdoor', 'raw-mode-5', [WORKBOOK], { rssiColumn: 'Modo 5', sheets: '*metri,250 m', rows: '3-102' }],
  ['lora-outdoor', 'averages-mode-1', [AVERAGES], { rssiColumn: '2' }],
  ['lora-outdoor', 'averages-mode-1', [AVERAGES], { distanceColumn: '1', rssiColumn: '2' }],
  ['ble-airtag', 'experiment-1', ['ble-airtag/Experiment_1.csv'], {}],
  ['ble-airtag', 'experiment-2', ['ble-airtag/Experiment_2.csv'], {}],
  ['ble-airtag', 'both', ['ble-airtag'], {}],
])('%s / %s from %j with %j', async (set, series, paths, options) => {
  const expected = datasets[set].series[series];
  const { tally, skipped } = await readReadings(paths.map(data), options);
  expect(tally.readings).toBe(expected.n_readings);
  const atZero = skipped.find(({ reason }) => reason === 'distance-not-positive')?.count ?? 0;
  expect(atZero).toBe(expected.n_skipped_nonpositive_distance);
  const stations = tally.stations().map(({ distanceM, rssiDbm }) => ({
    distance_m: distanceM,
    n: rssiDbm.length,
    mean: expect.closeTo(rssiDbm.reduce((sum, value) => sum + value) / rssiDbm.length, 6),
  }));
  expect(expected.per_distance).toMatchObject(stations);
});

test.each<[string, ReadOptions]>([
  [WORKBOOK, {}],
  [WORKBOOK, { distanceFromName: true }],
  [WORKBOOK, { distanceFromName: true, rows: '3-102' }],
  [AVERAGES, {}],
])('%s with %j has several modes, so it asks for the column', async (path, options) => {
  await expect(readReadings(data(path), options)).rejects.toMatchObject(refusal('AMBIGUOUS_COLUMNS', '--rssi-column'));
});

// This package never decodes frames: that series reaches it as the CSV of `xbee-link readings`.
test.each(['xbee868-xctu/logs/1.log', 'xbee868-xctu/logs'])('%s is pointed to xbee-link', async (path) => {
  await expect(readReadings(data(path))).rejects.toMatchObject(refusal('RADIO_LOG', 'xbee-link readings'));
});
