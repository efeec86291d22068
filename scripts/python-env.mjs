// Makes or reuses .venv, with the Python clients that the interoperability tests drive, and prints its python's path.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const REQUIREMENTS = ['digi-xbee==1.5.0', 'pyserial==3.5', 'zigpy-xbee==0.22.0', 'zigpy==2.4.0', 'serialx==1.15.1'];
const STEP_TIMEOUT_MS = 300_000;

const folder = fileURLToPath(new URL('../.venv', import.meta.url));
const python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
const [stamp, lock] = [join(folder, 'installed.txt'), join(folder, 'installing')];
const wanted = `${REQUIREMENTS.join('\n')}\n`;

const isReady = () => existsSync(python) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted;

/** Standard output is kept for the path. */
function step(command, args, advice) {
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], timeout: STEP_TIMEOUT_MS });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? status}. ${advice}`);
}

/** Test files run side by side, and each asks for the environment. */
async function takeLock() {
  mkdirSync(folder, { recursive: true });
  for (;;) {
    try {
      return writeFileSync(lock, '', { flag: 'wx' });
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
    const takenMs = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
    if (Date.now() - takenMs > 2 * STEP_TIMEOUT_MS) rmSync(lock, { force: true });
    await sleep(250);
  }
}

async function install() {
  await takeLock();
  try {
    if (isReady()) return;
    const advice = 'It needs Python 3.11 or later with venv (python3-venv on Debian). Set PYTHON to choose one.';
    step(process.env.PYTHON ?? 'python3', ['-m', 'venv', folder], advice);
    step(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...REQUIREMENTS], advice);
    writeFileSync(stamp, wanted);
  } finally {
    rmSync(lock, { force: true });
  }
}

try {
  if (!isReady()) await install();
  console.log(python);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
