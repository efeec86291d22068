import { SimulationError } from '../../errors';
import { Alarm, type Clock } from '../../time/clock';
import type { Procedure } from '../../time/procedure';

/** Far more reads of the clock than a sketch makes between two waits, unless it is spinning on one. */
const MOST_POLLS = 1_000_000;

/** How the processor reports a sketch that misuses it. */
export interface MisuseListener {
  readonly fail: (error: unknown) => void;
  /** Time has moved on while the sketch was waiting for something other than the board. */
  readonly awaitedSomethingReal: () => void;
}

/** One boot's single thread. A sketch waits for one thing at a time, and nothing wakes it once it has halted. */
export class Processor {
  halted = false;
  /** What the present wait is for, in the terms of whoever began it. */
  awaited: unknown;
  private readonly waitEnd: Alarm;
  /** Goes off if time moves on between two waits. */
  private readonly watchdog: Alarm;
  private resume: ((value: unknown) => void) | undefined;
  private waitUs = 0;
  private outcome: unknown;
  private polls = 0;

  constructor(
    readonly clock: Clock,
    private readonly misuse: MisuseListener,
  ) {
    this.waitEnd = new Alarm(clock, () => this.endWait());
    this.watchdog = new Alarm(clock, misuse.awaitedSomethingReal);
  }

  /** Waits until `wake` gives a value, or until the time is up. After a halt it waits for ever. */
  *wait<Value = never>(timeoutUs: number, awaited?: unknown): Procedure<Value | undefined> {
    this.waitUs = timeoutUs;
    this.awaited = awaited;
    return (yield this.beginWait) as Value | undefined;
  }

  /** Runs a procedure for a user's sketch. A missing "await" throws at once, since its loop would not see a rejection. */
  call<Result>(procedure: Procedure<Result>): Promise<Result> {
    if (!this.resume) return this.complete(procedure);
    const advice = 'Put "await" before every call that returns a promise, such as board.delay and board.xbee.send.';
    const error = new SimulationError('SKETCH_NOT_AWAITED', `The sketch began one wait during another. ${advice}`);
    this.misuse.fail(error);
    throw error;
  }

  /** Lets a user's sketch run. It reaches its next wait before time moves, unless it awaits something real. */
  yieldToSketch(): void {
    this.watchdog.setAfter(1);
    this.clock.requestPromiseTurn();
  }

  /** The sketch has nothing more to do. */
  finish(): void {
    this.watchdog.cancel();
  }

  /** Moves the end of the present wait. Every wait takes some time, so that no sketch can hold the clock still. */
  setTimeout(timeoutUs: number): void {
    this.endWaitAfter(Math.max(1, timeoutUs));
  }

  /** Ends the present wait. The sketch goes on in an event of its own, so that it never runs inside the radio's. */
  wake(outcome?: unknown): void {
    this.outcome = outcome;
    this.awaited = undefined;
    this.endWaitAfter(0);
  }

  /** Time stands still while a sketch computes, so a loop that watches the clock would never end. */
  notePoll(): void {
    if (++this.polls < MOST_POLLS) return;
    throw new SimulationError(
      'SKETCH_BUSY_WAIT',
      'The sketch keeps reading millis(), but simulated time moves only while it waits. Await board.delay in that loop.',
    );
  }

  halt(): void {
    this.halted = true;
    this.waitEnd.cancel();
    this.watchdog.cancel();
    this.resume = this.awaited = undefined;
  }

  private async complete<Result>(procedure: Procedure<Result>): Promise<Result> {
    let step = procedure.next();
    while (!step.done) {
      const begin = step.value;
      const outcome = await new Promise((resolve) =>
        begin((value) => {
          resolve(value);
          this.yieldToSketch();
        }),
      );
      step = procedure.next(outcome);
    }
    return step.value;
  }

  private readonly beginWait = (resume: (value: unknown) => void): void => {
    this.resume = resume;
    if (this.halted) return;
    this.polls = 0;
    this.setTimeout(this.waitUs);
  };

  private endWaitAfter(delayUs: number): void {
    this.watchdog.cancel();
    this.waitEnd.setAfter(delayUs);
  }

  private endWait(): void {
    const { resume, outcome } = this;
    this.resume = this.awaited = this.outcome = undefined;
    resume?.(outcome);
  }
}
