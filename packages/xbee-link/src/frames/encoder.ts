import { FieldWriter } from './field-writer';
import { LAYOUTS } from './layouts';
import type { Frame } from './types';
import { checkFraming, DELIMITER, ESCAPE, ESCAPE_XOR, type FramingOptions, HEADER_BYTES, needsEscape } from './wire';

const writer = new FieldWriter();
/** How many bytes each value takes in API 2. */
const WIRE_SIZE = Uint8Array.from({ length: 256 }, (_, byte) => (needsEscape(byte) ? 2 : 1));

/**
 * The wire bytes of a frame, from its delimiter to its checksum.
 * Throws `INVALID_FRAME`, naming the field, rather than send anything but what was asked.
 */
export function encodeFrame(frame: Frame<Uint8Array>, options: FramingOptions = {}): Buffer {
  const { apiMode, maxLength } = checkFraming(options);
  writer.reset(maxLength).uint8('type', frame?.type);
  LAYOUTS[frame.type]!.write(writer, frame);

  return apiMode === 1 ? wrapPlain(writer.target, writer.length) : wrapEscaped(writer.target, writer.length);
}

function wrapPlain(data: Uint8Array, length: number): Buffer {
  const start = HEADER_BYTES;
  const wire = Buffer.allocUnsafe(start + length + 1);
  wire[0] = DELIMITER;
  wire[1] = length >> 8;
  wire[2] = length;
  let sum = 0;
  for (let at = 0; at < length; at++) sum = (sum + (wire[start + at] = data[at]!)) | 0;
  wire[start + length] = ~sum;
  return wire;
}

function wrapEscaped(data: Uint8Array, length: number): Buffer {
  let sum = 0;
  let size = 0;
  for (let at = 0; at < length; at++) {
    const byte = data[at]!;
    sum = (sum + byte) | 0;
    size = (size + WIRE_SIZE[byte]!) | 0;
  }
  const high = length >> 8;
  const low = length & 0xff;
  const checksum = ~sum & 0xff;
  const wire = Buffer.allocUnsafe(1 + WIRE_SIZE[high]! + WIRE_SIZE[low]! + size + WIRE_SIZE[checksum]!);
  wire[0] = DELIMITER;
  let to = put(wire, put(wire, 1, high), low);
  for (let at = 0; at < length; at++) to = put(wire, to, data[at]!);
  put(wire, to, checksum);
  return wire;
}

/** Writes one byte as API 2 does, and gives the next offset. */
function put(wire: Buffer, at: number, byte: number): number {
  if (WIRE_SIZE[byte] === 1) {
    wire[at] = byte;
    return at + 1;
  }
  wire[at] = ESCAPE;
  wire[at + 1] = byte ^ ESCAPE_XOR;
  return at + 2;
}
