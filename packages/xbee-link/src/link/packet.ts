import type { Frame } from '../frames';
import { Address } from '../frames/address';
import { FrameType, ReceiveOption } from '../frames/codes';
import type { Packet, SignalStrength } from './types';

const ZDO_ENDPOINT = 0;
/** In 802.15.4 frames: broadcast by address, or to every PAN. */
const SERIES_1_BROADCAST = 0x06;

/** Network management (ZDO) also comes in explicit frames, but it is nobody's data. */
export function isPacketFrame(frame: Frame): frame is Packet['frame'] {
  const { type } = frame;
  if (type === FrameType.ExplicitReceive) return frame.destEndpoint !== ZDO_ENDPOINT;
  return type === FrameType.Receive || type === FrameType.Receive64 || type === FrameType.Receive16;
}

export function toPacket(frame: Packet['frame'], timeMs: number, strength: SignalStrength): Packet {
  return {
    source64: frame.type === FrameType.Receive16 ? Address.Unknown64 : frame.source64,
    source16: frame.type === FrameType.Receive64 ? Address.Unknown16 : frame.source16,
    data: frame.data,
    broadcast: (frame.options & ('rssi' in frame ? SERIES_1_BROADCAST : ReceiveOption.Broadcast)) !== 0,
    timeMs,
    rssiDbm: strength.rssiDbm,
    rssiStatus: strength.rssiStatus,
    noRssiReason: strength.noRssiReason,
    frame,
  };
}
