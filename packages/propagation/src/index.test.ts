import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';

test('the main entry point bundles for a browser, and fits and plans where nothing of Node exists', async () => {
  // On this platform, esbuild fails on any Node module.
  const { outputFiles } = await build({
    entryPoints: [join(__dirname, 'index.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'lib',
    write: false,
  });
  const program = `
    const readings = lib.paper.stationsM.map((distanceM) => lib.predict(lib.presets.rural, distanceM));
    lib.plan(lib.modelFromFit(lib.fit(readings))).rangeM;`;
  expect(runInNewContext(outputFiles[0].text + program)).toBeCloseTo(2924, 0);
});
