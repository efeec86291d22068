import { SimulationError } from '../errors';
import { EventHeap, type ScheduledEvent } from './event-heap';

export const US_PER_MS = 1000;
export const US_PER_SECOND = 1_000_000;

/** Keeps signals and sockets served during a long stretch with no host in it. */
const EVENTS_PER_TURN = 2000;

/** This many turns at one instant can only be work that schedules itself with no delay. */
const MOST_TURNS_AT_AN_INSTANT = 100;

const SOON_US = 20 * US_PER_MS;

export interface Timer {
  cancel(): void;
}

/** A timer that can be set again and again. For work that recurs, it costs far less than a new timer each time. */
export class Alarm implements Timer, ScheduledEvent {
  ticket = -1;
  /** Undefined while it is its clock's imminent event. */
  heap: EventHeap | undefined;

  constructor(
    private readonly clock: Clock,
    readonly action: () => void,
  ) {}

  get isSet(): boolean {
    return this.ticket >= 0;
  }

  /** Replaces the time that it was set for, if any. */
  setAt(timeUs: number): void {
    this.cancel();
    this.clock.schedule(this, timeUs);
  }

  setAfter(delayUs: number): void {
    this.setAt(this.clock.nowUs + delayUs);
  }

  cancel(): void {
    if (this.isSet) this.clock.unschedule(this);
  }
}

/** Virtual time in whole microseconds. Events at the same time run in the order they were scheduled. */
export class Clock {
  nowUs = 0;
  /** Whether the last run stopped for a sketch alone, so that promises need a turn but streams do not. */
  onlyPromisesWait = false;
  /** Called when an event is scheduled, for a driver that sleeps until the next one. */
  onScheduled: (() => void) | undefined;

  /** Most events are due within milliseconds. Kept apart from the timeouts and sleeps, they have a far smaller heap. */
  private readonly soon = new EventHeap();
  private readonly later = new EventHeap();
  /** Often an event is the very next to run when it is scheduled. It then waits here, and not in a heap. */
  private imminent: Alarm | undefined;
  private imminentUs = Infinity;
  private yieldWanted = false;
  private eventsLeft = EVENTS_PER_TURN;
  private lastTurn = { timeUs: 0, repeats: 0 };

  get nowMs(): number {
    return this.nowUs / US_PER_MS;
  }

  get nextEventUs(): number {
    return Math.min(this.imminentUs, this.soon.firstTimeUs, this.later.firstTimeUs);
  }

  at(timeUs: number, action: () => void): Timer {
    const alarm = new Alarm(this, action);
    this.schedule(alarm, timeUs);
    return alarm;
  }

  after(delayUs: number, action: () => void): Timer {
    return this.at(this.nowUs + delayUs, action);
  }

  /** For an alarm that is not set. */
  schedule(alarm: Alarm, timeUs: number): void {
    const dueUs = Math.max(this.nowUs, Math.round(timeUs));
    const isSoon = dueUs - this.nowUs < SOON_US;
    if (isSoon && !this.imminent && dueUs < this.soon.firstTimeUs && dueUs < this.later.firstTimeUs) {
      this.imminent = alarm;
      this.imminentUs = dueUs;
      alarm.heap = undefined;
      alarm.ticket = 0;
    } else {
      alarm.heap = isSoon ? this.soon : this.later;
      alarm.heap.add(alarm, dueUs);
    }
    this.onScheduled?.();
  }

  /** For an alarm that is set. */
  unschedule(alarm: Alarm): void {
    if (alarm.heap) return alarm.heap.remove(alarm);
    this.imminent = undefined;
    this.imminentUs = Infinity;
    alarm.ticket = -1;
  }

  /** Holds time still after this event until promises and streams have reacted. Call it on waking a host. */
  requestYield(): void {
    this.yieldWanted = true;
    this.onlyPromisesWait = false;
  }

  /** The same for a sketch, which waits on nothing but promises. That costs far less. */
  requestPromiseTurn(): void {
    if (!this.yieldWanted) this.onlyPromisesWait = true;
    this.yieldWanted = true;
  }

  /** Runs events up to `limitUs`. Returns false if it stopped early to let other code run. */
  runUntil(limitUs: number, holdAtLastEvent = false): boolean {
    this.yieldWanted = this.onlyPromisesWait = false;
    // An empty heap's time is Infinity, which must be beyond any limit.
    const lastUs = Math.min(limitUs, Number.MAX_VALUE);
    for (let event = this.takeNext(lastUs); event; event = this.takeNext(lastUs)) {
      event.action();
      if (--this.eventsLeft === 0) this.endTurn();
      if (this.yieldWanted) return false;
    }
    if (Number.isFinite(limitUs) && !holdAtLastEvent) this.moveTowards(limitUs);
    return true;
  }

  /** Moves time on without running anything, so no further than the next event. */
  moveTowards(timeUs: number): void {
    this.nowUs = Math.max(this.nowUs, Math.min(Math.floor(timeUs), this.nextEventUs));
  }

  /**
   * Moves time to the next event, if that is due by `lastUs`. Of events at one time, the imminent one was scheduled
   * first, and then those in `later`, when that time was still far off.
   */
  private takeNext(lastUs: number): ScheduledEvent | undefined {
    const { imminent, imminentUs } = this;
    const heap = this.soon.firstTimeUs < this.later.firstTimeUs ? this.soon : this.later;
    const isImminent = imminentUs <= heap.firstTimeUs;
    const dueUs = isImminent ? imminentUs : heap.firstTimeUs;
    if (dueUs > lastUs) return undefined;
    this.nowUs = dueUs;
    if (!isImminent) return heap.takeFirst();
    this.unschedule(imminent!);
    return imminent;
  }

  private endTurn(): void {
    this.eventsLeft = EVENTS_PER_TURN;
    this.requestYield();
    const repeats = this.lastTurn.timeUs === this.nowUs ? this.lastTurn.repeats + 1 : 0;
    this.lastTurn = { timeUs: this.nowUs, repeats };
    if (repeats < MOST_TURNS_AT_AN_INSTANT) return;
    const message = `Time cannot move on from ${this.nowUs / US_PER_SECOND} s: something keeps scheduling work with no delay.`;
    throw new SimulationError('TIME_STANDS_STILL', message);
  }

  clear(): void {
    this.imminent?.cancel();
    this.soon.clear();
    this.later.clear();
  }
}
