import type {
  AtCommandFrame,
  AtResponseFrame,
  ExplicitTransmitFrame,
  QueuedAtCommandFrame,
  RemoteAtCommandFrame,
  RemoteAtResponseFrame,
  Series1TransmitStatusFrame,
  Transmit16Frame,
  Transmit64Frame,
  TransmitFrame,
  TransmitStatusFrame,
} from '../frames';
import { Address } from '../frames/address';
import { AtStatus, FrameType } from '../frames/codes';

export type RequestFrame =
  | AtCommandFrame
  | QueuedAtCommandFrame
  | RemoteAtCommandFrame
  | TransmitFrame
  | ExplicitTransmitFrame
  | Transmit64Frame
  | Transmit16Frame;

export type ReplyFrame = AtResponseFrame | RemoteAtResponseFrame | TransmitStatusFrame | Series1TransmitStatusFrame;

const ANY_NODE: readonly string[] = [Address.Coordinator64, Address.Broadcast64, Address.Unknown64];

/** A matching frame ID is not enough, because a reply may be left over from an earlier request or program. */
export function isReplyTo(reply: ReplyFrame, request: RequestFrame): boolean {
  switch (request.type) {
    case FrameType.Transmit:
    case FrameType.ExplicitTransmit:
      return reply.type === FrameType.TransmitStatus;
    case FrameType.Transmit64:
    case FrameType.Transmit16:
      return reply.type === FrameType.Series1TransmitStatus;
    case FrameType.RemoteAtCommand:
      return (
        reply.type === FrameType.RemoteAtResponse &&
        reply.command === request.command &&
        (reply.source64 === request.dest64 ||
          ANY_NODE.includes(request.dest64) ||
          (reply.status === AtStatus.TransmissionFailed && ANY_NODE.includes(reply.source64)))
      );
    default:
      return reply.type === FrameType.AtResponse && reply.command === request.command;
  }
}
