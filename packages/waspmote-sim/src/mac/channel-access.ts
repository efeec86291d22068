import type { Span } from '../air/span';
import type { AirFrame, Transceiver } from '../air/transceiver';
import { Alarm, type Clock } from '../time/clock';
import type { Random } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import { isAckOf, isPendingAck } from './frames';

// Unslotted CSMA-CA of IEEE 802.15.4 at 2.4 GHz.
const BACKOFF_PERIOD_US = 320;
const LAST_BACKOFF_EXPONENT = 5;

/** How readily a node takes the channel. */
export interface AccessRules {
  readonly firstExponent: number;
  /** How many times it finds the channel busy before it gives up. */
  readonly checks: number;
  readonly busyDbm: number;
}

const STANDARD_RULES: AccessRules = { firstExponent: 3, checks: 5, busyDbm: UNCONFIRMED.channelBusyDbm };

/** `sent` is acknowledged, or for a frame that asks for no acknowledgement, on the air. */
export type MacResult = 'sent' | 'no-ack' | 'channel-busy' | 'out-of-buffers' | 'not-collected' | 'interrupted';

/** Called exactly once. `isPending` is the acknowledgement's word that the receiver holds a frame for this node. */
export type MacDone = (result: MacResult, isPending: boolean) => void;

export interface QueuedFrame extends AirFrame {
  readonly sequence: number;
  /** Firmware time before the first backoff. */
  readonly preparationUs: number;
  readonly done: MacDone | undefined;
}

type Radio = Pick<Transceiver, 'isChannelBusy' | 'transmit' | 'abort' | 'reportUnsent'>;

/** One node's access to the channel: a frame at a time, with backoff, acknowledgement and resends. */
export class ChannelAccess {
  /** Frames that asked for an acknowledgement, and those of them that got none. */
  readonly counts = { unicasts: 0, failures: 0 };
  rules = STANDARD_RULES;
  private readonly queue: QueuedFrame[] = [];
  private readonly backoff: Alarm;
  private sends = 0;
  private busyChecks = 0;

  constructor(
    clock: Clock,
    private readonly radio: Radio,
    private readonly random: Random,
  ) {
    this.backoff = new Alarm(clock, () => this.checkChannel());
  }

  get isBusy(): boolean {
    return this.queue.length > 0;
  }

  /** An urgent frame goes next after the one in progress, because its receiver is awake only briefly. */
  send(frame: QueuedFrame, isUrgent = false): void {
    const { queue } = this;
    if (queue.length >= UNCONFIRMED.macQueueFrames) {
      this.radio.reportUnsent(frame, 'out-of-buffers');
      return frame.done?.('out-of-buffers', false);
    }
    frame.tag?.hold();
    if (isUrgent) queue.splice(1, 0, frame);
    else queue.push(frame);
    if (queue.length === 1) this.begin(frame);
  }

  clear(): void {
    if (!this.isBusy) return;
    this.backoff.cancel();
    this.radio.abort();
    for (const { tag, done } of this.queue.splice(0)) {
      tag?.lost('interrupted');
      done?.('interrupted', false);
      tag?.release();
    }
  }

  private begin(frame: QueuedFrame): void {
    this.sends = 0;
    this.busyChecks = 0;
    this.backOff(frame.preparationUs);
  }

  private backOff(firstUs: number): void {
    const exponent = Math.min(this.rules.firstExponent + this.busyChecks, LAST_BACKOFF_EXPONENT);
    const waitUs = firstUs + this.random.below(1 << exponent) * BACKOFF_PERIOD_US + UNCONFIRMED.channelCheckUs;
    this.backoff.setAfter(waitUs);
  }

  private checkChannel(): void {
    const frame = this.queue[0]!;
    if (!this.radio.isChannelBusy(this.rules.busyDbm)) {
      this.busyChecks = 0;
      return this.radio.transmit(frame, this.sends++, this.frameLeft);
    }
    if (++this.busyChecks < this.rules.checks) return this.backOff(0);
    this.radio.reportUnsent(frame, 'channel-busy');
    this.finish('channel-busy', false);
  }

  private readonly frameLeft = (ackBytes: Span | undefined): void => {
    const { wantsAck, sequence } = this.queue[0]!;
    if (!wantsAck) this.finish('sent', false);
    else if (ackBytes && isAckOf(ackBytes, sequence)) this.finish('sent', isPendingAck(ackBytes));
    else if (this.sends < UNCONFIRMED.macSends) this.backOff(0);
    else this.finish('no-ack', false);
  };

  private finish(result: MacResult, isPending: boolean): void {
    const { wantsAck, tag, done } = this.queue.shift()!;
    if (wantsAck) this.counts.unicasts++;
    if (result === 'no-ack') this.counts.failures++;
    if (this.queue.length > 0) this.begin(this.queue[0]!);
    done?.(result, isPending);
    tag?.release();
  }
}
