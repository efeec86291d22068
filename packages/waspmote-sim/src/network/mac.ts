import type { Medium, Transmission } from '../air/medium';
import type { Clock, Timer } from '../time/clock';
import type { Random } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import type { LossReason } from './loss';
import type { NetworkNode } from './node';

// Unslotted CSMA-CA of IEEE 802.15.4 at 2.4 GHz.
const BACKOFF_PERIOD_US = 320;
const TURNAROUND_US = 192;
const FIRST_BACKOFF_EXPONENT = 3;
const LAST_BACKOFF_EXPONENT = 5;
const CHANNEL_CHECKS = 5;

interface OutgoingFrame {
  readonly bytes: number;
  /** Firmware time before the first backoff. */
  readonly preparationUs: number;
  /** Called exactly once. A null loss means acknowledged, or for a broadcast, sent. */
  finished(loss: LossReason | null, sends?: number): void;
}

export interface UnicastFrame extends OutgoingFrame {
  readonly to: NetworkNode;
  /** Called at most once: the receiver discards a resend that follows a lost acknowledgement. */
  received(rssiDbm: number, sends: number): void;
}

export interface BroadcastFrame extends OutgoingFrame {
  readonly to: undefined;
  sent(transmission: Transmission): void;
}

type Frame = UnicastFrame | BroadcastFrame;

/** One node's access to the channel: a frame at a time, with backoff, acknowledgement and resends. */
export class Mac {
  private readonly queue: Frame[] = [];
  private readonly clock: Clock;
  private readonly medium: Medium;
  private timer: Timer | undefined;
  private sends = 0;
  private busyChecks = 0;
  private wasReceived = false;

  constructor(
    private readonly node: NetworkNode,
    private readonly random: Random,
  ) {
    this.clock = node.network.clock;
    this.medium = node.network.medium;
  }

  get isBusy(): boolean {
    return this.queue.length > 0;
  }

  send(frame: Frame): void {
    if (!this.node.pan) return frame.finished('interrupted');
    if (this.queue.length >= UNCONFIRMED.macQueueFrames) return frame.finished('out-of-buffers');
    if (this.queue.push(frame) === 1) this.begin(frame);
  }

  clear(): void {
    this.timer?.cancel();
    for (const frame of this.queue.splice(0)) frame.finished('interrupted');
  }

  private begin(frame: Frame): void {
    this.sends = 0;
    this.busyChecks = 0;
    this.wasReceived = false;
    this.backOff(frame.preparationUs);
  }

  private backOff(firstUs: number): void {
    const exponent = Math.min(FIRST_BACKOFF_EXPONENT + this.busyChecks, LAST_BACKOFF_EXPONENT);
    const waitUs = firstUs + this.random.below(1 << exponent) * BACKOFF_PERIOD_US + UNCONFIRMED.channelCheckUs;
    this.timer = this.clock.after(waitUs, this.checkChannel);
  }

  private readonly checkChannel = (): void => {
    const frame = this.queue[0]!;
    if (this.medium.isBusy(this.node.station)) {
      if (++this.busyChecks < CHANNEL_CHECKS) this.backOff(0);
      else this.finish('channel-busy');
      return;
    }
    this.sends++;
    this.busyChecks = 0;
    const transmission = this.medium.transmit(this.node.station, frame.bytes, TURNAROUND_US);
    this.timer = this.clock.at(transmission.endUs, () => {
      if (frame.to) return this.endUnicast(frame, transmission);
      frame.sent(transmission);
      if (this.queue[0] === frame) this.finish(null);
    });
  };

  private endUnicast(frame: UnicastFrame, transmission: Transmission): void {
    const { to } = frame;
    if (to.pan !== this.node.pan) return this.resend('not-listening', UNCONFIRMED.macAckWaitUs);
    const { loss, rssiDbm } = this.medium.receive(transmission, to.station);
    if (loss) return this.resend(loss, UNCONFIRMED.macAckWaitUs);

    const ack = this.medium.transmit(to.station, UNCONFIRMED.macAckBytes, TURNAROUND_US);
    this.timer = this.clock.at(ack.endUs, () => {
      const ackLoss = this.medium.receive(ack, this.node.station).loss;
      if (ackLoss) this.resend(ackLoss, transmission.endUs + UNCONFIRMED.macAckWaitUs - ack.endUs);
      else this.finish(null);
    });
    if (this.wasReceived) return;
    this.wasReceived = true;
    frame.received(rssiDbm, this.sends);
  }

  private resend(loss: LossReason, waitUs: number): void {
    if (this.sends < UNCONFIRMED.macSends) this.backOff(waitUs);
    else this.timer = this.clock.after(waitUs, () => this.finish(loss));
  }

  private finish(loss: LossReason | null): void {
    const frame = this.queue.shift()!;
    const { sends } = this;
    if (this.queue[0]) this.begin(this.queue[0]);
    frame.finished(loss, sends);
  }
}
