import { setImmediate } from 'node:timers/promises';
import type { Io } from './io';

const BATCH_CHARACTERS = 64 * 1024;

/** Long work must call this now and then, because Ctrl-C is noticed only between turns of the event loop. */
export async function stopIfAborted(io: Io): Promise<void> {
  await setImmediate();
  io.signal.throwIfAborted();
}

/** Writes whole lines to standard output in batches, no faster than they are taken, and stops if aborted. */
export async function printLines(lines: Iterable<string>, io: Io): Promise<void> {
  const write = (text: string): Promise<unknown> => new Promise((resolve) => io.stdout.write(text, resolve));
  let batch = '';
  for (const line of lines) {
    batch += line;
    if (batch.length < BATCH_CHARACTERS) continue;
    await write(batch);
    batch = '';
    await stopIfAborted(io);
  }
  if (batch) await write(batch);
}
