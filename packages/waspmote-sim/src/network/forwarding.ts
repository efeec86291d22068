import { UNCONFIRMED } from '../unconfirmed';
import type { Journey } from './journey';
import type { LossReason } from './loss';
import type { UnicastFrame } from './mac';
import type { NetworkNode } from './node';

/** One copy of a message, or of its acknowledgement, on a fixed route. */
export interface Packet {
  readonly journey: Journey;
  readonly route: readonly NetworkNode[];
  readonly bytes: number;
  readonly isAck: boolean;
  arrived(rssiDbm: number): void;
  /** The sender's own MAC is done with the first hop. */
  left?(loss: LossReason | null): void;
}

export function preparationUs(sender: NetworkNode): number {
  return UNCONFIRMED.frameProcessingUs + (sender.settings.secured ? UNCONFIRMED.encryptionProcessingUs : 0);
}

class HopFrame implements UnicastFrame {
  readonly from: NetworkNode;
  readonly to: NetworkNode;
  readonly bytes: number;
  readonly preparationUs: number;
  private wasReceived = false;

  constructor(
    private readonly packet: Packet,
    private readonly index: number,
  ) {
    this.from = packet.route[index]!;
    this.to = packet.route[index + 1]!;
    this.bytes = packet.bytes;
    this.preparationUs = preparationUs(this.from);
    packet.journey.hold();
  }

  received(rssiDbm: number, sends: number): void {
    const { packet, from, to } = this;
    this.wasReceived = true;
    packet.journey.logHop({ from, to, isAck: packet.isAck, loss: null, rssiDbm, sends });
    from.network.noteLinkUsed(from, to);
    if (this.index + 2 === packet.route.length) packet.arrived(rssiDbm);
    else forward(packet, this.index + 1);
  }

  finished(loss: LossReason | null, sends = 0): void {
    const { packet, from, to } = this;
    if (!this.wasReceived) packet.journey.logHop({ from, to, isAck: packet.isAck, loss, rssiDbm: null, sends });
    if (this.index === 0) packet.left?.(loss);
    packet.journey.release();
    if (loss && loss !== 'interrupted' && from.isEndDevice) from.membership.reconsiderParent();
  }
}

/** Sends a packet on from the node at `index` of its route. A frame for an end device waits for its poll. */
export function forward(packet: Packet, index = 0, isBroadcast = false): void {
  const frame = new HopFrame(packet, index);
  if (frame.to.isEndDevice) frame.to.polling.hold(frame.from, frame, isBroadcast);
  else frame.from.mac.send(frame);
}
