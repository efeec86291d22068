import { SimulationError } from '../errors';
import { EventHeap, type HeapEvent } from './event-heap';
import { EventWheel, WHEEL_SPAN_US, type WheelEvent } from './event-wheel';

export const US_PER_MS = 1000;
export const US_PER_SECOND = 1_000_000;

/** Keeps signals and sockets served during a long stretch with no host in it. */
const EVENTS_PER_TURN = 2000;

/** This many turns at one instant can only be work that schedules itself with no delay. */
const MOST_TURNS_AT_AN_INSTANT = 100;

export interface Timer {
  cancel(): void;
}

/** A timer that can be set again and again. For work that recurs, it costs far less than a new timer each time. */
export class Alarm implements Timer, HeapEvent, WheelEvent {
  ticket = -1;
  slot = -1;
  timeUs = Infinity;
  previous: WheelEvent | undefined;
  next: WheelEvent | undefined;

  constructor(
    private readonly clock: Clock,
    readonly action: () => void,
  ) {}

  get isSet(): boolean {
    return this.slot >= 0 || this.ticket >= 0;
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

  /** Most events are due within milliseconds. They cost far less in a wheel than among the timeouts and sleeps. */
  private readonly soon = new EventWheel();
  private readonly later = new EventHeap();
  private yieldWanted = false;
  private eventsLeft = EVENTS_PER_TURN;
  private lastTurn = { timeUs: 0, repeats: 0 };

  get nowMs(): number {
    return this.nowUs / US_PER_MS;
  }

  get nextEventUs(): number {
    return Math.min(this.soon.firstTimeUs, this.later.firstTimeUs);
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
    if (dueUs - this.nowUs < WHEEL_SPAN_US) this.soon.add(alarm, dueUs);
    else this.later.add(alarm, dueUs);
    this.onScheduled?.();
  }

  /** For an alarm that is set. */
  unschedule(alarm: Alarm): void {
    if (alarm.slot >= 0) this.soon.remove(alarm);
    else this.later.remove(alarm);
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
    // An empty queue's time is Infinity, which must be beyond any limit.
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
   * Moves time to the next event, if that is due by `lastUs`. Of events at one time, those in `later` were scheduled
   * first, when that time was still far off.
   */
  private takeNext(lastUs: number): HeapEvent | WheelEvent | undefined {
    const { soon, later } = this;
    const isSoon = soon.firstTimeUs < later.firstTimeUs;
    const dueUs = isSoon ? soon.firstTimeUs : later.firstTimeUs;
    if (dueUs > lastUs) return undefined;
    this.nowUs = dueUs;
    return isSoon ? soon.takeFirst() : later.takeFirst();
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
    this.soon.clear();
    this.later.clear();
  }
}
