import { Alarm, Clock } from './clock';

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
