import { SimulationError } from '../errors';
import { US_PER_MS, type Clock, type Timer } from './clock';
import { fakeClock, realDelay, settle, settlePromises } from './fake-timers';
import { Pacer } from './pacer';

/** With nothing left to simulate, a promise may still be waiting for a file or a socket. It gets this long. */
const GRACE_MS = 250;
const GRACE_STEP_MS = 5;

interface Waiter {
  /** Whether time moves for it, as fast as it can. */
  drives: boolean;
  limitUs: number;
  reject(error: unknown): void;
}

/** Decides when virtual time moves: while somebody awaits `advance` or `run`, or along with the global timers. */
export class Driver {
  private readonly waiters = new Set<Waiter>();
  private readonly pacer: Pacer;
  private isPumping = false;
  private failure: { error: unknown; wasReported: boolean } | undefined;

  private following = false;
  private pace = 1;

  constructor(private readonly clock: Clock) {
    this.pacer = new Pacer(clock, (error) => this.fail(error));
  }

  get isFollowingTimers(): boolean {
    return this.following;
  }

  get speed(): number {
    return this.pace;
  }

  follow(following: boolean, speed = this.pace): void {
    this.following = following;
    this.pace = speed;
    if (following && !this.isPumping && !this.failure) this.pacer.start(speed);
    else this.pacer.stop();
  }

  catchUp(): void {
    this.pacer.catchUp();
  }

  async advance(ms: number): Promise<void> {
    this.catchUp();
    const fake = this.following ? fakeClock() : undefined;
    if (!fake || this.pace === Infinity) return this.elapse(ms, true);
    // The host's timers have to move too.
    await this.watch(fake.tickAsync(ms / this.pace), false, Infinity);
  }

  /** Resolves when `ms` has passed, without making it pass. */
  wait(ms: number): Promise<void> {
    return this.elapse(ms, false);
  }

  async run<T>(promise: PromiseLike<T>, limitMs: number): Promise<T> {
    this.catchUp();
    const limitUs = this.clock.nowUs + limitMs * US_PER_MS;
    if (!this.following) return this.watch(promise, true, limitUs);
    let isSettled = false;
    let limit: Timer | undefined;
    const limited = new Promise<T>((resolve, reject) => {
      promise.then(resolve, reject);
      limit = this.clock.at(limitUs, () => {
        reject(notSettledError());
        this.clock.requestYield();
      });
    });
    const watched = this.watch(limited, false, Infinity).finally(() => {
      isSettled = true;
      limit?.cancel();
    });
    // Its rejection is passed on below.
    watched.catch(() => undefined);
    await settle();
    for (let fake = fakeClock(); fake && !isSettled; fake = fakeClock()) await fake.nextAsync().then(settle);
    return watched;
  }

  /** Stops time for good, and gives the error to everyone who waits, now or later. */
  fail(error: unknown): void {
    this.failure ??= { error, wasReported: this.waiters.size > 0 };
    this.pacer.stop();
    this.clock.requestYield();
    for (const waiter of this.waiters) waiter.reject(this.failure.error);
  }

  /** Throws a failure that nobody has seen yet, so that none passes unnoticed. */
  close(): void {
    const unseen = this.failure?.wasReported === false ? this.failure : undefined;
    this.fail(new SimulationError('SIMULATION_CLOSED', 'The simulation has been closed. Create another.'));
    this.failure!.wasReported = true;
    this.clock.clear();
    if (unseen) throw unseen.error;
  }

  private async elapse(ms: number, drives: boolean): Promise<void> {
    this.catchUp();
    let timer: Timer | undefined;
    const elapsed = new Promise<void>((resolve) => {
      const finish = (): void => {
        // Whatever else falls on the last instant is part of the period.
        if (this.clock.nextEventUs === this.clock.nowUs && turns++ < MOST_LAST_TURNS)
          timer = this.clock.after(0, finish);
        else resolve();
        this.clock.requestYield();
      };
      let turns = 0;
      if (ms < Infinity) timer = this.clock.after(ms * US_PER_MS, finish);
    });
    try {
      await this.watch(elapsed, drives, Infinity);
    } finally {
      timer?.cancel();
    }
  }

  private async watch<T>(promise: PromiseLike<T>, drives: boolean, limitUs: number): Promise<T> {
    const waiter: Waiter = { drives, limitUs, reject: () => undefined };
    try {
      return await new Promise<T>((resolve, reject) => {
        waiter.reject = reject;
        promise.then(resolve, reject);
        if (this.failure) {
          this.failure.wasReported = true;
          return waiter.reject(this.failure.error);
        }
        this.waiters.add(waiter);
        if (drives && !this.isPumping) this.pump().catch((error) => this.fail(error));
      });
    } finally {
      this.waiters.delete(waiter);
    }
  }

  private async pump(): Promise<void> {
    this.isPumping = true;
    this.pacer.stop();
    for (let idleMs = 0, hasRun = false; ;) {
      await (hasRun && this.clock.onlyPromisesWait ? settlePromises() : settle());
      hasRun = false;
      let first: Waiter | undefined;
      for (const waiter of this.waiters)
        if (waiter.drives && (!first || waiter.limitUs < first.limitUs)) first = waiter;
      if (!first || this.failure) break;
      const { nextEventUs } = this.clock;
      if (nextEventUs < Infinity && nextEventUs <= first.limitUs) {
        idleMs = 0;
        hasRun = true;
        this.clock.runUntil(first.limitUs, true);
      } else if ((idleMs += GRACE_STEP_MS) <= GRACE_MS) {
        await realDelay(GRACE_STEP_MS);
      } else {
        first.reject(nextEventUs === Infinity ? nothingLeftError() : notSettledError());
      }
    }
    this.isPumping = false;
    this.follow(this.following);
  }
}

/** Two periods that end together would otherwise wait for each other for ever. */
const MOST_LAST_TURNS = 8;

const HOST_TIMERS_HINT =
  "If the host waits on timers of its own, give it sim.scheduler, or create the simulation with { clock: 'timers' }.";

const nothingLeftError = (): SimulationError =>
  new SimulationError(
    'NEVER_SETTLES',
    `The promise cannot settle: nothing more will happen in the simulation. ${HOST_TIMERS_HINT}`,
  );

const notSettledError = (): SimulationError =>
  new SimulationError(
    'NEVER_SETTLES',
    `The promise did not settle within the limit of simulated time, which is an hour unless run() is given a longer { limit }. ${HOST_TIMERS_HINT}`,
  );
