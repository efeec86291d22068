// Bundles the live map into packages/waspmote-sim/dist/viewer. Types are checked by `tsc -p packages/waspmote-sim/viewer`.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// propagation's statistics bring jStat into the bundle, and its licence has to go with it.
const jstatLicence = readFileSync(new URL('../node_modules/jstat/LICENSE', import.meta.url), 'utf8');

await build({
  absWorkingDir: fileURLToPath(new URL('../packages/waspmote-sim', import.meta.url)),
  entryPoints: [
    { in: 'viewer/main.ts', out: 'viewer' },
    { in: 'viewer/styles/index.css', out: 'viewer' },
    { in: 'viewer/index.html', out: 'index' },
    { in: 'viewer/icon.svg', out: 'icon' },
  ],
  outdir: 'dist/viewer',
  loader: { '.html': 'copy', '.svg': 'copy' },
  // The source is made of ES modules, so what the map does not use can be left out.
  alias: { propagation: '../propagation/src/index.ts' },
  banner: { js: `/*! Includes jStat.\n\n${jstatLicence}*/` },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome114', 'firefox125', 'safari17'],
  logLevel: 'warning',
});
