// How often the method is right, on simulated surveys at the paper's stations. SOAK=full runs ten times as many.
// These call the core of `fit`, without the band and the cross-validation, to keep the run short.
import { presets } from '..';
import { BreakpointSearch } from './breakpoint-search';
import { testBreakpoint } from './breakpoint-test';
import { choose } from './choice';
import { fitLine } from './least-squares';
import { describeSegment, fitTwoSegments } from './segments';
import { pointsOf, summariseStation } from './stations';
import { mean } from './statistics';
import { gaussian, modelOf, survey } from './testing/surveys';

const SCALE = process.env.SOAK === 'full' ? 10 : 1;

function simulate(model, count, analyse) {
  const noise = gaussian(1);
  return Array.from({ length: count * SCALE }, () => {
    const stations = survey(model, noise)
      .stations()
      .map((station) => summariseStation(station, true));
    const points = pointsOf(stations);
    return analyse({ ...points, stations, trimmed: true }, new BreakpointSearch(points.x));
  });
}

function twoSegments(data, search) {
  const { piecewise, continuous, selection } = fitTwoSegments(data, search, null);
  return { piecewise, continuous, selection, chosen: choose(selection).chosen };
}

const shareOf = (items, isCounted) => items.filter(isCounted).length / items.length;

function expectCoverage(intervals, truth) {
  const share = shareOf(intervals, ({ low, high }) => low <= truth && truth <= high);
  expect(share).toBeGreaterThanOrEqual(0.92);
  expect(share).toBeLessThanOrEqual(0.98);
}

function expectLineCovered(segments, { a, b }) {
  expectCoverage(
    segments.map(({ aInterval }) => aInterval),
    a,
  );
  expectCoverage(
    segments.map(({ bInterval }) => bInterval),
    b,
  );
}

function expectFormCovered(fits, { segments: [near, far] }) {
  expectLineCovered(
    fits.map((each) => each.near),
    near,
  );
  expectLineCovered(
    fits.map((each) => each.far),
    far,
  );
  expectCoverage(
    fits.map((each) => each.breakpointIntervalM),
    near.upToM,
  );
}

test('one slope: a break is chosen at most 7 % of the time, intervals cover, and shadowing is told from fading', () => {
  const model = modelOf([null, -30, -2, 1.5, 3]);
  const results = simulate(model, 1000, (data, search) => ({
    single: describeSegment(data, fitLine(data.x, data.y)),
    chosen: choose({ pValue: testBreakpoint(search, data.y).either, stepPValue: 1, givenBreakpointM: null }).chosen,
  }));
  const falseBreaks = shareOf(results, ({ chosen }) => chosen !== 'single');
  expect(falseBreaks).toBeLessThanOrEqual(0.07);
  expect(falseBreaks).toBeGreaterThan(0.03);
  const lines = results.map(({ single }) => single);
  expectLineCovered(lines, model.segments[0]);
  expect(Math.sqrt(mean(lines.map(({ shadowingDb }) => shadowingDb ** 2)))).toBeCloseTo(1.5, 1);
  expect(mean(lines.map(({ fadingDb }) => fadingDb))).toBeCloseTo(3, 1);
});

test("the paper's rural model: a break is chosen at least 95 % of the time, mostly with its step, and intervals cover", () => {
  const results = simulate(presets.rural, 500, twoSegments);
  expect(shareOf(results, ({ chosen }) => chosen !== 'single')).toBeGreaterThanOrEqual(0.95);
  expect(shareOf(results, ({ chosen }) => chosen === 'piecewise')).toBeGreaterThan(0.8);
  expectFormCovered(
    results.map(({ piecewise }) => piecewise),
    presets.rural,
  );
  expectCoverage(
    results.map(({ selection }) => selection.breakpointIntervalM),
    60,
  );
});

test('joined segments: mostly chosen as such, and intervals cover', () => {
  const model = modelOf([47, -36, -0.5, 1.35, 1], [null, -36 + 25 * Math.log10(47), -3, 1.35, 1]);
  const results = simulate(model, 500, twoSegments);
  expect(shareOf(results, ({ chosen }) => chosen === 'continuous')).toBeGreaterThan(0.8);
  expectFormCovered(
    results.map(({ continuous }) => continuous),
    model,
  );
  // Spanning both forms makes this one generous here.
  const holdsJoint = ({
    selection: {
      breakpointIntervalM: { low, high },
    },
  }) => low <= 47 && 47 <= high;
  expect(shareOf(results, holdsJoint)).toBeGreaterThanOrEqual(0.92);
});
