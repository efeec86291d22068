import { failure, near } from '../fit/testing/surveys';
import { linkBudgetDb, paper, predict, presets } from '..';
import { freeSpaceLossDb, twoRayLossDb } from './physical';
import { fixed, percent } from './wording';

test.each([
  ['rural', [-37.947, -41.48, -45.414, -50.436, -56.271, -65.661]],
  ['suburban', [-37.392, -40.925, -44.859, -50.398, -56.233, -65.623]],
  ['suburban-corrected', [-38.502, -42.035, -45.968, -50.398, -56.233, -65.623]],
  ['suburban-measured', [-39.12, -42.207, -45.643, -49.156, -55.833, -66.578]],
])('%s gives the published curve to 0.001 dB, with 60 m on the near side', (name, expected) => {
  const rssi = [2, 10, 60, 65, 100, 200].map((distanceM) => predict(presets[name], distanceM).rssiDbm);
  expect(rssi).toEqual(expected.map((value) => near(value, 3)));
});

test('only distances outside 2 to 200 m are flagged', () => {
  const flags = [1.99, 2, 200, 200.01].map((distanceM) => predict(presets.rural, distanceM).extrapolated);
  expect(flags).toEqual([true, false, false, true]);
});

test('path loss is the link budget minus the RSSI, and unknown without a budget', () => {
  expect(linkBudgetDb(paper.linkBudget)).toBeCloseTo(24.4, 9);
  expect(predict(presets.rural, 10).pathLossDb).toBeCloseTo(65.88, 9);
  expect(predict({ ...presets.rural, linkBudget: null }, 10).pathLossDb).toBeNull();
});

test("each preset's scatter is its site's published error, with 1 dB of fading", () => {
  const variances = (name) => presets[name].segments.map(({ shadowingDb }) => shadowingDb ** 2);
  expect(variances('rural')).toEqual([near(1.8281), near(1.6782)]);
  expect(variances('suburban')).toEqual([near(1.3338), near(1.7306)]);
  expect(predict(presets.rural, 10).sigmaDb).toBeCloseTo(Math.sqrt(2.8281), 9);
});

test('the paper has 49 stations, 21 of them near', () => {
  expect([paper.stationsM.length, paper.stationsM.indexOf(60) + 1]).toEqual([49, 21]);
});

test('one user cannot change a preset for the others', () => {
  expect(() => (presets.rural.segments[0].a = 0)).toThrow(/read only/);
});

test.each([0, -1, NaN, Infinity])('a distance of %s is refused', (distanceM) => {
  expect(() => predict(presets.rural, distanceM)).toThrow(failure('INVALID_DISTANCE'));
});

test('free space loses 32.45 dB over 1 km at 1 MHz, and two-ray ground 40 dB a decade past its crossover', () => {
  expect(freeSpaceLossDb(1000, 1)).toBeCloseTo(32.45, 2);
  expect(twoRayLossDb(50, 2400, 1, 1)).toBe(freeSpaceLossDb(50, 2400));
  expect(twoRayLossDb(10_000, 2400, 2, 5)).toBeCloseTo(140, 9);
});

test('wording keeps the nines of a reliability and prints no negative zero', () => {
  expect([0.5, 0.99, 0.9994, 0.99999, 1].map(percent)).toEqual([
    '50 %',
    '99 %',
    '99.94 %',
    '99.999 %',
    'over 99.9999 %',
  ]);
  expect([fixed(-0.001, 2), fixed(-0.01, 2)]).toEqual(['0.00', '-0.01']);
});
