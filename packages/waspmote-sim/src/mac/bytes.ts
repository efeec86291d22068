// Fields on the air are little-endian. A 64-bit address is kept as hex digits, most significant first, as on a label.
// The global Buffer is a getter, which every frame would pay for.
import { Buffer } from 'node:buffer';
import { markAsUntransferable } from 'node:worker_threads';
import { Span } from '../air/span';
import { hexDigits } from '../hex';

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Turning an address into text and back costs more than the rest of a header, so recent results are kept. */
const MOST_KEPT_ADDRESSES = 10_000;
const addressesByLowHalf = new Map<number, { highHalf: number; text: string }>();
const halvesByAddress = new Map<string, { lowHalf: number; highHalf: number }>();

function keep<Key, Value>(cache: Map<Key, Value>, key: Key, value: Value): Value {
  if (cache.size >= MOST_KEPT_ADDRESSES) cache.clear();
  cache.set(key, value);
  return value;
}

const halfToHex = (half: number): string => hexDigits(half >>> 0, 8);

export function halvesOf(address: string): { lowHalf: number; highHalf: number } {
  const known = halvesByAddress.get(address);
  if (known) return known;
  const halves = { lowHalf: parseInt(address.slice(8), 16) | 0, highHalf: parseInt(address.slice(0, 8), 16) | 0 };
  return keep(halvesByAddress, address, halves);
}

export const int32At = (bytes: Buffer, at: number): number =>
  bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);

/** Reads fields in turn. Past the end it gives zeros, so that a decoder need check `isShort` only once. */
export class ByteReader {
  // Only declared, for the same reason as in Span.
  declare private readonly memory: Buffer;
  declare private readonly end: number;
  declare private offset: number;

  constructor(source: Span | Buffer, skippedBytes = 0) {
    const { memory, start, end } = source instanceof Span ? source : Span.of(source);
    this.memory = memory;
    this.end = end;
    this.offset = start + skippedBytes;
  }

  get isShort(): boolean {
    return this.offset > this.end;
  }

  uint8(): number {
    const offset = this.offset++;
    return offset < this.end ? this.memory[offset]! : 0;
  }

  uint16(): number {
    const { memory, offset } = this;
    return (this.offset += 2) > this.end ? 0 : memory[offset]! | (memory[offset + 1]! << 8);
  }

  uint32(): number {
    return this.int32() >>> 0;
  }

  address64(): string {
    const lowHalf = this.int32();
    const highHalf = this.int32();
    const known = addressesByLowHalf.get(lowHalf);
    if (known?.highHalf === highHalf) return known.text;
    return keep(addressesByLowHalf, lowHalf, { highHalf, text: halfToHex(highHalf) + halfToHex(lowHalf) }).text;
  }

  uint16List(count: number): number[] {
    const values = new Array<number>(count);
    for (let i = 0; i < count; i++) values[i] = this.uint16();
    return values;
  }

  bytes(count: number): Buffer {
    const bytes = this.rest().subarray(0, count);
    this.offset += count;
    return bytes;
  }

  rest(): Buffer {
    return this.offset >= this.end ? NO_BYTES : this.restSpan().toBuffer();
  }

  restSpan(): Span {
    return new Span(this.memory, Math.min(this.offset, this.end), this.end);
  }

  private int32(): number {
    this.offset += 4;
    return this.isShort ? 0 : int32At(this.memory, this.offset - 4);
  }
}

/** Well above the longest frame or message. */
const WRITER_BYTES = 512;
const TOO_LONG = `Nothing on the air is longer than ${WRITER_BYTES} bytes.`;
const POOL_BYTES = 16 * 1024;

/** Memory for many writers. It is replaced when it is full, and never reused. */
class Pool {
  readonly memory = Buffer.allocUnsafeSlow(POOL_BYTES);
  readonly words = new DataView(this.memory.buffer);
  used = 0;

  constructor() {
    // A host can get a part of it as a Buffer, and could hand that to a worker.
    markAsUntransferable(this.memory.buffer);
  }
}

let latestPool = new Pool();

const poolWithRoom = (): Pool =>
  latestPool.used + WRITER_BYTES <= POOL_BYTES ? latestPool : (latestPool = new Pool());

/** Writes fields in turn. It takes ample room in a pool, and gives back what it has not used. */
export class ByteWriter {
  // Only declared, for the same reason as in Span.
  declare private readonly pool: Pool;
  declare private readonly start: number;
  declare private end: number;

  constructor() {
    const pool = (this.pool = poolWithRoom());
    this.start = this.end = pool.used;
    pool.used += WRITER_BYTES;
  }

  get length(): number {
    return this.end - this.start;
  }

  uint8(value: number): this {
    this.pool.words.setUint8(this.take(1), value);
    return this;
  }

  uint16(value: number): this {
    this.pool.words.setUint16(this.take(2), value, true);
    return this;
  }

  uint32(value: number): this {
    this.pool.words.setInt32(this.take(4), value, true);
    return this;
  }

  address64(address: string): this {
    const { lowHalf, highHalf } = halvesOf(address);
    return this.uint32(lowHalf).uint32(highHalf);
  }

  uint16List(values: readonly number[]): this {
    for (const value of values) this.uint16(value);
    return this;
  }

  bytes(values: ArrayLike<number>): this {
    if (values.length > 0) this.pool.memory.set(values, this.take(values.length));
    return this;
  }

  span(span: Span): this {
    span.copyTo(this.pool.memory, this.take(span.length));
    return this;
  }

  /** The writer must not be used again. */
  toSpan(): Span {
    const { pool, start, end } = this;
    // A writer that began later has its room after this one's.
    if (pool.used === start + WRITER_BYTES) pool.used = end;
    return new Span(pool.memory, start, end);
  }

  /** The fields, and then the payload. The writer must not be used again. */
  finish(payload: Buffer = NO_BYTES): Buffer {
    return this.bytes(payload).toSpan().toBuffer();
  }

  /** Gives the offset of the next `count` bytes. */
  private take(count: number): number {
    const offset = this.end;
    if ((this.end += count) - this.start > WRITER_BYTES) throw new RangeError(TOO_LONG);
    return offset;
  }
}

/** `bit` if the condition holds, for putting a control field together. */
export const flag = (condition: boolean, bit: number): number => (condition ? bit : 0);

/** Every radio in range decodes the same bytes of a broadcast, so the latest result is kept. It must not be changed. */
export function cacheLastResult<Result>(decode: (bytes: Span) => Result): (bytes: Span) => Result {
  let lastBytes: Span | undefined;
  let lastResult: Result;
  return (bytes) => {
    if (bytes !== lastBytes) lastResult = decode((lastBytes = bytes));
    return lastResult;
  };
}
