import fc from 'fast-check';
import { fit, modelFromFit, paper, parseModel, presets, rssiAt, Tally } from '..';
import { codesOf, failure, gaussian, near, nonFinite, readingsOf, survey } from './testing/surveys';

const interval = (low, high) => ({ low: near(low, 5), high: near(high, 5) });
const line = (a, b, digits = 6) => ({ a: near(a, digits), b: near(b, digits) });
const exactly = (model) => readingsOf(paper.stationsM, (distanceM) => rssiAt(model, distanceM));

describe('ten stations, against R 4.2: lm, confint, hatvalues, predict, anova and segmented', () => {
  const rssi = [-38.1, -40.2, -40.3, -42.9, -42.6, -50.8, -55.1, -60.4, -63.9, -71.2];
  const readings = readingsOf([2, 4, 8, 12, 20, 30, 45, 60, 90, 140], (_, index) => rssi[index]);
  const result = fit(readings);

  test('one line, its intervals and its leave-one-out error', () => {
    expect(result.single).toMatchObject({
      ...line(-26.76360548088, -1.80264870497),
      aInterval: interval(-35.1811173978, -18.34609356396),
      bInterval: interval(-2.38873024348, -1.21656716646),
      rss: near(166.203048352),
      crossValidatedRmseDb: near(5.51452907602),
    });
  });

  test('the linear and quadratic forms', () => {
    expect(result.forms.whole).toMatchObject({
      logarithmic: { mse: near(16.6203048352) },
      linear: { ...line(-40.260297646554, -0.250357721495), mse: near(8.557395163939) },
      quadratic: {
        ...line(0.00149967669412, -0.44949568074846, 10),
        c: near(-37.3025507032),
        mse: near(1.88727066228),
      },
    });
  });

  test('joined segments that meet between two stations', () => {
    expect(result.continuous).toMatchObject({
      breakpointM: near(19.4228548, 4),
      rss: near(7.24571274133),
      near: { b: near(-0.5304396593) },
      far: { b: near(-3.244382832) },
    });
  });

  test('a given breakpoint is used as it is, with the textbook intervals', () => {
    const given = fit(readings, { breakpointM: 25 });
    expect(given).toMatchObject({
      chosen: 'piecewise',
      piecewise: {
        breakpointM: 20,
        breakpointIntervalM: null,
        rss: near(4.53265378),
        near: { bInterval: interval(-0.797715313406, -0.136185240464) },
        far: { aInterval: interval(-16.02110838346, 4.38294699186) },
      },
      continuous: { breakpointM: 25 },
    });
    expect(modelFromFit(given).segments[0].upToM).toBe(25);
  });
});

test('with a given breakpoint, the simulated p-value is that of the F test', () => {
  const result = fit(
    readingsOf(
      paper.stationsM,
      (
        (noise) => (distanceM) =>
          -40 - 20 * Math.log10(distanceM) + noise()
      )(gaussian(1)),
    ),
    { breakpointM: 60 },
  );
  // With 2 and m degrees of freedom, the tail of F is the ratio of the errors to the power m / 2.
  const exact = (result.piecewise.rss / result.single.rss) ** (45 / 2);
  expect(Math.abs(result.piecewise.pValue - exact)).toBeLessThan(0.02);
});

test('the band of one line is the textbook confidence band', () => {
  // x = 0, 10, 20; residuals 1, -2, 1; t(1) = 12.7062; leverage 5/6 at an end.
  const { band } = fit(readingsOf([1, 10, 100], (_, index) => [-39, -62, -79][index]));
  expect(band.at(-1)).toMatchObject({
    distanceM: 100,
    rssiDbm: near(-80),
    highDbm: near(-80 + 12.7062047 * Math.sqrt(5), 5),
  });
});

