// Wires the process to main(). Signals keep their usual effect: no command has anything to tidy up.
import { main } from './main';

process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  if (code !== 'EPIPE') process.stderr.write(`propagation: Cannot write the output: ${message}\n`);
  process.exit(code === 'EPIPE' ? 0 : 1);
});
process.stderr.on('error', () => {
  // Only warnings are lost, and the results may still have a reader.
});

void main(process.argv.slice(2), {
  openStdin: () => process.stdin,
  stdout: (text) => process.stdout.write(text),
  stderr: (text) => process.stderr.write(text),
}).then((exitCode) => (process.exitCode = exitCode));
