import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import { rssiAt, segmentAt } from '../../model/model';
import { paper } from '../../model/paper';
import { Tally } from '../reading';

const { sqrt, log, cos, round, PI } = Math;

/** Another generator and another transform than the ones that `fit` simulates with. */
export function gaussian(seed) {
  const generator = mersenne(seed);
  return () => sqrt(-2 * log(1 - uniformFloat64(generator))) * cos(2 * PI * uniformFloat64(generator));
}

/** A survey of a model: shadowing once a station, fading once a packet, whole dB. */
export function survey(model, noise, stationsM = paper.stationsM, readings = 8) {
  const tally = new Tally();
  for (const distanceM of stationsM) {
    const { shadowingDb, fadingDb } = segmentAt(model, distanceM);
    const meanDbm = rssiAt(model, distanceM) + shadowingDb * noise();
    for (let i = 0; i < readings; i++) tally.add(distanceM, round(meanDbm + fadingDb * noise()));
  }
  return tally;
}

export const readingsOf = (distancesM, rssiOf) =>
  distancesM.flatMap((distanceM, index) =>
    [rssiOf(distanceM, index)].flat().map((rssiDbm) => ({ distanceM, rssiDbm })),
  );

/** Each segment is [upToM, a, b, shadowingDb, fadingDb]. */
export const modelOf = (...segments) => ({
  format: 1,
  segments: segments.map(([upToM, a, b, shadowingDb = 0, fadingDb = 0]) => ({ upToM, a, b, shadowingDb, fadingDb })),
  measuredRangeM: { min: 2, max: 200 },
  linkBudget: null,
});

export const near = (value, digits = 6) => expect.closeTo(value, digits);
export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });

/** The path of every number that JSON could not hold. */
export function nonFinite(value, path = '') {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [path];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, entry]) => nonFinite(entry, `${path}.${key}`));
}