test.each([
  ['rural', [-23.182, -1.6696], [-36.2, -0.5208], [7.342, -3.176]],
  ['suburban-measured', [-24.13, -1.6293], [-37.648, -0.4517], [17.408, -3.657]],
])('%s without noise gives the known lines, exact and in whole dB', (name, whole, nearLine, farLine) => {
  const exact = fit(exactly(presets[name]));
  expect(exact).toMatchObject({ chosen: 'piecewise', single: line(...whole, 3), warnings: [] });
  expect(modelFromFit(exact).segments).toMatchObject(
    presets[name].segments.map(({ upToM, a, b }) => ({ upToM, ...line(a, b) })),
  );
  const rounded = fit(survey(presets[name], () => 0));
  expect(rounded.chosen).toBe('piecewise');
  expect(rounded.piecewise).toMatchObject({
    breakpointM: 60,
    firstFarM: 65,
    near: line(...nearLine, 3),
    far: line(...farLine, 3),
  });
});

test('rounding error is no evidence: an exact line stays one line, and an exact bend has no step', () => {
  expect(fit(readingsOf(paper.stationsM, (d) => -31.7 - 23 * Math.log10(d)))).toMatchObject({
    chosen: 'single',
    selection: { pValue: 1 },
  });
  const bent = fit(readingsOf(paper.stationsM, (d) => -40 - 20 * Math.log10(d) - 20 * Math.max(0, Math.log10(d / 47))));
  expect(bent).toMatchObject({ chosen: 'continuous', continuous: { breakpointM: near(47), far: { b: near(-4) } } });
});

describe('trimming', () => {
  const stationOf = (values, options) =>
    fit(
      readingsOf([1, 2, 3], () => values),
      options,
    ).stations[0];

  test.each([
    [[-40, -41, -42], 3, -41],
    [[-40.1, -40.2, -40.3], 3, -40.2],
    [[-40, -40, -40, -60], 3, -40],
    [[-40], 1, -40],
  ])('of %j keeps %d, bounds included', (values, kept, meanDbm) => {
    expect(stationOf(values)).toMatchObject({ readings: values.length, kept, trimmedMeanDbm: near(meanDbm) });
  });

  test('can be turned off', () => {
    expect(stationOf([-40, -40, -40, -60], { trim: false })).toMatchObject({ kept: 4, trimmedMeanDbm: -45, sdDb: 10 });
  });
});

test('lost and ambiguous packets are counted and never fitted', () => {
  const good = readingsOf([1, 10, 100], (_, index) => -40 - 20 * index);
  const others = [
    { distanceM: 10, rssiDbm: -5, outcome: 'ambiguous' },
    { distanceM: 300, rssiDbm: null },
  ];
  expect(fit([...good, ...others])).toMatchObject({
    readings: 3,
    distances: 3,
    lost: 1,
    ambiguous: 1,
    single: { ...line(-40, -2), fadingDb: null },
    piecewise: null,
    measuredRangeM: { min: 1, max: 100 },
    silentStations: [{ distanceM: 300, lost: 1, ambiguous: 0 }],
  });
});

test('the same readings give the same fit, whatever was fitted before', () => {
  const first = fit(survey(presets.rural, gaussian(1)));
  fit(survey(presets.rural, gaussian(2)), { breakpointM: 100 });
  expect(JSON.parse(JSON.stringify(fit(survey(presets.rural, gaussian(1)))))).toEqual(first);
});

test('the band holds the fit, and the profile holds the best of each form', () => {
  const { band, profile, piecewise, continuous } = fit(survey(presets.rural, gaussian(1)));
  expect(
    band.filter(({ lowDbm, rssiDbm, highDbm }) => !(lowDbm <= rssiDbm && rssiDbm <= highDbm && lowDbm < highDbm)),
  ).toEqual([]);
  expect(Math.min(...profile.map((point) => point.piecewiseRss ?? Infinity))).toBeCloseTo(piecewise.rss, 8);
  expect(Math.min(...profile.map((point) => point.continuousRss))).toBeCloseTo(continuous.rss, 8);
});

