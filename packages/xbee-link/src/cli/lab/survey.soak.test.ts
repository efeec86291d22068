// The real command in a process of its own, in real time, killed with SIGKILL and resumed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { asyncScheduler } from 'rxjs';
import { NODE, ScriptedRadio } from '../../link/testing/scripted-radio';
import { answerNeighbours, transmitEvery } from '../../survey/testing/mote';
import { scratchFolder } from './testing/lab';

const KILLS = process.env.SOAK === 'full' ? 200 : 12;
const READINGS = 5;
const STATIONS = 3 * KILLS;
const scratch = scratchFolder();
const [command, out] = [scratch('dist/cli/bin.js'), scratch('readings.csv')];

const server = createServer({ noDelay: true }, (socket) => {
  const radio = new ScriptedRadio();
  radio.time.schedule = (work, delayMs) => asyncScheduler.schedule(work as () => void, delayMs);
  radio.replyDelayMs = 0;
  radio.script = answerNeighbours(NODE);
  radio.output = (chunk) => socket.write(chunk);
  socket.on('data', (chunk) => radio.receive(chunk)).on('close', transmitEvery(radio, 5));
  socket.on('error', () => undefined);
});

beforeAll(async () => {
  const entryPoints = [join(__dirname, '../bin.ts')];
  buildSync({
    entryPoints,
    outfile: command,
    bundle: true,
    platform: 'node',
    external: ['serialport'],
    logLevel: 'error',
  });
  copyFileSync(join(__dirname, '../../../package.json'), scratch('package.json'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
});
afterAll(() => once(server.close(), 'close'));

/** The rows that were reported, by station. A station's rows are forgotten when the operator redoes it. */
const reported = new Map<number, string[]>();

async function survey({ killAfterMs = Infinity, redoAtPrompt = -1 }) {
  const port = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const options = `--resume --json --target ${NODE} --stations 1-${STATIONS}/1 --readings ${READINGS} --settle 1ms`;
  const child = spawn(process.execPath, [command, 'survey', port, '--out', out, ...options.split(' ')]);
  const exited = once(child, 'exit');
  child.stdin.on('error', () => undefined);
  child.stderr.resume();
  let prompts = 0;
  for await (const line of createInterface(child.stdout)) {
    const { event, distanceM, rssiDbm, outcome, time } = JSON.parse(line);
    if (event === 'reading') {
      reported.set(distanceM, [
        ...(reported.get(distanceM) ?? []),
        `${distanceM},${rssiDbm ?? ''},${outcome},${time},${NODE}`,
      ]);
    }
    if (event !== 'prompt') continue;
    if (prompts === 0 && killAfterMs < Infinity) setTimeout(() => child.kill('SIGKILL'), killAfterMs);
    const redoes = prompts++ === redoAtPrompt;
    if (redoes) reported.delete(distanceM - 1);
    child.stdin.write(redoes ? 'r\n' : '\n');
  }
  return exited;
}

const rows = () => readFileSync(out, 'utf8').split('\n').slice(1, -1);

test('a survey that is killed at random moments loses no reading that it reported', async () => {
  const plan = fc.record({ killAfterMs: fc.integer({ min: 0, max: 90 }), redoAtPrompt: fc.nat(4) });
  for (const run of fc.sample(fc.noBias(plan), { seed: 1, numRuns: KILLS })) {
    expect(await survey(run)).toEqual([null, 'SIGKILL']);
    expect(rows()).toEqual(expect.arrayContaining([...reported.values()].flat()));
  }
  expect(reported.size).toBeGreaterThan(1);

  expect(await survey({})).toEqual([0, null]);
  expect(rows()).toEqual(expect.arrayContaining([...reported.values()].flat()));
  const usable = rows().filter((row) => row.includes(',ok,'));
  expect(usable.map((row) => parseInt(row)).sort((a, b) => a - b)).toEqual(
    Array.from({ length: STATIONS * READINGS }, (_, index) => Math.floor(index / READINGS) + 1),
  );
}, 600_000);
