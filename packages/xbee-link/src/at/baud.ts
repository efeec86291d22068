// Digi 90000976 revision P, page 135.
import { XBeeError } from '../errors';
import { describeValue } from '../text';

/** The rates that BD 0 to 7 stand for. */
export const STANDARD_BAUD_RATES: readonly number[] = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200];

function literalRate(value: number, rule: string): number {
  if (Number.isInteger(value) && value >= 0x80 && value <= 0xe1000) return value;
  throw new XBeeError('INVALID_AT_VALUE', `${rule} 128 to 921600, but this one is ${describeValue(value)}.`);
}

/** The baud rate that a BD value sets. Throws `INVALID_AT_VALUE`. */
export function bdToBaudRate(bd: number): number {
  return STANDARD_BAUD_RATES[bd] ?? literalRate(bd, 'A BD value is from 0 to 7 or from');
}

/** The BD value that sets a baud rate. Throws `INVALID_AT_VALUE`. */
export function baudRateToBd(baudRate: number): number {
  const code = STANDARD_BAUD_RATES.indexOf(baudRate);
  return code >= 0 ? code : literalRate(baudRate, "An XBee's baud rate is from");
}
