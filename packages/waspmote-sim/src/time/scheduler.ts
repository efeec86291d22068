import { Subscription, type SchedulerAction, type SchedulerLike } from 'rxjs';
import { US_PER_MS, type Clock, type Timer } from './clock';

type Work<T> = (this: SchedulerAction<T>, state: T) => void;

class ClockAction<T> extends Subscription implements SchedulerAction<T> {
  private timer: Timer | undefined;

  constructor(
    private readonly scheduler: ClockScheduler,
    private readonly work: Work<T>,
  ) {
    super();
  }

  schedule(state?: T, delayMs = 0): Subscription {
    if (this.closed) return this;
    this.timer?.cancel();
    this.timer = this.scheduler.after(delayMs, () => {
      this.timer = undefined;
      this.work.call(this, state as T);
      if (!this.timer) this.unsubscribe();
    });
    return this;
  }

  override unsubscribe(): void {
    this.timer?.cancel();
    super.unsubscribe();
  }
}

/** Virtual time as an RxJS scheduler. */
export class ClockScheduler implements SchedulerLike {
  constructor(
    private readonly clock: Clock,
    private readonly catchUp: () => void,
  ) {}

  now(): number {
    this.catchUp();
    return this.clock.nowMs;
  }

  schedule<T>(work: Work<T>, delayMs = 0, state?: T): Subscription {
    return new ClockAction(this, work).schedule(state, delayMs);
  }

  after(delayMs: number, action: () => void): Timer {
    this.catchUp();
    // Rounded up, so that work never finds itself early.
    return this.clock.after(Math.ceil(delayMs * US_PER_MS), () => {
      this.clock.requestYield();
      action();
    });
  }
}
