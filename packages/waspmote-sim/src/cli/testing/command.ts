import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';

export const ROOT = join(__dirname, '../../../../..');
export const binOf = (name: string) => join(ROOT, 'packages', name, 'bin', `${name}.js`);

const PATIENCE_MS = 30_000;

/** Waits in real time for something outside this process, and gives it. */
export async function until<T>(found: () => T, explain = () => '') {
  for (const startMs = Date.now(); Date.now() - startMs < PATIENCE_MS; await sleep(5)) {
    const value = found();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${found}\n${explain()}`);
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'waspmote-sim-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string) => join(folder, name);
}

const started: Running[] = [];
afterEach(() => Promise.all(started.splice(0).map((command) => command.stop('SIGKILL'))));

/** A command that is under way. It is stopped when its test ends. */
export class Running {
  stdout = '';
  stderr = '';
  readonly ended: Promise<this>;
  /** Or the signal that ended it. */
  exitCode: number | string | undefined;

  constructor(
    readonly streams: { stdin: NodeJS.WritableStream; stdout: Readable; stderr: Readable },
    exited: Promise<number | string>,
    private readonly signal: (name: NodeJS.Signals) => void,
  ) {
    streams.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    streams.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.ended = exited.then((exitCode) => Object.assign(this, { exitCode }));
    started.push(this);
  }

  /** The JSON lines that are complete. */
  get lines() {
    return this.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  /** Waits for a JSON line with this `event`: the first, unless told otherwise. */
  line(event: string, index = 0) {
    const explain = () => `${this.stdout.slice(-2000)}${this.stderr}`;
    return until(() => {
      const hasEnded = this.exitCode !== undefined;
      const line = this.lines.filter((other) => other.event === event)[index];
      if (!line && hasEnded) throw new Error(`It ended with ${this.exitCode} and no "${event}"\n${explain()}`);
      return line;
    }, explain);
  }

  stop(signal: NodeJS.Signals = 'SIGINT') {
    this.signal(signal);
    return this.ended;
  }

  /** Gives what it printed, and throws unless it succeeded. */
  async succeeded() {
    await this.ended;
    if (this.exitCode !== 0) throw new Error(`It ended with ${this.exitCode}\n${this.stdout}${this.stderr}`);
    return this;
  }

  /** Calls the HTTP API of a run with `--view`. */
  async post(path: string, body: object = {}) {
    const { view } = await this.line('ready');
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    const response = await fetch(`${view}/api/${path}`, request);
    const text = await response.text();
    if (!response.ok) throw new Error(text);
  }
}

/** Starts another process. */
export function start(program: string, args: string[], input?: string) {
  const child = spawn(program, args, { cwd: ROOT });
  child.stdin.on('error', () => {});
  if (input !== undefined) child.stdin.end(input);
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal);
  return new Running(child, exited, (signal) => child.kill(signal));
}

export const startNode = (args: string[], input?: string) => start(process.execPath, args, input);

/** Starts `waspmote-sim` in this process. */
export function startMain(argv: string[], input = '') {
  const streams = { stdin: new PassThrough().end(input), stdout: new PassThrough(), stderr: new PassThrough() };
  const stop = new AbortController();
  const exited = import('../main').then(({ main }) => main(argv, { ...streams, signal: stop.signal }));
  return new Running(
    streams,
    exited.finally(() => sleep(0)),
    () => stop.abort(),
  );
}

const runArguments = (flags: string[]) => ['run', '-', '--json', ...flags];
const scenarioText = (scenario: object) =>
  JSON.stringify({ format: 1, channel: { shadowingDb: 0, fadingDb: 0 }, ...scenario });

/** Starts `run --json` in this process, with no shadowing or fading. */
export const startRun = (scenario: object, ...flags: string[]) =>
  startMain(runArguments(flags), scenarioText(scenario));

/** The same with the built command, in a process of its own. */
export const startBuiltRun = (scenario: object, ...flags: string[]) =>
  startNode([binOf('waspmote-sim'), ...runArguments(flags)], scenarioText(scenario));
