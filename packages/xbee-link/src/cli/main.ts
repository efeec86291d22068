import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { XBeeError } from '../errors';
import { safeText } from '../text';
import type { Io } from './io';
import { addLogCommands } from './log-commands';

const EXIT = { success: 0, failure: 1, usage: 2, interrupted: 130 };

const EXAMPLES = `
Examples:
  echo 7E 00 02 8A 06 6F | xbee-link decode -
  xbee-link monitor /dev/ttyUSB0`;

async function createProgram(argv: string[], io: Io): Promise<Command> {
  const manifest = readFileSync(join(__dirname, '../../package.json'), 'utf8');
  // Commands inherit these settings, so they must come first.
  const program = new Command('xbee-link')
    .description('Drive XBee ZigBee radios, and read what they said.')
    .version((JSON.parse(manifest) as { version: string }).version)
    .exitOverride()
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(text) })
    .showHelpAfterError('Add --help for usage.')
    .addHelpText('after', EXAMPLES);
  addLogCommands(program, io);
  // A command that reads files starts sooner without the others.
  if (!program.commands.some((command) => command.name() === argv[0]))
    (await import('./lab')).addLabCommands(program, io);
  return program;
}

/** Our own errors and the system's are the user's to mend. Any other is a bug, and keeps its stack. */
function explain(error: unknown): string {
  const { message, stack, syscall, code, path } = Object(error) as NodeJS.ErrnoException;
  // The readers explain their own failures, so this is a file that was to be written.
  if (code === 'ENOENT' && syscall === 'open') return safeText(`Cannot write ${path}: there is no such folder.`);
  const text = error instanceof XBeeError || syscall ? message : (stack ?? String(error));
  return text.split('\n').map(safeText).join('\n');
}

/** Runs one command line, given without `node` and the script, and gives its exit code. */
export async function main(argv: string[], io: Io): Promise<number> {
  try {
    const program = await createProgram(argv, io);
    await program.parseAsync(argv, { from: 'user' });
    return EXIT.success;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
    const { name, code } = Object(error) as NodeJS.ErrnoException;
    if (io.signal.aborted && (name === 'AbortError' || code === 'ABORTED')) return EXIT.interrupted;
    io.stderr.write(`xbee-link: ${explain(error)}\n`);
    return EXIT.failure;
  }
}
