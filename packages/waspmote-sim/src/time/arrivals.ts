import { Alarm, type Clock } from './clock';
import type { Procedure } from './procedure';

/** Passes what arrives to the one procedure that is waiting for it. With none waiting, it is ignored. */
export class Arrivals<Item> {
  private pick: ((item: Item) => unknown) | undefined;
  private resume: ((picked: unknown) => void) | undefined;
  private retry: (() => boolean) | undefined;
  private timeoutUs = 0;
  private readonly timeout: Alarm;

  constructor(clock: Clock) {
    this.timeout = new Alarm(clock, () =>
      this.retry?.() ? this.timeout.setAfter(this.timeoutUs) : this.resume!(undefined),
    );
  }

  push(item: Item): void {
    const picked = this.pick?.(item);
    if (picked !== undefined) this.resume!(picked);
  }

  /**
   * Waits until `pick` makes something of an item, and gives that. After the timeout it gives undefined, unless `retry`
   * answers true to wait as long again.
   */
  *first<Picked>(
    timeoutUs: number,
    pick: (item: Item) => Picked | undefined,
    retry?: () => boolean,
  ): Procedure<Picked | undefined> {
    this.pick = pick;
    this.retry = retry;
    this.timeoutUs = timeoutUs;
    this.timeout.setAfter(timeoutUs);
    try {
      return (yield this.begin) as Picked | undefined;
    } finally {
      this.pick = this.retry = this.resume = undefined;
      this.timeout.cancel();
    }
  }

  private readonly begin = (resume: (picked: unknown) => void): void => {
    this.resume = resume;
  };
}
