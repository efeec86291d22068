import { XBeeError } from '../errors';
import { describeValue } from '../text';

/** Addresses that have a meaning of their own. */
export const Address = {
  Coordinator64: '0000000000000000',
  Coordinator16: '0000',
  /** Send to it with `Unknown16`. */
  Broadcast64: '000000000000FFFF',
  Unknown64: 'FFFFFFFFFFFFFFFF',
  Unknown16: 'FFFE',
} as const;

/** Upper-case hex of exactly `digits` digits, or undefined if the text is no such address. */
export function normaliseAddress(text: unknown, digits: number): string | undefined {
  if (typeof text !== 'string') return undefined;
  const bare = text.replace(/^\s*0x|[\s:._-]/gi, '');
  return bare.length === digits && /^[\da-f]+$/i.test(bare) ? bare.toUpperCase() : undefined;
}

function parseAddress(text: string, example: string): string {
  const address = normaliseAddress(text, example.length);
  if (address) return address;
  throw new XBeeError(
    'INVALID_ADDRESS',
    `A ${example.length * 4}-bit address is ${example.length} hex digits, such as ${example}, but this one is ${describeValue(text)}.`,
  );
}

/** Turns `00:13:a2:00:40:a1:b2:c3` and the like into `0013A20040A1B2C3`. Throws `INVALID_ADDRESS`. */
export const parseAddress64 = (text: string): string => parseAddress(text, '0013A20040A1B2C3');

/** Turns `0x7d84` and the like into `7D84`. Throws `INVALID_ADDRESS`. */
export const parseAddress16 = (text: string): string => parseAddress(text, '7D84');
