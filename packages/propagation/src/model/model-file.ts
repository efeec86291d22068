import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { PropagationError } from '../errors';
import type { PathLossModel } from './model';
import { parseModel } from './parse';
import { isPresetName, presets } from './presets';
import { didYouMean } from './suggest';

const MAX_MODEL_BYTES = 1_000_000;

export function notFound(name: string): PropagationError {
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

function readText(path: string): string {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new PropagationError('INVALID_MODEL', 'This is a folder, not a model file.');
  if (stats.size > MAX_MODEL_BYTES) throw new PropagationError('FILE_TOO_LARGE', 'A model file is at most 1 MB.');
  return decode(readFileSync(path));
}

/** Reads the text of a model file. `source` names it in errors. */
export function parseModelText(source: string, read: () => string): PathLossModel {
  try {
    const text = read().trim();
    if (text === '') throw new PropagationError('INVALID_MODEL', 'The model file is empty.');
    return parseModel(JSON.parse(text));
  } catch (cause) {
    const { name, message } = cause as Error;
    if (cause instanceof PropagationError)
      throw new PropagationError(cause.code as string, `${source}: ${message}`, { cause });
    if (name !== 'SyntaxError')
      throw new PropagationError('UNREADABLE_FILE', `Cannot read ${source}: ${message}`, { cause });
    const advice = 'To make a model from readings, run "propagation fit FILE --out MODEL.json".';
    throw new PropagationError('INVALID_MODEL', `${source} is not JSON (${message}). ${advice}`, { cause });
  }
}

/**
 * A preset by name, or else a model file. A relative path starts at `baseDirectory`, by default the working directory.
 * Throws `UNKNOWN_PRESET`, `FILE_NOT_FOUND`, `UNREADABLE_FILE`, `FILE_TOO_LARGE`, `INVALID_MODEL` or `NEWER_FORMAT`.
 */
export function loadModel(presetOrPath: string, baseDirectory = '.'): PathLossModel {
  if (isPresetName(presetOrPath)) return presets[presetOrPath];
  const path = resolve(baseDirectory, presetOrPath);
  if (presetOrPath === '' || !existsSync(path)) throw notFound(presetOrPath);
  return parseModelText(presetOrPath, () => readText(path));
}

export function writeText(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'its folder does not exist. Create the folder first.' : message;
    throw new PropagationError('UNWRITABLE_FILE', `Cannot write ${path}: ${reason}`, { cause });
  }
}

/** Writes a model file that `loadModel` opens. Throws `INVALID_MODEL` or `UNWRITABLE_FILE`. */
export function saveModel(path: string, model: PathLossModel): void {
  writeText(path, `${JSON.stringify(parseModel(model), null, 2)}\n`);
}
