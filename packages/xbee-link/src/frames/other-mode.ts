// Tells a frame of the other API mode from plain damage.
import { checksum, DELIMITER, ESCAPE, ESCAPE_XOR, HEADER_BYTES, needsEscape } from './wire';

/**
 * The wire size of the frame at `start` if it is a good API 2 frame with at least one escape, or else 0.
 * Gives undefined if it has an escape and more bytes are needed to tell.
 */
export function escapedFrameSize(wire: Buffer, start: number, end: number, maxLength: number): number | undefined {
  let [length, sum, escapes, at] = [0, 0, 0, start + 1];
  for (let index = 1; index < HEADER_BYTES + length + 1; index++) {
    if (at >= end) return escapes > 0 ? undefined : 0;
    let byte = wire[at++]!;
    if (byte === ESCAPE) {
      if (at >= end) return undefined;
      byte = wire[at++]! ^ ESCAPE_XOR;
      if (!needsEscape(byte)) return 0;
      escapes++;
    } else if (byte === DELIMITER) return 0;
    if (index >= HEADER_BYTES) sum += byte;
    else length = (length << 8) | byte;
    if (index === HEADER_BYTES - 1 && (length === 0 || length > maxLength)) return 0;
  }
  return escapes > 0 && (sum & 0xff) === 0xff ? at - start : 0;
}

/** Whether the frame at `start` has Digi's address prefix as API 2 sends it, 00 7D 33 A2, where an address would be. */
export function hasEscapedAddress(wire: Buffer, start: number, end: number): boolean {
  // The address follows the type, or the type and a frame ID.
  const at = wire[start + 5] === ESCAPE ? start + 4 : start + 5;
  return wire[at + 1] === ESCAPE && at + 4 <= end && wire.readUInt32BE(at) === 0x007d33a2;
}

/** Whether the bytes from `start` to `end` begin with a good API 1 frame. */
export function isUnescapedFrame(wire: Buffer, start: number, end: number): boolean {
  if (start + HEADER_BYTES >= end) return false;
  const length = wire.readUInt16BE(start + 1);
  const frameEnd = start + HEADER_BYTES + length + 1;
  return length > 0 && frameEnd <= end && checksum(wire, start + HEADER_BYTES, frameEnd) === 0;
}
