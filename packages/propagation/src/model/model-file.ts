import { closeSync, existsSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { PropagationError } from '../errors';
import type { PathLossModel } from './model';
import { parseModel } from './parse';
import { isPresetName, presets } from './presets';
import { didYouMean } from './suggest';

export const MAX_MODEL_BYTES = 1_000_000;

function notFound(name: string): PropagationError {
  if (/[./\\]/.test(name)) return new PropagationError('FILE_NOT_FOUND', `There is no file ${name}. Check the path.`);
  const names = Object.keys(presets);
  const message = `"${name}" is neither a preset nor a file.${didYouMean(name, names)} The presets are ${names.join(', ')}.`;
  return new PropagationError('UNKNOWN_PRESET', message);
}

/** PowerShell's `>` writes UTF-16, and Notepad may add a byte-order mark, which TextDecoder drops. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Stops one byte past the limit, since a pipe or a device states no size. */
function readBounded(path: string): Uint8Array {
  if (statSync(path).isDirectory()) throw new PropagationError('INVALID_MODEL', 'This is a folder, not a model file.');
  const bytes = new Uint8Array(MAX_MODEL_BYTES + 1);
  const file = openSync(path, 'r');
  try {
    let size = 0;
    for (let read = 1; read > 0 && size < bytes.length; size += read)
      read = readSync(file, bytes, size, bytes.length - size, null);
    return bytes.subarray(0, size);
  } finally {
    closeSync(file);
  }
}

/** Turns the bytes of a model file into a model. `source` names it in errors. */
export function readModel(source: string, read: () => Uint8Array): PathLossModel {
  try {
    const bytes = read();
    if (bytes.length > MAX_MODEL_BYTES) throw new PropagationError('INPUT_TOO_LARGE', 'A model file is at most 1 MB.');
    const text = decode(bytes).trim();
    if (text === '') throw new PropagationError('INVALID_MODEL', 'The model file is empty.');
    return parseModel(JSON.parse(text));
  } catch (cause) {
    const { name, message } = cause as Error;
    if (cause instanceof PropagationError)
      throw new PropagationError(cause.code as string, `${source}: ${message}`, { cause });
    if (name !== 'SyntaxError')
      throw new PropagationError('FILE_UNREADABLE', `Cannot read ${source}: ${message}`, { cause });
    const advice = 'To make a model from readings, run "propagation fit FILE --out MODEL.json".';
    throw new PropagationError('INVALID_MODEL', `${source} is not JSON (${message}). ${advice}`, { cause });
  }
}

/**
 * A preset by name, or else a model file. A relative path starts at `baseDirectory`, by default the working directory.
 * Throws `UNKNOWN_PRESET`, `FILE_NOT_FOUND`, `FILE_UNREADABLE`, `INPUT_TOO_LARGE`, `INVALID_MODEL` or `NEWER_FORMAT`.
 */
export function loadModel(presetOrPath: string, baseDirectory = '.'): PathLossModel {
  if (isPresetName(presetOrPath)) return presets[presetOrPath];
  const path = resolve(baseDirectory, presetOrPath);
  if (presetOrPath === '' || !existsSync(path)) throw notFound(presetOrPath);
  return readModel(presetOrPath, () => readBounded(path));
}

export function writeText(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reasons: Record<string, string> = {
      ENOENT: 'its folder does not exist. Create the folder first.',
      EISDIR: 'it is a folder. Give the name of a file.',
    };
    const reason = reasons[code ?? ''] ?? message;
    throw new PropagationError('FILE_UNWRITABLE', `Cannot write ${path}: ${reason}`, { cause });
  }
}

/** Writes a model file that `loadModel` opens. Throws `INVALID_MODEL` or `FILE_UNWRITABLE`. */
export function saveModel(path: string, model: PathLossModel): void {
  writeText(path, `${JSON.stringify(parseModel(model), null, 2)}\n`);
}
