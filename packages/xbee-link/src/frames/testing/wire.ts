import { FrameDecoder } from '../decoder';
import type { ApiMode, Fault, Frame } from '../types';

export const bytes = (hex: string): Buffer => Buffer.from(hex.replace(/\s/g, ''), 'hex');

/** An API 1 frame around any frame data, made without the encoder. */
export function framed(data: string | Uint8Array): Buffer {
  const body = typeof data === 'string' ? bytes(data) : data;
  const sum = body.reduce((total, byte) => total + byte, 0);
  return Buffer.from([0x7e, body.length >> 8, body.length & 0xff, ...body, 0xff - (sum % 256)]);
}

/** Everything that a fresh decoder gives for these chunks and a final flush. */
export function decodeAll(chunks: Uint8Array | Uint8Array[], apiMode: ApiMode = 1): (Frame | Fault)[] {
  const decoder = new FrameDecoder({ apiMode });
  return [...(Array.isArray(chunks) ? chunks : [chunks]).flatMap((chunk) => decoder.push(chunk)), ...decoder.flush()];
}

export const framesOf = (items: (Frame | Fault)[]) => items.filter((item): item is Frame => !('fault' in item));

/** Cuts bytes into chunks whose sizes go round the list. */
export function cut(wire: Buffer, sizes: number[]): Buffer[] {
  const chunks = [];
  for (let at = 0; at < wire.length;) chunks.push(wire.subarray(at, (at += sizes[chunks.length % sizes.length]!)));
  return chunks;
}
