// Digi 90001500, pages 53 to 55.
import { Address } from '../../api-frame';
import { hexDigits, parseHex16 } from '../../hex';
import { BROADCAST, type MacAddress } from '../../mac/frames';
import type { AtStore } from '../at-store';

/** From here up, MY means that the radio has no 16-bit address. */
export const NO_ADDRESS_16 = 0xfffe;

export const addressOf64 = (dest64: string): MacAddress => (dest64 === Address.Broadcast64 ? BROADCAST : dest64);

/** Whom a remote command names. Its 64-bit address counts only when the 16-bit one is FFFE. */
export const addressOfEither = (dest64: string, dest16: string): MacAddress =>
  dest16 === Address.Unknown16 ? addressOf64(dest64) : parseHex16(dest16);

/** DH and DL. With DH at 0, a DL up to FFFF is a 16-bit address. */
export function storedDestination(at: AtStore): MacAddress {
  const [high, low] = [at.number('DH'), at.number('DL')];
  return high === 0 && low <= BROADCAST ? low : hexDigits(high, 8) + hexDigits(low, 8);
}
