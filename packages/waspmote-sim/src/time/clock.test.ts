import fc from 'fast-check';
import { Alarm, Clock, type Timer } from './clock';

test('an alarm goes off once, at the time that it was set for last, after what was already due then', () => {
  const clock = new Clock();
  const seen: string[] = [];
  const alarm = new Alarm(clock, () => seen.push(`alarm at ${clock.nowUs}, ${alarm.isSet ? 'set' : 'not set'}`));
  alarm.setAt(10);
  clock.at(5e6, () => seen.push('timer'));
  alarm.setAt(5e6);
  clock.runUntil(6e6);
  alarm.setAfter(10);
  clock.runUntil(7e6);
  alarm.setAfter(10);
  alarm.cancel();
  clock.runUntil(8e6);
  expect(seen).toEqual(['timer', 'alarm at 5000000, not set', 'alarm at 6000010, not set']);
});

test('events run by time, and then in the order scheduled, however far ahead that was and whichever were cancelled', () => {
  const delayUs = fc.oneof(
    fc.constantFrom(0, 1, 5000, 10_000, 20_000, 30_000, 40_000),
    fc.nat(600),
    fc.integer({ min: 15_000, max: 17_000 }),
  );
  const step = fc.record({ delaysUs: fc.array(delayUs, { maxLength: 4 }), cancelled: fc.nat(12) });
  const property = fc.property(
    fc.array(step, { size: 'medium' }),
    fc.constantFrom(0, 2 ** 31 - 9000, 2 ** 45 + 77),
    (steps, startUs) => {
      const clock = new Clock();
      clock.moveTowards(startUs);
      const waiting: { dueUs: number; timer: Timer }[] = [];
      const takeStep = () => {
        const { delaysUs = [], cancelled = Infinity } = steps.shift() ?? {};
        waiting.splice(cancelled, 1)[0]?.timer.cancel();
        for (const delayUs of delaysUs) {
          const timer = clock.after(delayUs, () => {
            // The sort is stable, so it keeps the order of scheduling.
            const first = waiting.sort((a, b) => a.dueUs - b.dueUs).shift()!;
            expect([first.timer === timer, first.dueUs]).toEqual([true, clock.nowUs]);
            takeStep();
          });
          waiting.push({ dueUs: clock.nowUs + delayUs, timer });
        }
      };
      takeStep();
      clock.runUntil(Infinity);
      expect(waiting).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
