import { XBeeError } from '../errors';
import { familyOf } from '../families/families';
import { isBytes } from '../frames/wire';
import { bareHex, bytesOfHexNumber, isHex, withoutLeadingZeros } from '../hex-digits';
import { describeValue, hex } from '../text';
import type { AtCommand, AtRange } from './command';
import type { ModuleKind, RadioKind } from './module';
import { atCommand, atCommandOf, atCommandsNamed, atRanges, isValueOf, takesText, toUnsigned } from './rules';
import { isSecretCommand } from './secrets';

/** What `decodeAtValue` gives. */
export type AtValue = number | string | Buffer | null;

/** What `encodeAtValue` takes. For a number or a key, a string is hex, as in Digi's manual and XCTU. */
export type AtInput = number | bigint | string | Uint8Array | null;

/**
 * The typed value of a successful AT reply:
 * - NI is a string, and ID and the 64-bit values are 16 hex digits.
 * - DB is in dBm, or null for 0, which means no reading. TP is in degrees C. Other numbers are as the module holds them.
 * - An empty reply, as to a write or a read of a key, is null.
 * - Anything else, such as the reply to an action or to a command that is not in the table, stays bytes.
 * @param radio - Without it, the table is `AT_COMMANDS`.
 */
export function decodeAtValue(name: string, bytes: Uint8Array, radio: RadioKind = {}): AtValue {
  const command = atCommandOf(radio, name) ?? atCommand(name);
  if (command?.kind === 'text' && bytes.length > 0) return Buffer.from(bytes).toString('latin1');
  if (bytes.length === 0) return null;
  if (command?.kind !== 'number') return Buffer.from(bytes);
  if (command.width === 8 || command.name === 'ID') return hex(toUnsigned(bytes), 16);
  const value = bytes.reduce((sum, byte) => sum * 256 + byte, 0);
  if (!Number.isSafeInteger(value)) return Buffer.from(bytes);
  if (command.name === 'DB' && value > 0xff) return Buffer.from(bytes);
  if (command.name === 'DB') return value === 0 ? null : -value;
  // TP is a signed 16-bit number.
  const isBelowZero = command.name === 'TP' && value >= 0x8000 && value <= 0xffff;
  return isBelowZero ? value - 0x10000 : value;
}

/** The unsigned number that the radio holds for a value. It differs only for DB and TP, which can be negative. */
function toRegister(name: string | undefined, value: number | bigint | null): number | bigint | null {
  if (name === 'DB') return Math.abs(Number(value));
  return name === 'TP' && typeof value === 'number' && value < 0 && value >= -0x8000 ? value + 0x10000 : value;
}

function toBytes(command: AtCommand | undefined, value: AtInput): Buffer | undefined {
  if (isBytes(value)) return Buffer.from(value);
  if (command && takesText(command)) return typeof value === 'string' ? Buffer.from(value) : undefined;
  const width = command?.width ?? 1;
  if (typeof value === 'string') {
    const digits = bareHex(value);
    if (!isHex(digits)) return undefined;
    // Zeros in front matter only when the width is not known.
    return bytesOfHexNumber(command ? withoutLeadingZeros(digits) : digits, width);
  }
  const register = toRegister(command?.name, value);
  const isWhole = typeof register === 'bigint' || Number.isSafeInteger(register);
  return isWhole && register! >= 0 ? bytesOfHexNumber(register!.toString(16), width) : undefined;
}

/** A range does not lie within one that is equal to it. */
const liesWithin = ([min, max]: AtRange, [outerMin, outerMax]: AtRange): boolean =>
  outerMin <= min && outerMax >= max && outerMax - outerMin > max - min;

function describeRule(command: AtCommand | undefined, module: ModuleKind): string {
  if (!command) return 'a whole number, hex digits or bytes';
  if (takesText(command)) return `1 to ${command.width} printable ASCII characters`;
  if (command.kind === 'key') return `up to ${command.width} bytes (${2 * command.width} hex digits)`;
  if (command.width === 0) return 'no value';
  const ranges = atRanges(command, module.hardware);
  if (!ranges) return `a whole number from 0 to 0x${'FF'.repeat(command.width)}`;
  const widest = ranges.filter((range) => !ranges.some((other) => liesWithin(range, other)));
  const runs = widest.map(([min, max]) => (min === max ? `0x${hex(min)}` : `0x${hex(min)} to 0x${hex(max)}`));
  return [...new Set(runs)].join(' or ');
}

/**
 * The bytes of a typed value, at the command's full width: the inverse of `decodeAtValue`.
 * Throws `INVALID_AT_VALUE` if it is out of range. Bytes are passed on unchecked, for firmware that allows more.
 */
export function encodeAtValue(name: string, value: AtInput, module: RadioKind = {}): Buffer {
  const command = familyOf(module) ? atCommandOf(module, name) : atCommand(name);
  const bytes = toBytes(command, value);
  // Read-only values encode too, for a module's replies.
  if (bytes && (!command || isBytes(value) || isValueOf(command, bytes, module))) return bytes;
  throw invalidValue(name, describeRule(command, module), value);
}

/**
 * The same for a radio whose ranges we cannot vouch for, which is left to judge the value itself.
 * @param similar - A radio whose family probably gives the command the same width.
 */
export function encodeUnchecked(name: string, value: AtInput, similar: RadioKind = {}): Buffer {
  const known = atCommandOf(similar, name);
  const alike = known ?? atCommandsNamed(name).find((other) => takesText(other) || other.kind === 'key');
  const bytes = toBytes(alike, value);
  if (bytes?.length || isBytes(value)) return bytes!;
  throw invalidValue(name, alike && takesText(alike) ? 'text' : describeRule(undefined, {}), value);
}

function invalidValue(name: string, rule: string, value: AtInput): XBeeError {
  const given = isSecretCommand(name) ? '' : `, but the value is ${describeValue(value)}`;
  return new XBeeError('INVALID_AT_VALUE', `${name.toUpperCase()} takes ${rule}${given}.`);
}
