import { FieldWriter } from './field-writer';
import { LAYOUTS } from './layouts';
import type { Frame } from './types';
import { checkFraming, DELIMITER, ESCAPE, ESCAPE_XOR, type FramingOptions, HEADER_BYTES, needsEscape } from './wire';

const writer = new FieldWriter();

/**
 * The wire bytes of a frame, from its delimiter to its checksum.
 * Throws `INVALID_FRAME`, naming the field, rather than send anything but what was asked.
 */
export function encodeFrame(frame: Frame<Uint8Array>, options: FramingOptions = {}): Buffer {
  const { apiMode, maxLength } = checkFraming(options);
  writer.reset(maxLength).uint8('type', frame?.type);
  LAYOUTS[frame.type]!.write(writer, frame);

  const { target: data, length } = writer;
  const wire = Buffer.allocUnsafe(HEADER_BYTES + length + 1);
  wire[0] = DELIMITER;
  wire[1] = length >> 8;
  wire[2] = length;
  let sum = 0;
  for (let at = 0; at < length; at++) sum += wire[HEADER_BYTES + at] = data[at]!;
  wire[HEADER_BYTES + length] = ~sum;
  return apiMode === 2 ? escape(wire) : wire;
}

function escape(plain: Buffer): Buffer {
  const { length } = plain;
  let escapes = 0;
  for (let at = 1; at < length; at++) if (needsEscape(plain[at]!)) escapes++;
  if (escapes === 0) return plain;

  const wire = Buffer.allocUnsafe(length + escapes);
  wire[0] = DELIMITER;
  for (let from = 1, to = 1; from < length; from++) {
    const byte = plain[from]!;
    if (needsEscape(byte)) {
      wire[to++] = ESCAPE;
      wire[to++] = byte ^ ESCAPE_XOR;
    } else wire[to++] = byte;
  }
  return wire;
}
