import { Readable, Writable } from 'node:stream';
import { main } from '../main';

/** Runs a command that ends by itself, in this process. */
export async function runMain(argv: string[], input: string | Uint8Array = '', signal = new AbortController().signal) {
  const printed = { stdout: '', stderr: '' };
  const collect = (name: keyof typeof printed) =>
    new Writable({
      write(chunk, _encoding, done) {
        printed[name] += chunk;
        done();
      },
    });
  const stdin = Readable.from([Buffer.from(input)]);
  const exitCode = await main(argv, { stdin, stdout: collect('stdout'), stderr: collect('stderr'), signal });
  return { exitCode, ...printed };
}

export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
