import type { Span } from '../air/span';
import type { Clock, Timer } from '../time/clock';
import type { LossReason } from '../trace/loss';
import type { Tag } from '../trace/tag';
import { UNCONFIRMED } from '../unconfirmed';
import type { MacDone, MacResult } from './channel-access';
import type { MacAddress } from './frames';

/** A frame that waits for its receiver's poll. */
export interface HeldFrame {
  readonly dest: MacAddress;
  readonly type: number;
  /** Called when it is about to be sent, so that a secured frame gets a frame counter that is still fresh. */
  payload(): Span;
  readonly preparationUs: number;
  readonly holdUs: number;
  readonly tag?: Tag | undefined;
  readonly done?: MacDone | undefined;
}

interface Entry {
  readonly frame: HeldFrame;
  readonly expiry: Timer;
  isBeingSent: boolean;
  /** Why it is to be given up, if the send in progress fails. */
  ending?: MacResult & LossReason;
}

interface Sender {
  send(frame: HeldFrame, isMorePending: boolean, done: MacDone): void;
  reportUnsent(frame: HeldFrame, loss: LossReason): void;
}

/** The frames that a parent holds for nodes whose receivers are off: 802.15.4's indirect transmission. */
export class HeldFrames {
  private readonly entries: Entry[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly sender: Sender,
  ) {}

  has(dest: MacAddress): boolean {
    return this.entries.some(({ frame }) => frame.dest === dest);
  }

  /** Cancelling the result gives the frame up. */
  hold(frame: HeldFrame): Timer {
    const giveUp = (): void => this.giveUp(entry, 'not-collected');
    const entry: Entry = { frame, expiry: this.clock.after(frame.holdUs, giveUp), isBeingSent: false };
    frame.tag?.hold();
    this.entries.push(entry);
    if (this.countFor(frame.dest) > UNCONFIRMED.heldPerChild) this.giveUp(entry, 'out-of-buffers');
    return { cancel: giveUp };
  }

  /** Sends the oldest frame for a node that has polled. If it does not get through, it waits for the next poll. */
  handOver(dest: MacAddress): void {
    const entry = this.entries.find(({ frame }) => frame.dest === dest);
    if (!entry || entry.isBeingSent) return;
    entry.isBeingSent = true;
    this.sender.send(entry.frame, this.countFor(dest) > 1, (result) => {
      entry.isBeingSent = false;
      if (result === 'sent') this.end(entry, result);
      else if (entry.ending) this.end(entry, entry.ending);
    });
  }

  clear(): void {
    for (const entry of [...this.entries]) this.giveUp(entry, 'interrupted');
  }

  private countFor(dest: MacAddress): number {
    return this.entries.reduce((count, { frame }) => count + Number(frame.dest === dest), 0);
  }

  private giveUp(entry: Entry, reason: MacResult & LossReason): void {
    if (!this.entries.includes(entry)) return;
    entry.ending = reason;
    if (entry.isBeingSent) return;
    this.sender.reportUnsent(entry.frame, reason);
    this.end(entry, reason);
  }

  private end(entry: Entry, result: MacResult): void {
    entry.expiry.cancel();
    this.entries.splice(this.entries.indexOf(entry), 1);
    entry.frame.done?.(result, false);
    entry.frame.tag?.release();
  }
}
