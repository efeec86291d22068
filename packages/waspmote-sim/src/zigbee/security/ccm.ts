// AES-128-CCM with a 13-byte nonce and a 4-byte tag, as in RFC 3610.
//
// Node's own aes-128-ccm needs a new cipher object for each frame, which costs several times as much as simulating the
// rest of a hop. So the mode is put together here from two long-lived AES ciphers, and tested against Node's.
import { Buffer } from 'node:buffer';
import { createCipheriv, type Cipher } from 'node:crypto';
import type { Span } from '../../air/span';
import { int32At } from '../../mac/bytes';
import { BLOCK_BYTES, keyStream, wordsOf, writeBlock, type Nonce } from './key-stream';

export const TAG_BYTES = 4;
/** The first byte of the tag's input, which stands for a 2-byte length, associated data and a tag of 4 bytes. */
const TAG_FLAGS = 0x49;
const MOST_KEPT_KEYS = 64;

const wholeBlocks = (bytes: number): number => BLOCK_BYTES * Math.ceil(bytes / BLOCK_BYTES);

/** Room for the tag's input, which the cipher has finished with by the time it returns. */
const workspaces: { bytes: Buffer; words: DataView }[] = [];

function workspaceOf(size: number): (typeof workspaces)[number] {
  const index = size / BLOCK_BYTES;
  while (workspaces.length <= index) {
    const bytes = Buffer.alloc(workspaces.length * BLOCK_BYTES);
    workspaces.push({ bytes, words: wordsOf(bytes) });
  }
  return workspaces[index]!;
}

/** Most frames lie in the same memory as the one before, so its view is kept. */
let viewed: { memory: Buffer; words: DataView } | undefined;

function viewOf({ memory }: Span): DataView {
  if (viewed?.memory !== memory) viewed = { memory, words: wordsOf(memory) };
  return viewed.words;
}

/** It works on words where it can, because a loop over bytes would cost more than AES does. */
class Ccm {
  private readonly blocks: Cipher;
  private readonly chain: Cipher;
  /** The last block that `chain` gave, which it will mix into the next. */
  private readonly chained = new Int32Array(BLOCK_BYTES / 4);

  constructor(key: Buffer) {
    this.blocks = createCipheriv('aes-128-ecb', key, null).setAutoPadding(false);
    this.chain = createCipheriv('aes-128-cbc', key, Buffer.alloc(BLOCK_BYTES)).setAutoPadding(false);
  }

  /** Works in place. `frame` has `clearBytes` that are only authenticated, then the message, then room for the tag. */
  encrypt(nonce: Nonce, frame: Span, clearBytes: number): void {
    viewOf(frame).setInt32(frame.end - TAG_BYTES, this.tagOf(nonce, frame, clearBytes), true);
    this.mixKeyStream(nonce, frame, clearBytes);
  }

  /** Works in place. False if the tag does not verify. */
  decrypt(nonce: Nonce, frame: Span, clearBytes: number): boolean {
    if (frame.length - TAG_BYTES < clearBytes) return false;
    this.mixKeyStream(nonce, frame, clearBytes);
    return viewOf(frame).getInt32(frame.end - TAG_BYTES, true) === this.tagOf(nonce, frame, clearBytes);
  }

  /** The stream's first block is for the tag, and the rest for the message. */
  private mixKeyStream(nonce: Nonce, frame: Span, clearBytes: number): void {
    const words = viewOf(frame);
    const tagStart = frame.end - TAG_BYTES;
    let at = frame.start + clearBytes;
    const { words: stream, start } = keyStream(this.blocks, nonce, BLOCK_BYTES + wholeBlocks(tagStart - at));
    const shift = start + BLOCK_BYTES - at;
    for (; at + 4 <= tagStart; at += 4) words.setInt32(at, words.getInt32(at) ^ stream.getInt32(at + shift));
    for (; at < tagStart; at++) words.setUint8(at, words.getUint8(at) ^ stream.getUint8(at + shift));
    words.setInt32(tagStart, words.getInt32(tagStart) ^ stream.getInt32(start));
  }

  private tagOf(nonce: Nonce, frame: Span, clearBytes: number): number {
    const { chained } = this;
    const plainBytes = frame.length - TAG_BYTES - clearBytes;
    const plainStart = BLOCK_BYTES + wholeBlocks(2 + clearBytes);
    const { bytes, words } = workspaceOf(plainStart + wholeBlocks(plainBytes));
    writeBlock(words, 0, TAG_FLAGS, nonce, plainBytes);
    for (let at = BLOCK_BYTES; at < bytes.length; at += 4) words.setInt32(at, 0);
    words.setUint16(BLOCK_BYTES, clearBytes);
    copy(viewOf(frame), frame.start, words, BLOCK_BYTES + 2, clearBytes);
    copy(viewOf(frame), frame.start + clearBytes, words, plainStart, plainBytes);
    // Mixing the last output in twice takes it out again, so the chain starts from zero as CCM requires.
    for (let i = 0; i < chained.length; i++) words.setInt32(4 * i, words.getInt32(4 * i, true) ^ chained[i]!, true);
    const output = this.chain.update(bytes);
    for (let i = 0; i < chained.length; i++) chained[i] = int32At(output, bytes.length - BLOCK_BYTES + 4 * i);
    return chained[0]!;
  }
}

function copy(source: DataView, from: number, target: DataView, to: number, count: number): void {
  let done = 0;
  for (; done + 4 <= count; done += 4) target.setInt32(to + done, source.getInt32(from + done, true), true);
  for (; done < count; done++) target.setUint8(to + done, source.getUint8(from + done));
}

const ciphers = new Map<string, Ccm>();

/** `key` is 32 hex digits. */
export function ccmOf(key: string): Ccm {
  let ccm = ciphers.get(key);
  if (ccm) return ccm;
  if (ciphers.size >= MOST_KEPT_KEYS) ciphers.clear();
  ciphers.set(key, (ccm = new Ccm(Buffer.from(key, 'hex'))));
  return ccm;
}
