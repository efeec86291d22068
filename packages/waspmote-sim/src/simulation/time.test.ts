import { firstValueFrom, interval, take, toArray } from 'rxjs';
import { XBeeLink, type Packet } from 'xbee-link';
import type { NodeConfig } from '..';
import { hosted, simulate } from '../testing/bench';

const mote = (name: string, x: number): NodeConfig => ({
  name,
  role: 'end-device',
  position: [x, 0],
  sketch: { every: '1s' },
});
const network = [hosted('gateway', 'coordinator'), mote('mote', 50)];

function collect(link: XBeeLink) {
  const packets: Packet[] = [];
  link.packets$.subscribe((packet) => packets.push(packet));
  return packets;
}

afterEach(() => jest.useRealTimers());

describe.each(['real', 'fake'])('a manual clock under %s timers', (timers) => {
  beforeEach(() => void (timers === 'fake' && jest.useFakeTimers()));

  test('moves only in run and advance, and the host reacts between events', async () => {
    const sim = simulate(network);
    const link = await sim.run(XBeeLink.open(sim.port('gateway'), { scheduler: sim.scheduler }));
    expect(String((await sim.run(link.at('NI'))).value)).toBe('gateway');
    const packets = collect(link);
    await sim.advance(60_000 - sim.nowMs);
    expect([sim.nowMs, packets.map(({ rssiDbm }) => rssiDbm)]).toEqual([60_000, Array(60).fill(-45)]);
    await link.close();
  });

  test('explains a promise that cannot settle', async () => {
    await expect(simulate([hosted('gateway', 'coordinator')]).run(new Promise(() => {}))).rejects.toMatchObject({
      code: 'NEVER_SETTLES',
      message: expect.stringMatching(/nothing more will happen.*sim\.scheduler/),
    });
    const busy = simulate(network);
    await expect(busy.run(new Promise(() => {}), { limit: '1m' })).rejects.toThrow(/limit of simulated time/);
    expect(busy.nowMs).toBeGreaterThan(59_000);
    expect(busy.nowMs).toBeLessThanOrEqual(60_000);
  });
});

test('the scheduler drives RxJS operators', async () => {
  const sim = simulate(network);
  expect(await sim.run(firstValueFrom(interval(1500, sim.scheduler).pipe(take(3), toArray())))).toEqual([0, 1, 2]);
  expect(sim.nowMs).toBe(4500);
});

test('work that schedules itself with no delay is an error, not a hang', async () => {
  const sim = simulate(network);
  sim.scheduler.schedule(function () {
    this.schedule();
  });
  await expect(sim.advance('1s')).rejects.toMatchObject({ code: 'TIME_STANDS_STILL' });
});

test('calls may overlap and nest, and a rejection comes through', async () => {
  const sim = simulate(network);
  await Promise.all([sim.advance('2s'), sim.advance('2s'), sim.run(sim.advance('1s').then(() => sim.advance('2s')))]);
  expect(sim.nowMs).toBe(3000);
  await expect(sim.run(Promise.reject(new Error('mine')))).rejects.toThrow('mine');
});

test('an event on the last instant of a period is part of it', async () => {
  const sim = simulate(network, { events: [{ time: '30s', move: 'mote', to: [200, 0] }] });
  await sim.advance('30s');
  expect(sim.node('mote').position).toEqual([200, 0]);
});

describe('a clock that follows the timers', () => {
  test("keeps step with Jest's, for a host that has no scheduler", async () => {
    jest.useFakeTimers();
    const sim = simulate(network, {}, { clock: 'timers' });
    const opening = XBeeLink.open(sim.port('gateway'));
    await jest.advanceTimersByTimeAsync(1000);
    const link = await opening;
    const packets = collect(link);
    await jest.advanceTimersByTimeAsync(10_000);
    await sim.advance('10s');
    expect([sim.nowMs, packets.map(({ rssiDbm }) => rssiDbm)]).toEqual([21_000, Array(21).fill(-45)]);
    expect((await sim.run(link.at('MY'))).value).toEqual(Buffer.from([0, 0]));
    await link.close();
    await sim.close();
    expect(jest.getTimerCount()).toBe(0);
  });

  test('can be paused and sped up', async () => {
    jest.useFakeTimers();
    const sim = simulate(network, {}, { clock: 'timers', speed: 10 });
    await jest.advanceTimersByTimeAsync(1000);
    sim.pause();
    await jest.advanceTimersByTimeAsync(1000);
    expect([sim.paused, sim.nowMs]).toEqual([true, 10_000]);
    await sim.advance('5s');
    sim.setSpeed(2);
    sim.resume();
    await jest.advanceTimersByTimeAsync(1000);
    expect(sim.summary()).toMatchObject({ simulatedSeconds: 17, sent: 17 });
  });

  test('follows fake timers that are switched on later, and run stops at the moment of settling', async () => {
    const sim = simulate(network, {}, { clock: 'timers' });
    jest.useFakeTimers();
    await sim.advance('1m');
    await sim.run(new Promise((resolve) => setTimeout(resolve, 90_000)));
    expect(sim.nowMs).toBe(150_000);
  });

  test.each(['real', 'fake'])('keeps the limit of run under %s timers', async (timers) => {
    if (timers === 'fake') jest.useFakeTimers();
    const sim = simulate(network, {}, { clock: 'timers' });
    await expect(sim.run(new Promise(() => {}), { limit: 20 })).rejects.toMatchObject({ code: 'NEVER_SETTLES' });
  });

  test('works with real ones', async () => {
    const sim = simulate(network, {}, { clock: 'timers', speed: 50 });
    const link = await XBeeLink.open(sim.port('gateway'));
    expect((await firstValueFrom(link.packets$)).source64).toBe(sim.node('mote').address64);
    await link.close();
  });
});

describe('a sketch that throws', () => {
  const broken: NodeConfig = { ...mote('mote', 5), sketch: { setup: () => Promise.reject(new Error('no sensor')) } };

  test('stops the simulation and is named', async () => {
    await expect(simulate([broken]).advance('1s')).rejects.toMatchObject({
      code: 'SKETCH_FAILED',
      message: expect.stringMatching(/"mote".*no sensor/),
    });
  });

  test('is reported by close if nobody was waiting', async () => {
    jest.useFakeTimers();
    const sim = simulate([broken], {}, { clock: 'timers' });
    await jest.advanceTimersByTimeAsync(1000);
    await expect(sim.close()).rejects.toMatchObject({ code: 'SKETCH_FAILED' });
  });
});

test('a closed simulation says so', async () => {
  const sim = simulate(network);
  await sim.close();
  await expect(sim.advance('1s')).rejects.toMatchObject({ code: 'SIMULATION_CLOSED' });
  expect(() => sim.port('gateway')).toThrow(/closed/);
});

test.each(['10', 'soon', -1, NaN, '999999d'])('%p is refused as a duration', async (duration) => {
  await expect(simulate(network).advance(duration)).rejects.toMatchObject({ code: 'INVALID_DURATION' });
});
