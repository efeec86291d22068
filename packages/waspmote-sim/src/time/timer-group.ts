import type { Clock, Timer } from './clock';

class GroupTimer implements Timer {
  private readonly event: Timer;

  constructor(
    private readonly group: GroupTimer[],
    clock: Clock,
    delayUs: number,
    action: () => void,
    private readonly ended: (() => void) | undefined,
  ) {
    group.push(this);
    this.event = clock.after(delayUs, () => this.end(action));
  }

  cancel(): void {
    this.event.cancel();
    this.end(undefined);
  }

  private end(action: (() => void) | undefined): void {
    const { group } = this;
    const index = group.indexOf(this);
    if (index < 0) return;
    group[index] = group.at(-1)!;
    group.pop();
    action?.();
    this.ended?.();
  }
}

/** Timers that end together, such as those that a reset cancels. */
export class TimerGroup {
  /** A node has only a few at a time, so a list costs less than a Set. */
  private readonly timers: GroupTimer[] = [];

  constructor(private readonly clock: Clock) {}

  /** `ended` is called after `action`, or in its place if the timer or the whole group is cancelled first. */
  after(delayUs: number, action: () => void, ended?: () => void): Timer {
    return new GroupTimer(this.timers, this.clock, delayUs, action, ended);
  }

  cancelAll(): void {
    while (this.timers.length > 0) this.timers[0]!.cancel();
  }
}
