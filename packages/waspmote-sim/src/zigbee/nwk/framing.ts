// Makes a node's NWK frames, and applies and checks network security, which every hop does anew.
import type { Span } from '../../air/span';
import { cacheLastResult } from '../../mac/bytes';
import type { Nib } from '../nib';
import type { NetworkKeys } from '../security/network-keys';
import { KeyId, readSecuredFrame, secure, type SecuredFrame } from '../security/secured-frames';
import { isBroadcast } from './addresses';
import { encodeNwkCommand, type NwkCommand } from './commands';
import { decodeNwkFrame, encodeNwkFrame, writeNwkHeader, type NwkFrame, type SourceRoute } from './frames';

type Sender = Pick<Nib, 'address64' | 'network' | 'sequences' | 'settings'>;

export interface Destination {
  readonly dest16: number;
  readonly dest64?: string | undefined;
  /** NH by default. */
  readonly radius?: number | undefined;
  readonly sourceRoute?: SourceRoute | undefined;
}

function newFrame(sender: Sender, to: Destination, isCommand: boolean, payload: Span): NwkFrame {
  const { network, settings } = sender;
  return {
    isCommand,
    mayDiscoverRoute: !isCommand && !isBroadcast(to.dest16),
    isSecured: network.keys !== undefined,
    isFromEndDevice: settings.role === 'end-device',
    dest16: to.dest16,
    source16: network.address16,
    radius: to.radius || settings.hopLimit || 1,
    sequence: sender.sequences.nwk.next(),
    dest64: to.dest64,
    source64: sender.address64,
    sourceRoute: to.sourceRoute,
    payload,
  };
}

export const dataFrame = (sender: Sender, to: Destination, payload: Span): NwkFrame =>
  newFrame(sender, to, false, payload);

export const commandFrame = (sender: Sender, to: Destination, command: NwkCommand): NwkFrame =>
  newFrame(sender, to, true, encodeNwkCommand(command));

/** The frame as the next hop will get it. */
export function relayed(frame: NwkFrame, payload = frame.payload, sourceRoute = frame.sourceRoute): NwkFrame {
  return copyWith(frame, frame.radius - 1, sourceRoute, payload);
}

/** A copy with other values for three fields. It is written out, because a spread costs as much as the rest of a hop. */
function copyWith(frame: NwkFrame, radius: number, sourceRoute: SourceRoute | undefined, payload: Span): NwkFrame {
  return {
    isCommand: frame.isCommand,
    mayDiscoverRoute: frame.mayDiscoverRoute,
    isSecured: frame.isSecured,
    isFromEndDevice: frame.isFromEndDevice,
    dest16: frame.dest16,
    source16: frame.source16,
    radius,
    sequence: frame.sequence,
    dest64: frame.dest64,
    source64: frame.source64,
    sourceRoute,
    payload,
  };
}

/** The bytes of a frame as this node sends it now. A secured one uses up a frame counter. */
export function seal({ address64, network, sequences }: Sender, frame: NwkFrame): Span {
  if (!frame.isSecured) return encodeNwkFrame(frame);
  const { key, sequence } = network.keys!.active;
  const frameCounter = sequences.frameCounter++;
  const auxiliary = { keyId: KeyId.Network, frameCounter, sender64: address64, keySequence: sequence };
  return secure(writeNwkHeader(frame), frame.payload, auxiliary, key);
}

export interface HeardFrame {
  /** If it is secured, its payload is still enciphered. */
  readonly frame: NwkFrame;
  readonly secured: SecuredFrame | undefined;
}

export const readFrame = cacheLastResult((bytes): HeardFrame | undefined => {
  const frame = decodeNwkFrame(bytes);
  if (!frame?.isSecured) return frame && { frame, secured: undefined };
  const secured = readSecuredFrame(bytes, frame.payload.length);
  return secured?.keyId === KeyId.Network ? { frame, secured } : undefined;
});

/** The frame with its payload in clear. Undefined if it does not verify, or lacks the security that the network has. */
export function unseal({ frame, secured }: HeardFrame, keys: NetworkKeys | undefined): NwkFrame | undefined {
  if (!secured || !keys) return secured || keys ? undefined : frame;
  const key = keys.bySequence(secured.keySequence);
  const payload = key === undefined ? undefined : secured.open(key);
  return payload && copyWith(frame, frame.radius, frame.sourceRoute, payload);
}
