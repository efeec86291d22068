import { Span } from '../air/span';
import type { AirFrame, Transceiver } from '../air/transceiver';
import { bytes } from '../testing/bench';
import { Clock } from '../time/clock';
import { Random } from '../time/random';
import { encodeAck } from './frames';
import { Mac } from './mac';

/** A MAC on a radio that hears only what the test gives it. A frame takes 1 ms. */
function bench({ isBusy = false, answer = (() => undefined) as (frame: Buffer) => Buffer | undefined } = {}) {
  const clock = new Clock();
  const seen = { checksUs: [] as number[], sent: [] as Buffer[], acks: [] as Buffer[], delivered: [] as string[] };
  const nothing = () => undefined;
  const radio = {
    ...{ tune: nothing, listen: nothing, setShortAddress: nothing, reportUnsent: nothing, resumePollsFrom: nothing },
    isChannelBusy: () => seen.checksUs.push(clock.nowUs) > 0 && isBusy,
    acknowledge: (ack: Span) => seen.acks.push(ack.toBuffer()),
    transmit(frame: AirFrame, _: number, done: (ack?: Span) => void) {
      const sent = frame.bytes.toBuffer();
      seen.sent.push(sent);
      clock.after(1000, () => {
        const ack = answer(sent);
        done(ack && Span.of(ack));
      });
    },
  } as unknown as Transceiver;
  const mac = new Mac(clock, radio, '0013A20040000001', new Random(1, 'backoff'));
  mac.start(11, 0x1234, 0x0001);
  mac.listener = {
    receiveData: ({ payload }) => void seen.delivered.push(String(payload.toBuffer())),
    receiveCommand: nothing,
    polled: () => true,
  };
  const run = (us = 1e6) => {
    for (const untilUs = clock.nowUs + us; !clock.runUntil(untilUs););
  };
  const send = (dest = 0x0002) => {
    const outcome = { result: '' };
    mac.sendData(dest, Span.of(Buffer.from('a')), 0, undefined, (result) => (outcome.result = result));
    return outcome;
  };
  const hear = (frame: Buffer) => radio.listener!.receive(Span.of(frame), { rssiDbm: -50, lqi: 255 }, undefined);
  return { clock, mac, seen, run, send, hear };
}

test('CSMA-CA checks the channel five times, after 0 to 7, 15, 31, 31 and 31 backoff periods', () => {
  const { clock, seen, run, send } = bench({ isBusy: true });
  const periods: Set<number>[] = [];
  for (let frame = 0; frame < 500; frame++) {
    const [startUs, outcome] = [clock.nowUs, send()];
    run();
    expect(outcome.result).toBe('channel-busy');
    seen.checksUs.splice(0).forEach((timeUs, index, times) => {
      (periods[index] ??= new Set()).add((timeUs - (times[index - 1] ?? startUs) - 128) / 320);
    });
  }
  expect(periods.map((set) => [Math.min(...set), Math.max(...set), set.size])).toEqual(
    [7, 15, 31, 31, 31].map((most) => [0, most, most + 1]),
  );
  expect(seen.sent).toEqual([]);
});

test('an unanswered unicast goes four times with one sequence number, and a broadcast once', () => {
  const { seen, run, send } = bench();
  const outcomes = [send(), send(0xffff)];
  run();
  expect(outcomes).toEqual([{ result: 'no-ack' }, { result: 'sent' }]);
  const sequence = seen.sent[0]![2]!;
  const headers = seen.sent.map((frame) => [frame.readUInt16LE(0), frame[2]]);
  expect(headers).toEqual([...Array(4).fill([0x8861, sequence]), [0x8841, (sequence + 1) & 0xff]]);
});

test.each([
  [0, 'sent'],
  [1, 'no-ack'],
])('an acknowledgement whose sequence number is out by %d gives %s', (offset, result) => {
  const { run, send } = bench({ answer: (frame) => encodeAck((frame[2]! + offset) & 0xff, false).toBuffer() });
  const outcome = send();
  run();
  expect(outcome.result).toBe(result);
});

test('a resent frame is acknowledged again and delivered once, and its number may return later', () => {
  const { seen, run, hear } = bench();
  const from = (source: string) => hear(bytes(`6188 2A 3412 0100 ${source} 61`));
  ['0200', '0300', '0200'].forEach(from);
  expect([seen.acks.length, seen.delivered.length]).toEqual([3, 2]);
  run();
  from('0200');
  expect(seen.delivered).toHaveLength(3);
});

test("another PAN's broadcast is ignored", () => {
  const { seen, hear } = bench();
  for (const panId of ['3412', '7856']) hear(bytes(`4188 2A ${panId} FFFF 0200 61`));
  expect(seen.delivered).toEqual(['a']);
});

test("a poll's acknowledgement says whether a frame waits, and only then is the frame sent", () => {
  const { mac, seen, run, hear } = bench();
  const poll = (source: string) => hear(bytes(`6388 07 3412 0100 ${source} 04`));
  mac.hold({ dest: 0x0002, type: 1, payload: () => Span.of(Buffer.from('a')), preparationUs: 0, holdUs: 5e6 });
  poll('0300');
  run();
  expect(seen.sent).toEqual([]);
  poll('0200');
  run();
  expect([seen.acks, seen.sent.length]).toEqual([[bytes('020007'), bytes('120007')], 4]);
});
