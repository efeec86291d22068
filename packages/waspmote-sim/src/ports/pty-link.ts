import { lstatSync, readlinkSync, statSync, symlinkSync, unlinkSync } from 'node:fs';
import { SimulationError } from '../errors';

const PSEUDO_TERMINAL = /^\/dev\/(pts\/|ttys)\d+$/;

function targetOf(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** A link to a pseudo-terminal that has gone, or whose number has since been given to a new one. */
function isStale(path: string, ownDevice: string): boolean {
  const target = targetOf(path);
  if (target === undefined || !PSEUDO_TERMINAL.test(target)) return false;
  const device = statSync(target, { throwIfNoEntry: false });
  return !device || target === ownDevice || device.ctimeMs > lstatSync(path).ctimeMs;
}

/** Gives a pseudo-terminal a stable name. Returns a function that takes the name away again. */
export function linkPty(path: string, device: string): () => void {
  try {
    if (isStale(path, device)) unlinkSync(path);
    symlinkSync(device, path);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const problems: Record<string, string> = {
      EEXIST: PSEUDO_TERMINAL.test(targetOf(path) ?? '')
        ? 'it leads to a pseudo-terminal that is in use, perhaps by another run'
        : 'something else has that name, and was left alone',
      ENOENT: 'its folder does not exist',
      EACCES: 'there is no permission to write in its folder',
    };
    const text = `Cannot make the link ${path}: ${problems[code ?? ''] ?? message}. Give --link another path.`;
    throw new SimulationError(code === 'EEXIST' ? 'PATH_IN_USE' : 'CANNOT_LINK', text, { cause });
  }
  return () => {
    if (targetOf(path) === device) unlinkSync(path);
  };
}
