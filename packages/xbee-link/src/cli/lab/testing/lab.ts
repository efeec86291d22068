import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { ScriptedRadio } from '../../../link/testing/scripted-radio';
import { main } from '../../main';
import type { LabIo } from '../lab-io';

/** Runs commands in this process, against a scripted radio in virtual time. */
export class Lab {
  readonly radio = new ScriptedRadio();
  readonly interrupt = new AbortController();
  /** Called once the command opens the port. */
  onConnect: () => unknown = () => undefined;

  /** @param input - All of standard input, or a stream that stays open. */
  async run(line: string | string[], input: string | PassThrough = '') {
    const printed = { stdout: '', stderr: '' };
    const collect = (name: keyof typeof printed) =>
      new Writable({ write: (chunk, _, done) => ((printed[name] += chunk), done()) });
    let connected!: () => void;
    const opening = new Promise<void>((resolve) => (connected = resolve));
    const io: LabIo = {
      stdin: typeof input === 'string' ? new PassThrough().end(input) : input,
      stdout: collect('stdout'),
      stderr: collect('stderr'),
      signal: this.interrupt.signal,
      scheduler: this.radio.time,
      resolvePort: () => (this.onConnect(), connected(), this.radio.connect),
    };
    this.radio.requests = [];
    const running = main(typeof line === 'string' ? line.split(' ') : line, io);
    // Files are read in real time, before the port is opened.
    await Promise.race([opening, running]);
    const exitCode = await this.radio.time.run(running);
    return { exitCode, ...printed };
  }
}

/** Gives paths in a folder that is removed after the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xbee-lab-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string) => join(folder, name);
}
