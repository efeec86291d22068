import { Readable } from 'node:stream';
import { main } from '../main';

/** Runs the command in this process. */
export async function run(argv, stdin = '') {
  const output = { stdout: '', stderr: '' };
  const exitCode = await main(typeof argv === 'string' ? argv.split(' ') : argv, {
    openStdin: () => Readable.from([Buffer.from(stdin)]),
    stdout: (text) => (output.stdout += text),
    stderr: (text) => (output.stderr += text),
  });
  return { exitCode, ...output };
}

export async function runJson(argv, stdin) {
  const { exitCode, stdout, stderr } = await run(
    [...(typeof argv === 'string' ? argv.split(' ') : argv), '--json'],
    stdin,
  );
  if (exitCode !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
