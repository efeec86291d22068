// The key stream of CCM: AES applied to blocks that hold a flag, the nonce and the block's number.
import { Buffer } from 'node:buffer';
import type { Cipher } from 'node:crypto';
import { mix } from '../../time/random';

export const BLOCK_BYTES = 16;
/** The first byte of each block, which stands for a 2-byte length. */
const COUNTER_FLAGS = 0x01;
const FRAMES_PER_BATCH = 8;
/** Enough for the tag and the longest payload of a frame. */
const USUAL_STREAM_BYTES = 7 * BLOCK_BYTES;
const SLOTS = 1024;

/** The 13 bytes of a nonce, as three little-endian words and a byte. The first two are the sender's address. */
export interface Nonce {
  readonly lowHalf: number;
  readonly highHalf: number;
  readonly frameCounter: number;
  readonly control: number;
}

export const wordsOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Both kinds of CCM block hold a byte of flags, the nonce and a 2-byte number. */
export function writeBlock(words: DataView, at: number, flags: number, nonce: Nonce, number: number): void {
  words.setUint8(at, flags);
  words.setInt32(at + 1, nonce.lowHalf, true);
  words.setInt32(at + 5, nonce.highHalf, true);
  words.setInt32(at + 9, nonce.frameCounter, true);
  words.setUint8(at + 13, nonce.control);
  words.setUint16(at + 14, number);
}

/** The streams of one sender's next frames. A call to Node's cipher costs far more than the blocks in it. */
interface Batch {
  readonly cipher: Cipher;
  readonly first: Nonce;
  readonly streamBytes: number;
  readonly words: DataView;
}

function makeBatch(cipher: Cipher, first: Nonce, streamBytes: number): Batch {
  const counters = Buffer.allocUnsafe(FRAMES_PER_BATCH * streamBytes);
  const words = wordsOf(counters);
  const nonce = { ...first };
  for (let start = 0; start < counters.length; start += streamBytes, nonce.frameCounter++) {
    for (let at = 0; at < streamBytes; at += BLOCK_BYTES)
      writeBlock(words, start + at, COUNTER_FLAGS, nonce, at / BLOCK_BYTES);
  }
  return { cipher, first, streamBytes, words: wordsOf(cipher.update(counters)) };
}

const framesBetween = (first: Nonce, later: Nonce): number => (later.frameCounter - first.frameCounter) >>> 0;

const isAmongNext = (first: Nonce, nonce: Nonce): boolean =>
  nonce.lowHalf === first.lowHalf &&
  nonce.highHalf === first.highHalf &&
  nonce.control === first.control &&
  framesBetween(first, nonce) < FRAMES_PER_BATCH;

const batches = new Array<Batch | undefined>(SLOTS).fill(undefined);

/** At least `bytes` of stream, which are a whole number of blocks. `cipher` is AES in ECB mode. */
export function keyStream(cipher: Cipher, nonce: Nonce, bytes: number): { words: DataView; start: number } {
  const slot = mix(nonce.lowHalf, nonce.control) & (SLOTS - 1);
  let batch = batches[slot];
  if (batch?.cipher !== cipher || batch.streamBytes < bytes || !isAmongNext(batch.first, nonce))
    batch = batches[slot] = makeBatch(cipher, nonce, Math.max(bytes, USUAL_STREAM_BYTES));
  return { words: batch.words, start: framesBetween(batch.first, nonce) * batch.streamBytes };
}
