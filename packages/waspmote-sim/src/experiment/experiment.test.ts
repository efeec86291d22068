import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fit } from 'propagation';
import { loadModel, readReadings } from 'propagation/files';
import { runExperiment, surveySite } from './experiment';
import { writeResults } from './results';
import { describeExperiment } from './summary';

const folder = mkdtempSync(join(tmpdir(), 'experiment-'));
afterAll(() => rmSync(folder, { recursive: true }));

const near = (value: number, digits = 3) => expect.closeTo(value, digits);
const line = (a: number, b: number) => ({ a: near(a), b: near(b, 4) });

test('with no noise it finds 60 m and the figures of the model rounded to whole dB', async () => {
  const result = await runExperiment({ seed: 1, shadowingDb: 0, fadingDb: 0 });
  expect(result.sites).toMatchObject({
    rural: {
      fit: {
        readings: 392,
        distances: 49,
        piecewise: { breakpointM: 60, near: line(-36.2, -0.5208), far: line(7.342, -3.176) },
      },
    },
    suburban: {
      fit: { readings: 392, piecewise: { breakpointM: 60, near: line(-37.648, -0.4517), far: line(17.408, -3.657) } },
    },
  });
  expect(result.comparison.correction).toMatchObject({ k1: { valueDb: near(-0.571) }, k2: { valueDb: near(0.018) } });
  const text = describeExperiment(result, 1, { readings: [], models: [], report: 'report.html' });
  expect(text).toMatch(/rural, near +-36\.20 \[.*\] +-36\.42 +-0\.521 \[.*\] +-0\.50\d/);
  expect(text).toMatch(/K1, near \(dB\) +-0\.571 \[.*\] +-0\.5548/);
  expect(text).not.toMatch(/NaN|undefined/);
});

test('one seed always gives the same files, which propagation reads back', async () => {
  const write = async (seed: number, name: string) => {
    const result = await runExperiment({ seed });
    const files = writeResults(result, seed, join(folder, name));
    const texts = readdirSync(join(folder, name)).map((file) => readFileSync(join(folder, name, file), 'utf8'));
    return { result, files, texts };
  };
  const [first, again] = [await write(3, 'first'), await write(3, 'again')];
  expect([first.texts.length, again.texts]).toEqual([5, first.texts]);
  expect(await surveySite('rural', { seed: 4 })).not.toEqual(first.result.sites.rural.readings);
  expect(readFileSync(first.files.report, 'utf8')).toContain('check the tools, not the paper');

  const { tally } = await readReadings([first.files.readings[0]!]);
  expect(fit(tally).piecewise).toEqual(first.result.sites.rural.fit.piecewise);
  expect(loadModel(first.files.models[0]!).measuredRangeM).toEqual({ min: 2, max: 200 });
});
