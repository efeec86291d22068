// Text as editors, shells and spreadsheets save it.

const SAMPLE_BYTES = 4096;

/** The share of a text's start that is printable ASCII or white space. */
function asciiShare(text: string): number {
  const sample = text.slice(0, SAMPLE_BYTES);
  return sample.replace(/[^\t\n\r -~]/g, '').length / sample.length;
}

function decodeUtf16(bytes: Buffer, bigEndian: boolean): string {
  const whole = bytes.subarray(0, bytes.length & ~1);
  return (bigEndian ? Buffer.from(whole).swap16() : whole).toString('utf16le');
}

/** UTF-8 or UTF-16. Our files are nearly all ASCII, which gives UTF-16 away with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const bigEndian = [false, true].find((order) => asciiShare(decodeUtf16(sample, order).replace('\uFEFF', '')) > 0.8);
  const text = bigEndian === undefined ? bytes.toString() : decodeUtf16(bytes, bigEndian);
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** Each line that is not blank, trimmed, with its number. */
export function* numberedLines(text: string): Generator<[line: number, text: string]> {
  const lineEnd = /\r{0,2}\n|\r/g;
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = lineEnd.exec(text);
    const content = text.slice(start, end?.index).trim();
    // DOS ends a text file with SUB.
    if (content && content !== '\x1a') yield [line, content];
    start = end ? lineEnd.lastIndex : text.length;
  }
}
