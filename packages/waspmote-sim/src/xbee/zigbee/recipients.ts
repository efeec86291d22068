import { Address } from '../../api-frame';
import { hex16, hexDigits, parseHex16 } from '../../hex';
import type { Sender } from '../../zigbee/application';
import type { Recipient } from '../../zigbee/aps/messages';
import { isBroadcast, NwkAddress } from '../../zigbee/nwk/addresses';
import type { AtStore } from '../at-store';

export const TO_ALL: Recipient = { dest16: NwkAddress.All };

/** Whom the two addresses of an API frame name. ZB manual, page 103. */
export function recipientOf(dest64: string, dest16Digits: string): Recipient {
  const dest16 = parseHex16(dest16Digits);
  if (dest64 >= '000000000000FFFC' && dest64 <= Address.Broadcast64) {
    const named16 = isBroadcast(dest16) ? dest16 : parseHex16(dest64.slice(-4));
    return { dest16: isBroadcast(named16) ? named16 : NwkAddress.All, dest64: undefined };
  }
  if (dest64 === Address.Unknown64) return { dest16, dest64: undefined };
  // With the 64-bit address of one node, a broadcast address is as good as none.
  const node16 = isBroadcast(dest16) ? NwkAddress.Unknown : dest16;
  if (dest64 !== Address.Coordinator64) return { dest16: node16, dest64 };
  return { dest16: node16 === NwkAddress.Unknown ? NwkAddress.Coordinator : node16, dest64: undefined };
}

/** DH and DL. With DH at 0, a small DL is a 16-bit address. */
export function storedRecipient(at: AtStore): Recipient {
  const [high, low] = [at.number('DH'), at.number('DL')];
  if (high === 0 && low < NwkAddress.Routers) return { dest16: low, dest64: undefined };
  return recipientOf(hexDigits(high, 8) + hexDigits(low, 8), Address.Unknown16);
}

/** A sender's addresses as API frames have them. */
export function sourceOf({ source16, source64 }: Sender): { source64: string; source16: string } {
  return { source64: source64 ?? Address.Unknown64, source16: hex16(source16) };
}
