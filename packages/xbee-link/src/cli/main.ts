import { XBeeError } from '../errors';
import { safeText } from '../text';
import type { Io } from './io';

const EXIT = { success: 0, failure: 1, usage: 2, interrupted: 130 };

/** Scripts run `decode FILE [--json]` once for each frame, and loading the parser would take a fifth of its time. */
function asPlainDecode([command, ...rest]: string[]): { file: string; json: boolean } | undefined {
  const [file, ...others] = rest.filter((word) => word !== '--json');
  if (command !== 'decode' || file === undefined || others.length > 0 || /^-./.test(file)) return undefined;
  return { file, json: rest.includes('--json') };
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
    const plain = asPlainDecode(argv);
    if (!plain) return EXIT[await (await import('./program')).runProgram(argv, io)];
    await (await import('./decode')).decode(plain.file, plain, io);
    return EXIT.success;
  } catch (error) {
    const { name, code } = Object(error) as NodeJS.ErrnoException;
    if (io.signal.aborted && (name === 'AbortError' || code === 'ABORTED')) return EXIT.interrupted;
    io.stderr.write(`xbee-link: ${explain(error)}\n`);
    return EXIT.failure;
  }
}
