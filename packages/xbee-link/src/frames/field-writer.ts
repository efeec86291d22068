import { XBeeError } from '../errors';
import { describeValue } from '../text';
import { normaliseAddress } from './address';
import { isBytes, MAX_FRAME_LENGTH } from './wire';

/** The value of each hex digit by character code, and -1 for anything else. */
const NIBBLES = Int8Array.from({ length: 128 }, (_, code) => {
  const value = parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(value) ? -1 : value;
});

const HOP_FIELDS = Array.from({ length: 0xff }, (_, index) => `hops[${index}]`);

export function invalidField(field: string, rule: string, value: unknown): XBeeError<'INVALID_FRAME'> {
  return new XBeeError('INVALID_FRAME', `The field ${field} must be ${rule}, but is ${describeValue(value)}.`);
}

/** Writes big-endian fields in order, and refuses a bad one by name. */
export class FieldWriter {
  private target: Buffer = Buffer.alloc(0);
  private start = 0;
  private limit = 0;
  /** The offset after the last field that was written. */
  end = 0;

  /** Starts afresh at an offset of `target`, which must have room for `maxLength` bytes from there. */
  into(target: Buffer, start: number, maxLength: number): this {
    this.target = target;
    this.start = this.end = start;
    this.limit = start + maxLength;
    return this;
  }

  uint8(field: string, value: number): this {
    if (typeof value !== 'number' || (value & 0xff) !== value) {
      throw invalidField(field, 'a whole number from 0 to 255', value);
    }
    this.target[this.claim(field, 1)] = value;
    return this;
  }

  int8(field: string, value: number): this {
    if (!Number.isInteger(value) || value < -0x80 || value > 0x7f) {
      throw invalidField(field, 'a whole number from -128 to 127', value);
    }
    return this.uint8(field, value & 0xff);
  }

  uint16(field: string, value: number): this {
    if (typeof value !== 'number' || (value & 0xffff) !== value) {
      throw invalidField(field, 'a whole number from 0 to 65535', value);
    }
    return this.uint8(field, value >> 8).uint8(field, value & 0xff);
  }

  uint32(field: string, value: number): this {
    if (typeof value !== 'number' || value >>> 0 !== value) {
      throw invalidField(field, 'a whole number from 0 to 4294967295', value);
    }
    return this.uint16(field, value >>> 16).uint16(field, value & 0xffff);
  }

  address16(field: string, value: string): this {
    return this.address(field, value, 4);
  }

  address64(field: string, value: string): this {
    return this.address(field, value, 16);
  }

  hops(hops: readonly string[]): this {
    const given: unknown = hops;
    if (!Array.isArray(given) || hops.length > 0xff)
      throw invalidField('hops', 'an array of up to 255 addresses', hops);
    this.uint8('hops', hops.length);
    for (let index = 0; index < hops.length; index++) this.address16(HOP_FIELDS[index]!, hops[index]!);
    return this;
  }

  command(command: string): this {
    if (typeof command !== 'string' || !/^[ -~]{2}$/.test(command)) {
      throw invalidField('command', 'two ASCII characters, such as "NI"', command);
    }
    return this.uint8('command', command.charCodeAt(0)).uint8('command', command.charCodeAt(1));
  }

  zeroTerminated(field: string, text: string): this {
    if (typeof text !== 'string' || text.includes('\0') || /[\u0100-\uffff]/.test(text)) {
      throw invalidField(field, 'Latin-1 text with no zero character', text);
    }
    return this.bytes(field, Buffer.from(text, 'latin1')).uint8(field, 0);
  }

  bytes(field: string, value: Uint8Array): this {
    if (!isBytes(value)) throw invalidField(field, 'a Buffer or Uint8Array', value);
    this.target.set(value, this.claim(field, value.length));
    return this;
  }

  private address(field: string, value: string, digits: number): this {
    const at = this.claim(field, digits >> 1);
    if (typeof value === 'string' && value.length === digits && this.putHex(value, at)) return this;
    const tidied = normaliseAddress(value, digits);
    if (!tidied) throw invalidField(field, `a string of ${digits} hex digits`, value);
    this.putHex(tidied, at);
    return this;
  }

  /** Gives false if a character is not a hex digit. */
  private putHex(text: string, start: number): boolean {
    const { target } = this;
    const { length } = text;
    for (let index = 0, at = start; index < length; index += 2, at++) {
      const high = text.charCodeAt(index);
      const low = text.charCodeAt(index + 1);
      const isAscii = (high | low) < 0x80;
      if (!isAscii) return false;
      // If either digit is -1, the byte is negative too.
      const byte = (NIBBLES[high]! << 4) | NIBBLES[low]!;
      if (byte < 0) return false;
      target[at] = byte;
    }
    return true;
  }

  /** Takes the next `count` bytes, and gives their offset. */
  private claim(field: string, count: number): number {
    const at = this.end;
    if (at + count > this.limit) throw this.tooLong(field, count);
    this.end = at + count;
    return at;
  }

  private tooLong(field: string, count: number): XBeeError<'INVALID_FRAME'> {
    return new XBeeError(
      'INVALID_FRAME',
      `The field ${field} is too long: it has ${count} bytes, and the largest frame (${this.limit - this.start} bytes) leaves room for ${this.limit - this.end}.`,
    );
  }
}

/** The bytes of one structure on its own. */
export function writeWhole(write: (writer: FieldWriter) => unknown): Buffer {
  const bytes = Buffer.allocUnsafe(MAX_FRAME_LENGTH);
  const writer = new FieldWriter().into(bytes, 0, MAX_FRAME_LENGTH);
  write(writer);
  return Buffer.from(bytes.subarray(0, writer.end));
}
