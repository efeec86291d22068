// What Series 1 firmware puts in a MAC frame. Digi gives the sizes, but not the content: all of that is unconfirmed.
import { createCipheriv } from 'node:crypto';
import { Span } from '../../air/span';
import { ByteReader, ByteWriter, flag, NO_BYTES } from '../../mac/bytes';
import type { AtStore } from '../at-store';

/** The second byte of Digi's header, after a counter. Data and the two remote kinds are as in three published frames. */
export const Kind = {
  Data: 0,
  Sample: 1,
  Discover: 2,
  DiscoveryReply: 3,
  RemoteAt: 4,
  RemoteAtReply: 5,
  Ack: 6,
} as const;
const Flag = { Encrypted: 0x40, WantsAck: 0x80 } as const;
const KIND_BITS = 0x3f;

/** Three bytes of counter, and a mark by which the receiver knows that its key is right. */
const CIPHER_COUNTER_BYTES = 3;
const MARK = Buffer.of(0xc1, 0x05);

export interface Packet {
  kind: number;
  /** Tells a retry from a new packet. */
  counter: number;
  /** The sender waits for a packet of the kind `Ack`, because its RR is above 0. */
  wantsAck: boolean;
  data: Buffer;
}

/** The values of MM. */
const MacMode = { Digi: 0, PlainWithoutAcks: 1, Plain: 2, DigiWithoutAcks: 3 } as const;

export function hasDigiHeader(at: AtStore): boolean {
  const mode = at.number('MM');
  return mode === MacMode.Digi || mode === MacMode.DigiWithoutAcks;
}

export function wantsMacAcks(at: AtStore): boolean {
  const mode = at.number('MM');
  return mode === MacMode.Digi || mode === MacMode.Plain;
}

export const isEncrypting = (at: AtStore): boolean => at.number('EE') === 1;

/** AES in counter mode, which is its own inverse. An encrypting radio always sends from its 64-bit address. */
function cipher(at: AtStore, sender64: string, counter: Buffer, bytes: Buffer): Buffer {
  const key = Buffer.from(String(at.value('KY')).padStart(32, '0'), 'hex');
  const nonce = Buffer.concat([Buffer.from(sender64, 'hex'), counter], 16);
  return createCipheriv('aes-128-ctr', key, nonce).update(bytes);
}

function encrypt(at: AtStore, sender64: string, serial: number, data: Buffer): Buffer {
  const counter = Buffer.of(serial, serial >> 8, serial >> 16);
  return Buffer.concat([counter, cipher(at, sender64, counter, Buffer.concat([MARK, data]))]);
}

/** Undefined if the key is wrong. */
function decrypt(at: AtStore, sender64: string, bytes: Buffer): Buffer | undefined {
  const plain = cipher(at, sender64, bytes.subarray(0, CIPHER_COUNTER_BYTES), bytes.subarray(CIPHER_COUNTER_BYTES));
  return plain.subarray(0, MARK.length).equals(MARK) ? plain.subarray(MARK.length) : undefined;
}

/** @param serial - Counts all the packets that this radio has sent. */
export function encodePacket(
  at: AtStore,
  sender64: string,
  serial: number,
  { kind, counter, wantsAck, data }: Packet,
): Span {
  const isEncrypted = isEncrypting(at);
  const body = isEncrypted ? encrypt(at, sender64, serial, data) : data;
  if (!hasDigiHeader(at)) return Span.of(body);
  const bits = kind | flag(wantsAck, Flag.WantsAck) | flag(isEncrypted, Flag.Encrypted);
  return new ByteWriter().uint8(counter).uint8(bits).bytes(body).toSpan();
}

/** Undefined if it makes no sense to a radio with these settings. With no header of its own, it takes any for data. */
export function decodePacket(at: AtStore, source: number | string, payload: Span): Packet | undefined {
  const isEncrypted = isEncrypting(at);
  const packet: Packet = { kind: Kind.Data, counter: 0, wantsAck: false, data: NO_BYTES };
  const reader = new ByteReader(payload);
  if (hasDigiHeader(at)) {
    packet.counter = reader.uint8();
    const bits = reader.uint8();
    packet.kind = bits & KIND_BITS;
    packet.wantsAck = (bits & Flag.WantsAck) !== 0;
    if (reader.isShort || packet.kind > Kind.Ack || ((bits & Flag.Encrypted) !== 0) !== isEncrypted) return undefined;
  }
  packet.data = reader.rest();
  if (!isEncrypted) return packet;
  const data = typeof source === 'string' && decrypt(at, source, packet.data);
  return data ? { ...packet, data } : undefined;
}
