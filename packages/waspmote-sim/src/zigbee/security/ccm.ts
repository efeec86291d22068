// AES-128-CCM with a 13-byte nonce and a 4-byte tag, as in RFC 3610.
//
// Node's own aes-128-ccm needs a new cipher object for each frame, which costs several times as much as simulating the
// rest of a hop. So the mode is put together here from two long-lived AES ciphers, and tested against Node's.
import { Buffer } from 'node:buffer';
import { createCipheriv, type Cipher } from 'node:crypto';
import type { Span } from '../../air/span';

export const TAG_BYTES = 4;
const BLOCK_BYTES = 16;
/** The first bytes of the two kinds of block: a 2-byte length, and for the tag, associated data and a size of 4. */
const COUNTER_FLAGS = 0x01;
const TAG_FLAGS = 0x49;
const MOST_KEPT_KEYS = 64;

const wholeBlocks = (bytes: number): number => BLOCK_BYTES * Math.ceil(bytes / BLOCK_BYTES);

const workspaces: Buffer[] = [];

/** Room for a cipher's input, which it has finished with by the time it returns. */
const workspaceOf = (bytes: number): Buffer => (workspaces[bytes / BLOCK_BYTES] ??= Buffer.alloc(bytes));

class Ccm {
  private readonly blocks: Cipher;
  private readonly chain: Cipher;
  /** The last block that `chain` gave, which it will mix into the next. */
  private readonly chained = Buffer.alloc(BLOCK_BYTES);

  constructor(key: Buffer) {
    this.blocks = createCipheriv('aes-128-ecb', key, null).setAutoPadding(false);
    this.chain = createCipheriv('aes-128-cbc', key, this.chained).setAutoPadding(false);
  }

  /** Works in place. `frame` has `clearBytes` that are only authenticated, then the message, then room for the tag. */
  encrypt(nonce: Buffer, frame: Span, clearBytes: number): void {
    const tagStart = frame.length - TAG_BYTES;
    const tag = this.tagOf(nonce, frame.slice(0, clearBytes), frame.slice(clearBytes, tagStart));
    for (let i = 0; i < TAG_BYTES; i++) frame.set(tagStart + i, tag[i]!);
    this.mixKeyStream(nonce, frame.slice(clearBytes, frame.length));
  }

  /** Works in place. False if the tag does not verify. */
  decrypt(nonce: Buffer, frame: Span, clearBytes: number): boolean {
    const tagStart = frame.length - TAG_BYTES;
    if (tagStart < clearBytes) return false;
    this.mixKeyStream(nonce, frame.slice(clearBytes, frame.length));
    const tag = this.tagOf(nonce, frame.slice(0, clearBytes), frame.slice(clearBytes, tagStart));
    for (let i = 0; i < TAG_BYTES; i++) if (frame.at(tagStart + i) !== tag[i]) return false;
    return true;
  }

  /** The stream's first block is for the tag, and the rest for the message. */
  private mixKeyStream(nonce: Buffer, { memory, start, length }: Span): void {
    const messageBytes = length - TAG_BYTES;
    const counters = workspaceOf(BLOCK_BYTES + wholeBlocks(messageBytes));
    for (let offset = 0; offset < counters.length; offset += BLOCK_BYTES) {
      counters[offset] = COUNTER_FLAGS;
      counters.set(nonce, offset + 1);
      counters.writeUInt16BE(offset / BLOCK_BYTES, offset + 14);
    }
    const stream = this.blocks.update(counters);
    for (let i = 0; i < messageBytes; i++) memory[start + i]! ^= stream[BLOCK_BYTES + i]!;
    for (let i = 0; i < TAG_BYTES; i++) memory[start + messageBytes + i]! ^= stream[i]!;
  }

  private tagOf(nonce: Buffer, header: Span, plain: Span): Buffer {
    const plainStart = BLOCK_BYTES + wholeBlocks(2 + header.length);
    const input = workspaceOf(plainStart + wholeBlocks(plain.length)).fill(0);
    input[0] = TAG_FLAGS;
    input.set(nonce, 1);
    input.writeUInt16BE(plain.length, 14);
    input.writeUInt16BE(header.length, BLOCK_BYTES);
    header.copyTo(input, BLOCK_BYTES + 2);
    plain.copyTo(input, plainStart);
    // Mixing the last output in twice takes it out again, so the chain starts from zero as CCM requires.
    for (let i = 0; i < BLOCK_BYTES; i++) input[i]! ^= this.chained[i]!;
    const output = this.chain.update(input);
    for (let i = 0; i < BLOCK_BYTES; i++) this.chained[i] = output[output.length - BLOCK_BYTES + i]!;
    return this.chained;
  }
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
