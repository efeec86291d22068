import type { MacResult } from '../../mac/channel-access';
import { BROADCAST, MacFrameType } from '../../mac/frames';
import { US_PER_MS, type Timer } from '../../time/clock';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Nib } from '../nib';
import type { NwkFrame } from './frames';
import { seal } from './framing';

// ZB manual, page 91.
const HOLD_PER_SLEEP_PERIOD = 1.2;
const SHORTEST_HOLD_MS = 1200;
export const LONGEST_HOLD_MS = 30_000;

export type HopDone = (result: MacResult) => void;

/** Sends NWK frames over one hop. */
export class Hops {
  constructor(private readonly nib: Nib) {}

  /** If the MAC gives up, it tries again a little later, when whatever was in the way may have gone. */
  send(
    nextHop16: number,
    frame: NwkFrame,
    tag: Tag | undefined,
    done?: HopDone,
    resends: number = UNCONFIRMED.hopResends,
  ): void {
    const { nib } = this;
    nib.mac.sendData(nextHop16, seal(nib, frame), this.preparationUs(frame), tag, (result) => {
      if (resends === 0 || (result !== 'no-ack' && result !== 'channel-busy')) return done?.(result);
      const delayMs = nib.random.between(...UNCONFIRMED.hopResendMs);
      this.keepFor(delayMs, tag, () => this.send(nextHop16, frame, tag, done, resends - 1));
    });
  }

  sendToAll(frame: NwkFrame, tag: Tag | undefined, done?: HopDone): void {
    this.nib.mac.sendData(BROADCAST, seal(this.nib, frame), this.preparationUs(frame), tag, done);
  }

  /** Keeps a frame until an end device polls. Cancelling the result gives it up. */
  hold(child16: number, frame: NwkFrame, tag: Tag | undefined, done?: HopDone, holdMs = this.holdMs): Timer {
    return this.nib.mac.hold({
      dest: child16,
      type: MacFrameType.Data,
      payload: () => seal(this.nib, frame),
      preparationUs: this.preparationUs(frame),
      holdUs: holdMs * US_PER_MS,
      tag,
      done,
    });
  }

  /** Calls `action` after a delay. Meanwhile this node has a copy of the message, so its record stays open. */
  keepFor(delayMs: number, tag: Tag | undefined, action: () => void): Timer {
    tag?.hold();
    return this.nib.timers.after(delayMs * US_PER_MS, action, tag && (() => tag.release()));
  }

  private get holdMs(): number {
    const wantedMs = HOLD_PER_SLEEP_PERIOD * this.nib.settings.sleepPeriodMs;
    return Math.min(LONGEST_HOLD_MS, Math.max(SHORTEST_HOLD_MS, wantedMs));
  }

  private preparationUs({ isSecured }: NwkFrame): number {
    return isSecured ? UNCONFIRMED.securedFrameProcessingUs : UNCONFIRMED.frameProcessingUs;
  }
}
