import { Address } from 'xbee-link';

/** Digi's own management traffic. Its encoding on the air is not published, so it travels as typed data. */
export type Service =
  | { kind: 'remote-at'; frameId: number; command: string; parameter: Buffer; apply: boolean; answered?: () => void }
  | { kind: 'remote-at-reply'; frameId: number; command: string; status: number; value: Buffer; answered?: () => void }
  | { kind: 'discovery'; id: number; name: string | undefined; windowMs: number; wantsDeviceType: boolean }
  | { kind: 'discovery-reply'; id: number }
  | { kind: 'many-to-one' };

/** What one application sends to another. */
export interface Message {
  sourceEndpoint: number;
  destEndpoint: number;
  clusterId: number;
  profileId: number;
  data: Buffer;
  service?: Service;
}

/** One packet of a sketch, which is delivered once each of its parts is. */
export interface SketchPacket {
  partsLeft: number;
}

export interface SendRequest {
  dest64: string;
  dest16: string;
  message: Message;
  /** The transmit option bits of an API frame. */
  options: number;
  /** For a broadcast; 0 is as far as the network goes. */
  radius: number;
  sketchPacket?: SketchPacket | undefined;
  /** A broadcast of the firmware's own, which faults meant for a node's packets pass over. */
  isHousekeeping?: boolean;
}

/** The fields of a transmit status. */
export interface SendReport {
  dest16: string;
  retries: number;
  deliveryStatus: number;
  discoveryStatus: number;
}

export interface Delivery {
  source64: string;
  source16: string;
  message: Message;
  /** The receive option bits of an API frame. */
  options: number;
  /** Of the last hop. Null for a request that a module made of itself. */
  rssiDbm: number | null;
  /** The relays, when a route record came ahead of the message. */
  routeRecord?: string[] | undefined;
}

const LOWEST_BROADCAST_16 = 'FFFC';
/** The broadcast that sleeping end devices get too. */
export const TO_ALL_16 = 'FFFF';

/** The broadcast address that a request names, or undefined for a unicast. */
export function broadcastAddressOf({ dest64, dest16 }: Pick<SendRequest, 'dest64' | 'dest16'>): string | undefined {
  const isBroadcast16 = dest16 >= LOWEST_BROADCAST_16 && dest16 !== Address.Unknown16;
  if (dest64.startsWith('000000000000FFF') && dest64 >= '000000000000FFFC') {
    if (isBroadcast16) return dest16;
    return dest64.endsWith(Address.Unknown16) ? TO_ALL_16 : dest64.slice(-4);
  }
  return dest64 === Address.Unknown64 && isBroadcast16 ? dest16 : undefined;
}
