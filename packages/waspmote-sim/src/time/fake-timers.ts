import * as timers from 'node:timers';

/** The part of @sinonjs/fake-timers, on which Jest's fake timers are built, that a simulation works with. */
interface FakeClock {
  runMicrotasks(): void;
  tickAsync(ms: number): Promise<unknown>;
  nextAsync(): Promise<unknown>;
}

// Taken at import, because fake timers replace the globals.
const { setImmediate: realSetImmediate, setTimeout: realSetTimeout } = timers;

/** A faked function carries its clock. */
const clockOf = (timerFunction: object): FakeClock | undefined => (timerFunction as { clock?: FakeClock }).clock;

export const fakeClock = (): FakeClock | undefined => clockOf(setTimeout);

/** Streams and binding-mock wait on `process.nextTick`. Where that is faked, this lets them go on as they would have. */
export function releaseFakeTicks(): void {
  const clock = clockOf(Reflect.get(process, 'nextTick'));
  if (clock) void Promise.resolve().then(() => clock.runMicrotasks());
}

/** Resolves once every promise and stream that can go on without a timer has done so. */
export const settle = (): Promise<void> => new Promise((resolve) => realSetImmediate(resolve));

const onNextTick = (resolve: () => void): void => process.nextTick(resolve);

/** Resolves once every promise that can go on has done so: a tick asked for inside a promise waits for them all. */
export const settlePromises = (): Promise<void> =>
  clockOf(Reflect.get(process, 'nextTick')) ? settle() : new Promise(onNextTick);

export const realDelay = (ms: number): Promise<void> => new Promise((resolve) => realSetTimeout(resolve, ms));
