import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const { packages } = JSON.parse(readFileSync(join(__dirname, '../package-lock.json'), 'utf8'));

// An install from git bundles the root's node_modules, and leaves behind what is nested in a workspace. If a tool's
// version of a dependency has taken the root's place, list ours in the root's devDependencies, as with commander.
test("every package's dependencies are installed at the root", () => {
  expect(Object.keys(packages).filter((path) => /^packages\/.+\/node_modules\//.test(path))).toEqual([]);
});
