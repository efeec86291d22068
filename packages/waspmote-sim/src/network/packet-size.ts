import { UNCONFIRMED } from '../unconfirmed';

const LARGEST_MAC_FRAME_BYTES = 127;
const NETWORK_SECURITY_BYTES = 18;
/** A broadcast carries no 64-bit destination. */
const BROADCAST_SAVING_BYTES = 8;
const BYTES_PER_SOURCE_RELAY = 2;

/** The most that fragmentation carries. */
export const LARGEST_MESSAGE_BYTES = 255;

export interface Envelope {
  networkSecurity: boolean;
  apsSecurity?: boolean;
  broadcast?: boolean;
  sourceRelays?: number;
}

/** The size of a MAC frame with no payload. */
export function overheadBytes({ networkSecurity, apsSecurity, broadcast, sourceRelays = 0 }: Envelope): number {
  return (
    UNCONFIRMED.macOverheadBytes +
    UNCONFIRMED.zigbeeOverheadBytes +
    (networkSecurity ? NETWORK_SECURITY_BYTES : 0) +
    (apsSecurity ? UNCONFIRMED.apsSecurityBytes : 0) -
    (broadcast ? BROADCAST_SAVING_BYTES : 0) +
    sourceRelays * BYTES_PER_SOURCE_RELAY
  );
}

export const payloadLimitBytes = (envelope: Envelope): number => LARGEST_MAC_FRAME_BYTES - overheadBytes(envelope);

/** The size on the air of each packet that a unicast payload needs. */
export function fragmentSizes(payloadBytes: number, envelope: Envelope): number[] {
  const overhead = overheadBytes(envelope);
  if (overhead + payloadBytes <= LARGEST_MAC_FRAME_BYTES) return [overhead + payloadBytes];
  const room = LARGEST_MAC_FRAME_BYTES - overhead - UNCONFIRMED.fragmentHeaderBytes;
  const sizes: number[] = [];
  for (let left = payloadBytes; left > 0; left -= room) {
    sizes.push(overhead + UNCONFIRMED.fragmentHeaderBytes + Math.min(left, room));
  }
  return sizes;
}
