import fc from 'fast-check';
import { findBreakpoint } from '..';
import { failure } from './testing/surveys';

const dot = (first, second) => first.reduce((total, value, index) => total + value * second[index], 0);

/** Least squares by projection, which shares nothing with the running sums under test. */
function rssOn([column, ...rest], y) {
  if (!column) return dot(y, y);
  const less = (values, share = dot(values, column) / dot(column, column)) =>
    values.map((value, index) => value - share * column[index]);
  return rssOn(
    rest.map((other) => less(other)),
    less(y),
  );
}

const stations = fc.uniqueArray(fc.tuple(fc.integer({ min: 1, max: 500 }), fc.integer({ min: -95, max: -30 })), {
  selector: ([distanceM]) => distanceM,
  minLength: 6,
  maxLength: 14,
});

test('no split and no knot fits better than the ones found, in any order of stations', () => {
  const property = fc.property(stations, (pairs) => {
    const [distancesM, y] = [pairs.map(([distanceM]) => distanceM), pairs.map(([, rssiDbm]) => rssiDbm)];
    const [x, ones] = [distancesM.map(Math.log10), y.map(() => 1)];
    const hinge = (knot) => x.map((value) => Math.max(0, value - knot));
    const separate = (knot) => rssOn([ones, x, hinge(knot), hinge(knot).map(Math.sign)], y);
    const joined = (knot) => rssOn([ones, x, hinge(knot)], y);
    const allowed = x.toSorted((a, b) => a - b).slice(2, -2);
    const grid = Array.from({ length: 41 }, (_, step) => allowed[0] + ((allowed.at(-1) - allowed[0]) * step) / 40);

    const { piecewise, continuous } = findBreakpoint(distancesM, y);
    expect(piecewise.rss).toBeCloseTo(Math.min(...allowed.slice(0, -1).map(separate)), 6);
    expect(piecewise.rss).toBeCloseTo(separate(Math.log10(piecewise.breakpointM)), 6);
    expect(continuous.rss).toBeCloseTo(joined(Math.log10(continuous.breakpointM)), 6);
    expect(continuous.rss).toBeLessThan(Math.min(...[...allowed, ...grid].map(joined)) + 1e-6);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('too few, repeated or missing values are refused', () => {
  const rssi = [-1, -2, -3, -4, -5, -6];
  expect(() => findBreakpoint([1, 2], [-1, -2])).toThrow(failure('TOO_FEW_DISTANCES'));
  expect(() => findBreakpoint([1, 2, 3, 3, 4, 5], rssi)).toThrow(failure('INVALID_READING', '3 m'));
  expect(() => findBreakpoint([1, 2, 3, 4, 5, 6], rssi.slice(1))).toThrow(failure('INVALID_READING'));
  expect(() => findBreakpoint([1, 2, 3, 4, 5, 0], rssi)).toThrow(failure('INVALID_DISTANCE'));
});
