import type { Clock } from '../time/clock';

const ENTRIES = 8;

/** Recognises a frame that comes again because its acknowledgement was lost. */
export class RecentFrames {
  /** Each frame's key, and then its time. In one array they share a place in the processor's cache. */
  private readonly entries = new Array<number>(2 * ENTRIES).fill(-Infinity);
  private next = 0;

  /** `windowUs` must outlast the resends, and end before a sender's sequence number can come round again. */
  constructor(
    private readonly clock: Clock,
    private readonly windowUs: number,
  ) {}

  /** `key` is 32 bits that tell this frame from others. A new one is remembered. */
  isRepeat(key: number): boolean {
    const { entries } = this;
    const { nowUs } = this.clock;
    for (let age = 1; age <= ENTRIES; age++) {
      const at = 2 * ((this.next + ENTRIES - age) % ENTRIES);
      if (nowUs - entries[at + 1]! >= this.windowUs) break;
      if (entries[at] === key) return true;
    }
    entries[2 * this.next] = key;
    entries[2 * this.next + 1] = nowUs;
    this.next = (this.next + 1) % ENTRIES;
    return false;
  }
}
