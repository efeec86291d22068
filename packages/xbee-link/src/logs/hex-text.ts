import { describeValue } from '../text';
import type { Entry } from './entries';
import { numberedLines } from './lines';

const COMMENT = /#|\/\//;
/** A line of `xxd` or of `hexdump -C`: an offset, the bytes, and the same bytes as text. */
const DUMP_LINE = /^[\da-f]{8}(?:: ((?:[\da-f]{2,4} ){1,16}) | {2}((?:[\da-f]{2} {1,2}){1,16}) *\|)/i;
const SEPARATORS = /<Buffer|\bb['"]|\\x|\b0x|[\s,;:'"[\]{}()<>-]/gi;

/** The digits of a line, two to a byte, or the first word that is not hex. */
function readLine(text: string): { digits: string } | { badWord: string } {
  const words = text.split(SEPARATORS).filter(Boolean);
  const badWord = words.find((word) => /[^\da-f]/i.test(word) || (word.length > 1 && word.length % 2 === 1));
  // Arduino's Serial.print(byte, HEX) drops the leading zero.
  return badWord === undefined ? { digits: words.map((word) => word.padStart(2, '0')).join('') } : { badWord };
}

/** Hex as people paste it from a terminal, a manual or source code. Frames may run across lines. */
export function* hexEntries(text: string): Generator<Entry> {
  let inDump = false;
  for (const [line, content] of numberedLines(text)) {
    const dump = DUMP_LINE.exec(content);
    // hexdump ends with the bare offset.
    if (inDump && /^[\da-f]{8}$/i.test(content)) continue;
    inDump ||= dump !== null;
    const read = readLine(dump?.[1] ?? dump?.[2] ?? content.split(COMMENT, 1)[0]!);
    if ('badWord' in read) yield { line, problem: `${describeValue(read.badWord)} is not whole bytes of hex` };
    else if (read.digits) yield { bytes: Buffer.from(read.digits, 'hex') };
  }
}

/** The whole bytes of a run of digits that may have been cut off, or undefined if it is not hex. */
export function bytesOfDigits(digits: string): Buffer | undefined {
  return /[^\da-f]/i.test(digits) ? undefined : Buffer.from(digits, 'hex');
}
