import { isUtf8 } from 'node:buffer';
import { XBeeError } from '../errors';
import { describeValue } from '../text';
import type { WaspmoteFieldInput, WaspmoteGeneration } from './types';

export const START_MARK = '<=>';
export const SEPARATOR = 0x23;
/** The start mark, the frame type and a count. */
export const PREFIX_BYTES = 5;
export const ASCII_BIT = 0x80;
/** Up to API v011 the count of a frame with no fields stays at this placeholder. */
export const LEGACY_NO_FIELDS = 0x3f;
export const MAX_NODE_ID_BYTES = 16;
export const MAX_FRAME_BYTES = 255;
export const SERIAL_BYTES = { 'v1.2': 4, 'v1.5': 8 } as const;
export const INFORMATION_TYPE = { 'v1.2': 0, 'v1.5': 6 } as const;

/** Undefined for the types that both generations send. */
export function generationOfType(frameType: number): WaspmoteGeneration | undefined {
  const type = frameType & ~ASCII_BIT;
  if (type === 0) return 'v1.2';
  return type >= 6 && type <= 8 ? 'v1.5' : undefined;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A sketch's text has no stated encoding. Latin-1 keeps every byte of what is not UTF-8. */
export function readText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end);
  return text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end)) ? bytes.toString('latin1', start, end) : text;
}

/** Whether only AES padding or a line ending follows `offset`. */
export function isPadding(bytes: Buffer, offset: number): boolean {
  for (let index = offset; index < bytes.length; index++) {
    if (bytes[index] !== 0 && bytes[index] !== 0x0d && bytes[index] !== 0x0a) return false;
  }
  return true;
}

export function invalidField(name: string, value: unknown, requirement: string): XBeeError<'INVALID_WASPMOTE_FIELD'> {
  return new XBeeError('INVALID_WASPMOTE_FIELD', `${name} must be ${requirement}, but it is ${describeValue(value)}.`);
}

export function checkInteger(name: string, value: unknown, lowest: number, highest: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= lowest && value <= highest) return value;
  throw invalidField(name, value, `a whole number from ${lowest} to ${highest}`);
}

/** The shape alone. Whether the values suit their sensor depends on the encoding. */
export function checkFields(fields: readonly WaspmoteFieldInput[]): readonly WaspmoteFieldInput[] {
  const given: unknown = fields;
  if (!Array.isArray(given)) throw invalidField('fields', fields, 'an array');
  for (const field of fields) {
    if (typeof field?.label !== 'string') throw invalidField("A field's label", field?.label, 'a string');
    const { label, values, text } = field;
    if (!Array.isArray(values)) throw invalidField(`The values of ${label}`, values, 'an array');
    if (text !== undefined && typeof text !== 'string') throw invalidField(`The text of ${label}`, text, 'a string');
    for (const value of values as unknown[]) {
      if (typeof value !== 'number' && typeof value !== 'string')
        throw invalidField(label, value, 'a number or a string');
    }
  }
  return fields;
}

export function tooLong(what: string, length: number, limit: number): XBeeError<'WASPMOTE_FRAME_TOO_LONG'> {
  return new XBeeError(
    'WASPMOTE_FRAME_TOO_LONG',
    `${what} takes ${length} bytes, and the limit is ${limit}. Send less in each frame.`,
  );
}
