import { US_PER_SECOND, type Clock } from '../time/clock';

// ZB manual, page 53.
const ENTRIES = 8;
const LIFETIME_US = 8 * US_PER_SECOND;

/** The broadcasts that a node has seen lately. It limits a network to about one a second. */
export class BroadcastTable {
  private readonly expiriesUs: number[] = [];

  constructor(private readonly clock: Clock) {}

  /** 0 if there is room now. */
  waitForRoomUs(): number {
    return this.expiriesUs.length < ENTRIES ? 0 : Math.max(0, this.expiriesUs[0]! - this.clock.nowUs);
  }

  add(): void {
    if (this.expiriesUs.push(this.clock.nowUs + LIFETIME_US) > ENTRIES) this.expiriesUs.shift();
  }

  clear(): void {
    this.expiriesUs.length = 0;
  }
}
