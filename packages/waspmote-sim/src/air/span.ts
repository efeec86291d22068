/**
 * Bytes within a larger Buffer. Frames travel as these, because each hop wraps and unwraps a frame twice, and a Buffer
 * costs ten times as much to make.
 */
export class Span {
  // These are only declared, or JavaScript would set each to undefined first.
  declare readonly memory: Buffer;
  declare readonly start: number;
  declare readonly end: number;

  constructor(memory: Buffer, start: number, end: number) {
    this.memory = memory;
    this.start = start;
    this.end = end;
  }

  static of(bytes: Buffer): Span {
    return new Span(bytes, 0, bytes.length);
  }

  get length(): number {
    return this.end - this.start;
  }

  /** `index` must be less than the length. */
  at(index: number): number {
    return this.memory[this.start + index]!;
  }

  set(index: number, value: number): void {
    this.memory[this.start + index] = value;
  }

  /** Shares this span's memory. */
  slice(start: number, end: number): Span {
    return new Span(this.memory, this.start + start, this.start + end);
  }

  /** Shares this span's memory. */
  toBuffer(): Buffer {
    return this.length === this.memory.length ? this.memory : this.memory.subarray(this.start, this.end);
  }

  copyTo(target: Uint8Array, offset: number): void {
    const { memory, start, end } = this;
    if (target === memory) memory.copyWithin(offset, start, end);
    else target.set(this.toBuffer(), offset);
  }

  equals(other: Span): boolean {
    return this.memory.compare(other.memory, other.start, other.end, this.start, this.end) === 0;
  }
}
