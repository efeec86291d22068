import type { Clock } from '../../time/clock';

/** An entry is named by its originator and that node's number for it. */
const keyOf = (originator16: number, serial: number): number => (originator16 << 8) | serial;

/** A few entries that each last a fixed time, as in the broadcast table and the route discovery table. */
export class ExpiringTable<Value> {
  /** Each entry's key and then its expiry, oldest first. Every copy of a flood is looked up, and this is quick to scan. */
  private readonly entries: number[] = [];
  private readonly values: Value[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly size: number,
    private readonly lifetimeUs: number,
  ) {}

  /** Quicker than `get`, since it does not read the value. */
  has(originator16: number, serial: number): boolean {
    return this.indexOf(keyOf(originator16, serial)) >= 0;
  }

  get(originator16: number, serial: number): Value | undefined {
    const index = this.indexOf(keyOf(originator16, serial));
    return index >= 0 ? this.values[index] : undefined;
  }

  /** 0 if there is room now. */
  waitForRoomUs(): number {
    return this.entries.length < 2 * this.size ? 0 : Math.max(0, this.entries[1]! - this.clock.nowUs);
  }

  /** False if there is no room. */
  add(originator16: number, serial: number, value: Value): boolean {
    if (this.waitForRoomUs() > 0) return false;
    if (this.values.length === this.size) {
      this.entries.splice(0, 2);
      this.values.shift();
    }
    this.entries.push(keyOf(originator16, serial), this.clock.nowUs + this.lifetimeUs);
    this.values.push(value);
    return true;
  }

  /** -1 if there is no such entry, or it has expired. */
  private indexOf(key: number): number {
    const { entries } = this;
    for (let at = entries.length - 2; at >= 0; at -= 2)
      if (entries[at] === key) return this.clock.nowUs < entries[at + 1]! ? at / 2 : -1;
    return -1;
  }
}
