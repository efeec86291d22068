// Runs around `npm pack` of waspmote-sim. Our names are not on the registry, where a stranger could take them, so its
// tarball carries its two siblings. npm cannot bundle a workspace's links, so real copies stand in while it packs.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const packages = new URL('../packages/', import.meta.url);
const readManifest = (name) => JSON.parse(readFileSync(new URL(`${name}/package.json`, packages), 'utf8'));
const simulator = readManifest('waspmote-sim');

for (const name of simulator.bundleDependencies) {
  const copy = new URL(`waspmote-sim/node_modules/${name}/`, packages);
  rmSync(copy, { recursive: true, force: true });
  if (process.argv.includes('--remove')) continue;

  // What the sibling needs is not bundled with it: it comes from the registry, as a dependency of the simulator.
  const { version, license, type, main, types, exports, dependencies } = readManifest(name);
  for (const [dependency, range] of Object.entries(dependencies)) {
    if (simulator.dependencies[dependency] !== range)
      throw new Error(`waspmote-sim must depend on ${dependency}@${range}`);
  }
  mkdirSync(copy, { recursive: true });
  writeFileSync(new URL('package.json', copy), JSON.stringify({ name, version, license, type, main, types, exports }));
  const filter = (path) => !path.endsWith('.tsbuildinfo');
  cpSync(new URL(`${name}/dist`, packages), new URL('dist', copy), { recursive: true, filter });
}
