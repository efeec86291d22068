// End-to-end security. Data is enciphered with the link key, and a network key with a key derived from that.
import { Span } from '../../air/span';
import type { Node } from '../nib';
import { keyTransportKey } from '../security/hash';
import { KeyId, readSecuredFrame, secure } from '../security/secured-frames';
import { ApsFrameType, encodeApsFrame, writeApsHeader, type ApsFrame } from './frames';

/** With KY=0, real radios share a random link key, by a means that Digi does not describe. Zeros stand in for it. */
const UNSET_LINK_KEY = '0'.repeat(32);

function keyOf({ settings }: Pick<Node, 'settings'>, keyId: number): string {
  const linkKey = settings.linkKey ?? UNSET_LINK_KEY;
  return keyId === KeyId.Transport ? keyTransportKey(linkKey) : linkKey;
}

export function sealApsFrame(node: Pick<Node, 'address64' | 'sequences' | 'settings'>, frame: ApsFrame): Span {
  if (!frame.isSecured) return encodeApsFrame(frame);
  const keyId = frame.type === ApsFrameType.Command ? KeyId.Transport : KeyId.Link;
  const auxiliary = { keyId, frameCounter: node.sequences.frameCounter++, sender64: node.address64, keySequence: 0 };
  return secure(writeApsHeader(frame), Span.of(frame.payload), auxiliary, keyOf(node, keyId));
}

/** The payload in clear, or undefined if it does not verify. `frame` is what `bytes` decode to. */
export function openApsPayload(
  node: Pick<Node, 'settings'>,
  bytes: Span,
  frame: ApsFrame,
  source64: string | undefined,
): Buffer | undefined {
  if (!frame.isSecured) return frame.payload;
  const secured = readSecuredFrame(bytes, frame.payload.length, source64);
  return secured?.open(keyOf(node, secured.keyId))?.toBuffer();
}
