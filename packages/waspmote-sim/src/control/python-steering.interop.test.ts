import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

const ROOT = join(__dirname, '../../../..');
const run = (command: string, ...args: string[]) => promisify(execFile)(command, args, { cwd: ROOT });

test('the Python example steers the network while digi-xbee listens', async () => {
  const python = (await run(process.execPath, 'scripts/python-env.mjs')).stdout.trim();
  const { stderr } = await run(python, '-B', 'examples/python-steering/test_steering.py');
  expect(stderr).toMatch(/^Ran 3 tests in .*\n\nOK$/m);
}, 600_000);
