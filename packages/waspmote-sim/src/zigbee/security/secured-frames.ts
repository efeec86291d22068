// The auxiliary security header, which follows the header of a secured NWK or APS frame.
import type { Span } from '../../air/span';
import { ByteReader, ByteWriter, flag, halvesOf } from '../../mac/bytes';
import { ccmOf, TAG_BYTES } from './ccm';
import type { Nonce } from './key-stream';

export const KeyId = { Link: 0, Network: 1, Transport: 2 } as const;

/** The auxiliary header and the tag. ZB manual, pages 71 and 72. */
export const SECURITY_BYTES = { nwk: 18, aps: 9 } as const;

const KEY_ID_SHIFT = 3;
const HAS_SENDER = 0x20;
/** Encryption with a 4-byte tag. It is sent as 0, and put back for the nonce and the tag. */
const SECURITY_LEVEL = 0x05;

export interface AuxiliaryHeader {
  readonly keyId: number;
  readonly frameCounter: number;
  /** It is left off the air under a link key, where the NWK header has it. */
  readonly sender64: string;
  /** Which network key. It is 0 for the others. */
  readonly keySequence: number;
}

/** All that decides what a frame opens to, and that result. */
interface KnownFrame {
  frame: Span;
  readonly headerBytes: number;
  readonly key: string;
  readonly sender64: string;
  readonly payload: Span | undefined;
}

/**
 * The frames that were secured or opened last. The same bytes under the same key always open to the same payload, so
 * their receivers are spared the cipher. A frame's slot is the last byte of its tag, which is as good as random.
 */
const knownFrames = new Array<KnownFrame | undefined>(256);
const slotOf = (frame: Span): number => frame.at(frame.length - 1);

function nonceOf({ sender64, frameCounter }: AuxiliaryHeader, control: number): Nonce {
  const { lowHalf, highHalf } = halvesOf(sender64);
  return { lowHalf, highHalf, frameCounter, control };
}

/** Gives the whole frame: the header that `writer` holds, the auxiliary header, the enciphered payload and the tag. */
export function secure(writer: ByteWriter, payload: Span, auxiliary: AuxiliaryHeader, key: string): Span {
  const { keyId, frameCounter, sender64, keySequence } = auxiliary;
  const control = SECURITY_LEVEL | (keyId << KEY_ID_SHIFT) | flag(keyId !== KeyId.Link, HAS_SENDER);
  const headerBytes = writer.length;
  writer.uint8(control).uint32(frameCounter);
  if (control & HAS_SENDER) writer.address64(sender64);
  if (keyId === KeyId.Network) writer.uint8(keySequence);
  const clearBytes = writer.length;
  const frame = writer.span(payload).uint32(0).toSpan();
  ccmOf(key).encrypt(nonceOf(auxiliary, control), frame, clearBytes);
  frame.set(headerBytes, control & ~SECURITY_LEVEL);
  knownFrames[slotOf(frame)] = { frame, headerBytes, key, sender64, payload };
  return frame;
}

/** A secured frame that has been taken apart, but not yet verified. */
export interface SecuredFrame extends AuxiliaryHeader {
  /** Gives the payload, or undefined if the frame does not verify with this key. */
  open(key: string): Span | undefined;
}

/** `securedBytes` counts from the auxiliary header to the end. `source64` stands in for a sender that it lacks. */
export function readSecuredFrame(frame: Span, securedBytes: number, source64?: string): SecuredFrame | undefined {
  const headerBytes = frame.length - securedBytes;
  const reader = new ByteReader(frame, headerBytes);
  const control = reader.uint8() | SECURITY_LEVEL;
  const keyId = (control >> KEY_ID_SHIFT) & 3;
  const frameCounter = reader.uint32();
  const sender64 = control & HAS_SENDER ? reader.address64() : source64;
  const keySequence = keyId === KeyId.Network ? reader.uint8() : 0;
  if (reader.isShort || sender64 === undefined) return undefined;

  const clearBytes = frame.length - reader.restSpan().length;
  const open = (key: string): Span | undefined => {
    const known = knownFrames[slotOf(frame)];
    const isKnown = known?.key === key && known.sender64 === sender64 && known.headerBytes === headerBytes;
    if (isKnown && (known.frame === frame || known.frame.equals(frame))) {
      // The other receivers of a broadcast get this very span.
      known.frame = frame;
      return known.payload;
    }
    const copy = new ByteWriter().span(frame).toSpan();
    copy.set(headerBytes, control);
    const verifies = ccmOf(key).decrypt(nonceOf(result, control), copy, clearBytes);
    const payload = verifies ? copy.slice(clearBytes, copy.length - TAG_BYTES) : undefined;
    knownFrames[slotOf(frame)] = { frame, headerBytes, key, sender64, payload };
    return payload;
  };
  const result = { keyId, frameCounter, sender64, keySequence, open };
  return result;
}
