// Installs and builds when needed, so that `npm start` or `npm test` can be the first command in a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function npm(command) {
  // Standard output is kept for the results of the command that follows.
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

const installed = packagesIn('node_modules/.package-lock.json');
const isInstalled = ([path, { optional, version }]) =>
  path === '' || optional || (path in installed && installed[path].version === version);

if (!Object.entries(packagesIn('package-lock.json')).every(isInstalled)) {
  console.error('Installing dependencies...');
  // Every native module comes prebuilt, so no install script and no compiler is needed.
  npm('ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
  console.error('Building...');
}
npm('run --silent build');
