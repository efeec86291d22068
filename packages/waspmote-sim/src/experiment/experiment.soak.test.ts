import { fit, presets } from 'propagation';
import { surveySite } from './experiment';

test('over many seeds the estimates are unbiased, and the sites independent', async () => {
  const SEEDS = 30;
  const errors: Record<string, number[]> = {};
  for (let seed = 1; seed <= SEEDS; seed++) {
    for (const [site, model] of [
      ['rural', presets.rural],
      ['suburban', presets['suburban-measured']],
    ] as const) {
      const readings = (await surveySite(site, { seed })).map((reading) => ({
        ...reading,
        distanceM: reading.distanceM!,
      }));
      const { piecewise } = fit(readings, { breakpointM: 60 });
      [piecewise!.near, piecewise!.far].forEach((segment, side) => {
        for (const key of ['a', 'b'] as const)
          (errors[`${site} ${side} ${key}`] ??= []).push(segment[key] - model.segments[side]![key]);
      });
    }
  }
  const sum = (values: number[]) => values.reduce((total, value) => total + value);
  // The standard deviations of 1,500 surveys simulated apart from this code.
  const spreads: Record<string, number> = { '0 a': 1.1, '0 b': 0.08, '1 a': 3.8, '1 b': 0.18 };
  for (const [name, values] of Object.entries(errors)) {
    const spread = spreads[name.slice(-3)]!;
    expect([name, Math.abs(sum(values) / SEEDS) < (3.5 * spread) / Math.sqrt(SEEDS)]).toEqual([name, true]);
    expect(Math.abs(Math.log(Math.sqrt(sum(values.map((value) => value ** 2)) / SEEDS) / spread))).toBeLessThan(0.5);
  }
  const agreement =
    sum(errors['rural 1 b']!.map((error, i) => error * errors['suburban 1 b']![i]!)) / SEEDS / 0.18 ** 2;
  expect(Math.abs(agreement)).toBeLessThan(0.6);
}, 300_000);
