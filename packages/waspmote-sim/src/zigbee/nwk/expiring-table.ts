import type { Clock } from '../../time/clock';

/** An entry is named by its originator and that node's number for it. */
const keyOf = (originator16: number, serial: number): number => (originator16 << 8) | serial;

/** A few entries that each last a fixed time, as in the broadcast table and the route discovery table. */
export class ExpiringTable<Value> {
  /** Each slot's key and then its expiry. Every copy of a flood is looked up, and this is quick to scan. */
  private readonly entries: number[];
  private readonly values: Value[] = [];
  /** The slots are filled in turn, so this one is the oldest. */
  private nextSlot = 0;

  constructor(
    private readonly clock: Clock,
    private readonly size: number,
    private readonly lifetimeUs: number,
  ) {
    this.entries = new Array<number>(2 * size).fill(-Infinity);
  }

  /** Quicker than `get`, since it does not read the value. */
  has(originator16: number, serial: number): boolean {
    return this.slotOf(keyOf(originator16, serial)) >= 0;
  }

  get(originator16: number, serial: number): Value | undefined {
    const slot = this.slotOf(keyOf(originator16, serial));
    return slot >= 0 ? this.values[slot] : undefined;
  }

  /** 0 if there is room now. */
  waitForRoomUs(): number {
    return Math.max(0, this.entries[2 * this.nextSlot + 1]! - this.clock.nowUs);
  }

  /** False if there is no room. */
  add(originator16: number, serial: number, value: Value): boolean {
    if (this.waitForRoomUs() > 0) return false;
    const slot = this.nextSlot;
    this.entries[2 * slot] = keyOf(originator16, serial);
    this.entries[2 * slot + 1] = this.clock.nowUs + this.lifetimeUs;
    this.values[slot] = value;
    this.nextSlot = (slot + 1) % this.size;
    return true;
  }

  /** -1 if there is no such entry, or it has expired. */
  private slotOf(key: number): number {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += 2)
      if (entries[at] === key && this.clock.nowUs < entries[at + 1]!) return at / 2;
    return -1;
  }
}
