import { isUtf8 } from 'node:buffer';
import { MAX_LINE_LENGTH, tooLarge } from '../limits';
import { printable } from '../wording';

const CHUNK_BYTES = 1 << 15;

export function detectEncoding(bytes: Buffer, stated?: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (stated) return new TextDecoder(stated).encoding;

  // With no mark, UTF-16 shows in the zero half of every digit.
  const start = bytes.subarray(0, 4096);
  const zeroShare = (parity: number) => start.filter((byte, at) => !byte && at % 2 === parity).length / start.length;
  if (zeroShare(1) > 0.25 && zeroShare(0) < 0.05) return 'utf-16le';
  if (zeroShare(0) > 0.25 && zeroShare(1) < 0.05) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';

  // A code page hardly ever makes a valid UTF-8 sequence, so a few bad bytes among good ones are only damage.
  const text = bytes.toString('utf8', 0, 1 << 20);
  const damaged = text.match(/\ufffd/g)?.length ?? 0;
  return (text.match(/[\u0080-\ufffc]/g)?.length ?? 0) >= Math.max(damaged, 1) ? 'utf-8' : 'windows-1252';
}

/** What a terminal's capture, a padded export or `cat` of marked files leaves in the text. */
// eslint-disable-next-line no-control-regex
const DEBRIS = /\x1b\[[\d;]*m|[\0\x1a\ufeff]/g;

/** Yields the text as batches of whole lines, so that it is never all in memory. */
export function* lineBatches(bytes: Buffer, encoding: string, file: string): Generator<string[]> {
  const decoder = new TextDecoder(encoding);
  let unfinished = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const isLast = start + CHUNK_BYTES >= bytes.length;
    // Always as a stream: otherwise Node 20 and 22 take Windows-1252 for Latin-1, and lose its dashes.
    let text = unfinished + decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true });
    const held = !isLast && text.endsWith('\r') ? '\r' : '';
    if (held) text = text.slice(0, -1);
    const lines = text.replace(DEBRIS, '').split(text.includes('\r') ? /\r\n|\r|\n/ : '\n');
    if (lines[0]!.length > MAX_LINE_LENGTH)
      throw tooLarge(`${printable(file)} has a line of over a million characters`);
    unfinished = isLast ? '' : lines.pop()! + held;
    if (lines.length > 0) yield lines;
  }
}
