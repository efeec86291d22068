import { DELIMITER, ESCAPE, ESCAPE_XOR, HEADER_BYTES } from './wire';

/** One look-up in the inner loop is faster than two comparisons. */
const IS_MARKER = Uint8Array.from({ length: 256 }, (_, byte) => Number(byte === DELIMITER || byte === ESCAPE));

/** Takes one API 2 frame off the wire. It can stop at any byte and go on when more have come. */
export class Unescaper {
  /** Wire bytes used so far, counting the delimiter. */
  consumed = 1;
  /** Plain bytes made so far, counting the delimiter's place. */
  produced = 1;
  /** The frame's length field, once it is known. */
  length = -1;
  /** Of the data and checksum so far. A whole frame is good if its low byte is FF. */
  sum = 0;

  constructor(private readonly maxLength: number) {}

  reset(): void {
    this.consumed = this.produced = 1;
    this.length = -1;
    this.sum = 0;
  }

  /** Goes on with the frame at `start`, and puts its plain bytes at the same `start` in `plain`. */
  run(wire: Buffer, plain: Buffer, start: number, end: number): 'whole' | 'waiting' | 'interrupted' | 'bad-length' {
    if (this.length < 0) {
      if (!this.fill(wire, plain, start, end, HEADER_BYTES)) return this.stopped(wire, start, end);
      this.length = (plain[start + 1]! << 8) | plain[start + 2]!;
      this.sum = 0;
      if (this.length === 0 || this.length > this.maxLength) return 'bad-length';
    }
    return this.fill(wire, plain, start, end, HEADER_BYTES + this.length + 1)
      ? 'whole'
      : this.stopped(wire, start, end);
  }

  private fill(wire: Buffer, plain: Buffer, start: number, end: number, wanted: number): boolean {
    const full = start + wanted;
    let from = start + this.consumed;
    let to = start + this.produced;
    let sum = this.sum;
    while (to < full && from < end) {
      let byte = wire[from]!;
      if (IS_MARKER[byte] === 1) {
        if (byte === DELIMITER || from + 1 === end) break;
        byte = wire[++from]!;
        if (byte === DELIMITER) break;
        byte ^= ESCAPE_XOR;
      }
      from++;
      plain[to++] = byte;
      sum = (sum + byte) | 0;
    }
    this.consumed = from - start;
    this.produced = to - start;
    this.sum = sum;
    return to === full;
  }

  private stopped(wire: Buffer, start: number, end: number): 'waiting' | 'interrupted' {
    const next = start + this.consumed;
    return next < end && wire[next] === DELIMITER ? 'interrupted' : 'waiting';
  }
}
