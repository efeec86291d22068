import { type SchedulerLike, Subscription } from 'rxjs';

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A scheduler that moves only when told, and lets promises and streams react between its events. */
export class VirtualTime implements SchedulerLike {
  private nowMs = 0;
  private events: { atMs: number; work: () => void }[] = [];

  get pending() {
    return this.events.length;
  }

  now() {
    return this.nowMs;
  }

  schedule(work: (this: never) => void, delayMs = 0) {
    const event = { atMs: this.nowMs + delayMs, work: work as () => void };
    const index = this.events.findIndex(({ atMs }) => atMs > event.atMs);
    this.events.splice(index < 0 ? this.events.length : index, 0, event);
    return new Subscription(() => (this.events = this.events.filter((other) => other !== event)));
  }

  async advance(durationMs = 0) {
    const endMs = this.nowMs + durationMs;
    for (await settle(); this.events[0] && this.events[0].atMs <= endMs; await settle()) this.step();
    this.nowMs = endMs;
  }

  /** Advances until the promise settles, for at most a simulated day. */
  async run<T>(promise: Promise<T>): Promise<T> {
    let settled = false;
    const done = () => (settled = true);
    promise.then(done, done);
    const endMs = this.nowMs + 86_400_000;
    for (await settle(); !settled; await settle()) {
      if (this.events.length === 0 || this.nowMs > endMs) throw new Error('The promise can never settle.');
      this.step();
    }
    return promise;
  }

  private step() {
    const event = this.events.shift()!;
    this.nowMs = event.atMs;
    event.work();
  }
}
