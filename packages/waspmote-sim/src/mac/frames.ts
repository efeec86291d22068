// MAC frames of IEEE 802.15.4-2003, without the frame check sequence.
import type { Span } from '../air/span';
import { ByteReader, ByteWriter, cacheLastResult, flag } from './bytes';

export const MacFrameType = { Beacon: 0, Data: 1, Ack: 2, Command: 3 } as const;

/** As a PAN ID or a short address, it means all. A radio that has none has this one. */
export const BROADCAST = 0xffff;

/** 127 bytes, less the frame check sequence and a header with one PAN ID and two short addresses. */
export const LARGEST_MAC_PAYLOAD_BYTES = 127 - 2 - 9;

/** A short address, or a 64-bit one in hex. */
export type MacAddress = number | string;

export interface MacFrame {
  readonly type: number;
  /** The sender holds more for the receiver. */
  readonly isPending: boolean;
  readonly wantsAck: boolean;
  readonly sequence: number;
  /** Each PAN ID is `BROADCAST` where its address is absent. */
  readonly destPan: number;
  readonly dest: MacAddress | undefined;
  readonly sourcePan: number;
  readonly source: MacAddress | undefined;
  readonly payload: Span;
}

const Control = { Type: 0x0007, Secured: 0x0008, Pending: 0x0010, WantsAck: 0x0020, OnePan: 0x0040 } as const;
const DEST_MODE_SHIFT = 10;
const SOURCE_MODE_SHIFT = 14;
const AddressMode = { None: 0, Reserved: 1, Short: 2, Long: 3 } as const;

function modeOf(address: MacAddress | undefined): number {
  if (address === undefined) return AddressMode.None;
  return typeof address === 'number' ? AddressMode.Short : AddressMode.Long;
}

function writeAddress(writer: ByteWriter, address: MacAddress): void {
  if (typeof address === 'number') writer.uint16(address);
  else writer.address64(address);
}

function readAddress(reader: ByteReader, mode: number): MacAddress | undefined {
  if (mode === AddressMode.None) return undefined;
  return mode === AddressMode.Short ? reader.uint16() : reader.address64();
}

export function encodeMacFrame(frame: MacFrame): Span {
  const { dest, source } = frame;
  const hasOnePan = dest !== undefined && source !== undefined && frame.destPan === frame.sourcePan;
  const control =
    frame.type |
    flag(frame.isPending, Control.Pending) |
    flag(frame.wantsAck, Control.WantsAck) |
    flag(hasOnePan, Control.OnePan) |
    (modeOf(dest) << DEST_MODE_SHIFT) |
    (modeOf(source) << SOURCE_MODE_SHIFT);
  const writer = new ByteWriter().uint16(control).uint8(frame.sequence);
  if (dest !== undefined) writeAddress(writer.uint16(frame.destPan), dest);
  if (source !== undefined) writeAddress(hasOnePan ? writer : writer.uint16(frame.sourcePan), source);
  return writer.span(frame.payload).toSpan();
}

/** Undefined for a frame that is cut short, or of a kind that ZigBee does not use. */
export const decodeMacFrame = cacheLastResult((bytes): MacFrame | undefined => {
  const reader = new ByteReader(bytes);
  const control = reader.uint16();
  const type = control & Control.Type;
  const destMode = (control >> DEST_MODE_SHIFT) & 3;
  const sourceMode = (control >> SOURCE_MODE_SHIFT) & 3;
  if (type > MacFrameType.Command || control & Control.Secured) return undefined;
  if (destMode === AddressMode.Reserved || sourceMode === AddressMode.Reserved) return undefined;

  const sequence = reader.uint8();
  const destPan = destMode === AddressMode.None ? BROADCAST : reader.uint16();
  const dest = readAddress(reader, destMode);
  let sourcePan: number = BROADCAST;
  if (sourceMode !== AddressMode.None) sourcePan = control & Control.OnePan ? destPan : reader.uint16();
  const source = readAddress(reader, sourceMode);
  if (reader.isShort) return undefined;
  const isPending = (control & Control.Pending) !== 0;
  const wantsAck = (control & Control.WantsAck) !== 0;
  return { type, isPending, wantsAck, sequence, destPan, dest, sourcePan, source, payload: reader.restSpan() };
});

/** There are only 512 acknowledgements, and half of all frames are one. */
const ACKS = [0, Control.Pending].map((pending) =>
  Array.from({ length: 256 }, (_, sequence) =>
    new ByteWriter()
      .uint16(MacFrameType.Ack | pending)
      .uint8(sequence)
      .toSpan(),
  ),
);

export const encodeAck = (sequence: number, isPending: boolean): Span => ACKS[isPending ? 1 : 0]![sequence]!;

export const isAckOf = (bytes: Span, sequence: number): boolean =>
  (bytes.at(0) & Control.Type) === MacFrameType.Ack && bytes.at(2) === sequence;

export const isPendingAck = (bytes: Span): boolean => (bytes.at(0) & Control.Pending) !== 0;

/** CRC-16 with the reflected polynomial 8408, starting at 0. */
export function frameCheckSequence(bytes: Buffer): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  }
  return crc;
}
