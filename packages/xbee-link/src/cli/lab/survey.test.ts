import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { NODE } from '../../link/testing/scripted-radio';
import { answerNeighbours, transmitEvery } from '../../survey/testing/mote';
import { jsonLines } from '../testing/run-main';
import { stations } from './arguments';
import { Lab, scratchFolder } from './testing/lab';

const out = scratchFolder()('readings.csv');
const SURVEY = `survey P --out ${out} --stations 2,4,6 --readings 2`;
const distances = () => readFileSync(out, 'utf8').match(/^\d+/gm)?.join(' ');
let lab: Lab;
beforeEach(() => {
  rmSync(out, { force: true });
  lab = new Lab();
  lab.radio.script = answerNeighbours(NODE);
  transmitEvery(lab.radio, 1000);
});

test('runs unattended from a pipe that stays open, one line for each station', async () => {
  const pipe = new PassThrough();
  pipe.write('\r\n\n\n');
  const { exitCode, stdout, stderr } = await lab.run(SURVEY, pipe);
  expect([exitCode, distances(), pipe.destroyed]).toEqual([0, '2 2 4 4 6 6', true]);
  expect(readFileSync(out, 'utf8').split('\n', 2)).toEqual([
    'distance_m,rssi_dbm,outcome,time,source',
    `2,-40,ok,1970-01-01T00:00:01.000Z,${NODE}`,
  ]);
  expect(stdout).toContain('4 m: mean -40.0 dBm, spread 0.0 dB, -40 to -40 dBm (2 readings, 0 lost, 0 ambiguous)\n');
  expect(stderr).toContain(`Measuring ${NODE}, the first sender heard`);
});

test('needs no command of the radio but AP and DB', async () => {
  for (const name of Object.keys(lab.radio.settings)) if (!['AP', 'DB'].includes(name)) delete lab.radio.settings[name];
  expect([(await lab.run(SURVEY, '\n\n\n')).exitCode, distances()]).toEqual([0, '2 2 4 4 6 6']);
});

test('skips, redoes and quits, and then resumes with what is missing', async () => {
  expect((await lab.run(SURVEY, '\nr\n\ns\nq\n')).exitCode).toBe(0);
  expect(distances()).toBe('2 2');
  const { stdout } = await lab.run(`${SURVEY} --resume --json`, '\n\n');
  expect(distances()).toBe('2 2 4 4 6 6');
  expect(
    jsonLines(stdout)
      .map(({ event }) => event[0])
      .join(''),
  ).toBe('prrsprrss');
});

test.each([
  ['\n', 'Standard input ended'],
  ['\nnext\n\n', 'the answer must be'],
])('the input %j fails, keeping what was measured', async (input, message) => {
  const { exitCode, stderr } = await lab.run(SURVEY, input);
  expect([exitCode, stderr, distances()]).toEqual([1, expect.stringContaining(message), '2 2']);
});

test('at a terminal, a second Enter does not start the next station, and the last one can be redone', async () => {
  // Like a real terminal, it keeps what is typed to itself until it is read.
  const terminal = Object.assign(new PassThrough({ highWaterMark: 0 }), { isTTY: true });
  const keys = [
    [0, '\n'],
    [400, '\n'],
    [500, '\n'],
    [60_000, '\n'],
    [120_000, 'r\n'],
    [121_000, '\n'],
    [180_000, '\n'],
  ] as const;
  for (const [atMs, text] of keys) lab.radio.time.schedule(() => terminal.write(text), atMs + 100);
  await lab.run(`survey P --out ${out} --stations 2,4 --readings 1`, terminal);
  expect(readFileSync(out, 'utf8').match(/\d\d:\d\d(?=\.)/g)).toEqual(['00:01', '02:02']);
});

test('Ctrl-C at a prompt says how to go on', async () => {
  lab.radio.time.schedule(() => lab.interrupt.abort(), 500);
  expect(await lab.run(SURVEY, new PassThrough())).toMatchObject({
    exitCode: 130,
    stderr: expect.stringContaining('--resume'),
  });
});

test('never overwrites a file unasked, nor when the radio does not answer', async () => {
  writeFileSync(out, 'precious');
  expect(await lab.run(SURVEY, '\n\n\n')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('exists already'),
  });
  lab.radio.deaf = true;
  expect((await lab.run(`${SURVEY} --overwrite`, '\n\n\n')).exitCode).toBe(1);
  expect(readFileSync(out, 'utf8')).toBe('precious');
});

test('--probe measures a plain XBee, and warns of the limit of DB', async () => {
  lab = new Lab();
  lab.radio.settings.DB = '1A';
  const neighbours = answerNeighbours(NODE);
  lab.radio.script = (request) =>
    request.type === '17' ? [`97 ${request.id} ${NODE} 1234 4442 00 1A`] : neighbours(request);
  const { stderr } = await lab.run(`${SURVEY} --probe --target ${NODE}`, '\n\n\n');
  expect([distances(), stderr]).toEqual(['2 2 4 4 6 6', expect.stringContaining("top of DB's range")]);
});

test.each([
  '--probe',
  '--stations 0',
  '--stations 5,5',
  '--stations 1-1e9/1',
  '--stations 1-5/0',
  '--interval 5',
  '--resume --overwrite',
])('%s is wrong usage', async (option) => {
  expect([(await lab.run(`${SURVEY} ${option}`)).exitCode, existsSync(out)]).toEqual([2, false]);
});

test('stations may be ranges', () => {
  expect(stations('0.1-0.3/0.1, 5,10-22/5')).toEqual([0.1, 0.2, 0.3, 5, 10, 15, 20]);
});