test('stations a millimetre apart, 100 km away, lose no precision', () => {
  const distancesM = Array.from({ length: 12 }, (_, index) => 100_000 + index / 1000);
  const result = fit(readingsOf(distancesM, (_, index) => -90 - 0.5 * index - (index > 6 ? 9 : 0)));
  expect(result.piecewise).toMatchObject({ breakpointM: 100_000.006, stepDb: near(-9, 3), rss: near(0) });
  expect(result.forms.near.quadratic.mse).toBeCloseTo(0, 9);
});

test('distances that differ by rounding alone are one station', () => {
  expect(Tally.from(readingsOf([0.3, 0.1 * 3], () => -40)).stations()).toMatchObject([
    { distanceM: 0.3, rssiDbm: [-40, -40] },
  ]);
});

test('past 100,000 distances they are rounded, and no reading is lost', () => {
  const tally = new Tally();
  for (let i = 0; i <= 100_010; i++) tally.add(100 + i / 10_000, -60 - (i % 3));
  const result = fit(tally);
  expect(result).toMatchObject({
    readings: 100_011,
    distances: 101,
    allReadings: { sigmaDb: near(Math.sqrt(2 / 3), 3) },
  });
  expect(codesOf(result)).toContain('DISTANCES_ROUNDED');
});

test('what cannot be fitted is refused with its cause', () => {
  expect(() => fit([])).toThrow(failure('TOO_FEW_DISTANCES', 'no reading'));
  expect(() => fit(readingsOf([5, 10], () => [-40, -41]))).toThrow(
    failure('TOO_FEW_DISTANCES', '2 distances (5, 10 m)'),
  );
  expect(() => fit([{ distanceM: 0, rssiDbm: -40 }])).toThrow(failure('INVALID_DISTANCE'));
  expect(() => fit([{ distanceM: 1, rssiDbm: NaN }])).toThrow(failure('INVALID_READING'));
  expect(() => fit(exactly(presets.rural), { breakpointM: 4 })).toThrow(failure('INVALID_BREAKPOINT', '2 near'));
  expect(() => modelFromFit(fit(readingsOf([1, 2, 3], () => -40)), { form: 'piecewise' })).toThrow(
    failure('TOO_FEW_DISTANCES'),
  );
});

test('any survey gives finite figures and a model that opens', () => {
  const distances = fc.uniqueArray(
    fc.integer({ min: 1, max: 3000 }).map((dm) => dm / 10),
    { minLength: 3, maxLength: 9 },
  );
  const values = fc.array(fc.array(fc.constantFrom(-40, -40, -41, -95), { minLength: 1, maxLength: 3 }), {
    minLength: 1,
    maxLength: 9,
  });
  const property = fc.property(distances, values, (distancesM, rssi) => {
    const result = fit(readingsOf(distancesM, (_, index) => rssi[index % rssi.length]));
    expect(nonFinite(result)).toEqual([]);
    expect(JSON.stringify(result)).not.toMatch(/NaN|Infinity/);
    expect(parseModel(modelFromFit(result))).toEqual(modelFromFit(result));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('noisy lone readings at one end are not taken for a break', () => {
  const noise = gaussian(1);
  const distancesM = [5, 10, 15, 20, 30, 40, 60, 80, 100, 120];
  const unevenSurvey = () =>
    readingsOf(distancesM, (d) =>
      Array.from({ length: d > 60 ? 1 : 30 }, () => -40 - 20 * Math.log10(d) + 4 * noise()),
    );
  const results = Array.from({ length: 100 }, () => fit(unevenSurvey()));
  // The p-value for equal noise is fooled, which shows that these surveys are a hard case.
  expect(results.filter(({ piecewise }) => piecewise.pValue <= 0.05).length).toBeGreaterThan(14);
  expect(results.filter(({ chosen }) => chosen !== 'single').length).toBeLessThanOrEqual(12);
});
