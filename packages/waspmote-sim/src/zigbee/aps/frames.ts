// APS frames of ZigBee PRO.
import type { Span } from '../../air/span';
import { ByteReader, ByteWriter, flag } from '../../mac/bytes';

export const ApsFrameType = { Data: 0, Command: 1, Ack: 2 } as const;
export const DeliveryMode = { Unicast: 0, Broadcast: 2, Group: 3 } as const;

export const APS_HEADER_BYTES = 8;
export const FRAGMENT_HEADER_BYTES = 2;

/** Which application a message is from and for. */
export interface Endpoints {
  readonly sourceEndpoint: number;
  readonly destEndpoint: number;
  readonly clusterId: number;
  readonly profileId: number;
}

/** The first fragment gives the number of blocks, and each later one its own index. An acknowledgement gives an index. */
export interface Fragment {
  readonly isFirst: boolean;
  readonly block: number;
}

/** A command has no endpoints, cluster or profile, and a frame to a group has no destination endpoint: they read 0. */
export interface ApsFrame extends Endpoints {
  readonly type: number;
  readonly deliveryMode: number;
  readonly isSecured: boolean;
  readonly wantsAck: boolean;
  readonly group: number;
  readonly counter: number;
  readonly fragment: Fragment | undefined;
  readonly payload: Buffer;
}

const Control = { Type: 0x03, Secured: 0x20, WantsAck: 0x40, Extended: 0x80 } as const;
const DELIVERY_SHIFT = 2;
const FragmentControl = { First: 0x01, Later: 0x02 } as const;
/** With a window of one block, every bit of an acknowledgement's map is set. */
const ALL_BLOCKS_RECEIVED = 0xff;

export function writeApsHeader(frame: ApsFrame): ByteWriter {
  const { type, deliveryMode, fragment } = frame;
  const writer = new ByteWriter().uint8(
    type |
      (deliveryMode << DELIVERY_SHIFT) |
      flag(frame.isSecured, Control.Secured) |
      flag(frame.wantsAck, Control.WantsAck) |
      flag(fragment !== undefined, Control.Extended),
  );
  if (type !== ApsFrameType.Command) {
    if (deliveryMode === DeliveryMode.Group) writer.uint16(frame.group);
    else writer.uint8(frame.destEndpoint);
    writer.uint16(frame.clusterId).uint16(frame.profileId).uint8(frame.sourceEndpoint);
  }
  writer.uint8(frame.counter);
  if (fragment) writer.uint8(fragment.isFirst ? FragmentControl.First : FragmentControl.Later).uint8(fragment.block);
  return fragment && type === ApsFrameType.Ack ? writer.uint8(ALL_BLOCKS_RECEIVED) : writer;
}

export const encodeApsFrame = (frame: ApsFrame): Span => writeApsHeader(frame).bytes(frame.payload).toSpan();

function readFragment(reader: ByteReader, type: number): Fragment | undefined {
  const control = reader.uint8() & (FragmentControl.First | FragmentControl.Later);
  if (control === 0) return undefined;
  const block = reader.uint8();
  if (type === ApsFrameType.Ack) reader.uint8();
  return { isFirst: control === FragmentControl.First, block };
}

/** The payload of a secured frame is left as it came, from its auxiliary header on. */
export function decodeApsFrame(bytes: Span): ApsFrame | undefined {
  const reader = new ByteReader(bytes);
  const control = reader.uint8();
  const type = control & Control.Type;
  const deliveryMode = (control >> DELIVERY_SHIFT) & 3;
  const hasEndpoints = type !== ApsFrameType.Command;
  const isToGroup = deliveryMode === DeliveryMode.Group;
  const frame: ApsFrame = {
    type,
    deliveryMode,
    isSecured: (control & Control.Secured) !== 0,
    wantsAck: (control & Control.WantsAck) !== 0,
    group: hasEndpoints && isToGroup ? reader.uint16() : 0,
    destEndpoint: hasEndpoints && !isToGroup ? reader.uint8() : 0,
    clusterId: hasEndpoints ? reader.uint16() : 0,
    profileId: hasEndpoints ? reader.uint16() : 0,
    sourceEndpoint: hasEndpoints ? reader.uint8() : 0,
    counter: reader.uint8(),
    fragment: control & Control.Extended ? readFragment(reader, type) : undefined,
    payload: reader.rest(),
  };
  return reader.isShort || type > ApsFrameType.Ack ? undefined : frame;
}

const NO_ENDPOINTS: Endpoints = { sourceEndpoint: 0, destEndpoint: 0, clusterId: 0, profileId: 0 };

type Details = Partial<Pick<ApsFrame, 'deliveryMode' | 'isSecured' | 'wantsAck' | 'group' | 'fragment'>>;

export function apsFrame(
  type: number,
  endpoints: Endpoints | undefined,
  counter: number,
  payload: Buffer,
  { deliveryMode = DeliveryMode.Unicast, isSecured = false, wantsAck = false, group = 0, fragment }: Details,
): ApsFrame {
  const { sourceEndpoint, destEndpoint, clusterId, profileId } = endpoints ?? NO_ENDPOINTS;
  return {
    type,
    deliveryMode,
    isSecured,
    wantsAck,
    group,
    destEndpoint,
    clusterId,
    profileId,
    sourceEndpoint,
    counter,
    fragment,
    payload,
  };
}
