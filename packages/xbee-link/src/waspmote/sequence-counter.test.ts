import fc from 'fast-check';
import { WaspmoteSequenceCounter } from '.';

function totalsOf(sequences) {
  const counter = new WaspmoteSequenceCounter();
  for (const sequence of sequences) counter.record('mote', sequence);
  return counter.totals('mote');
}

test.each([
  ['a late start', [40, 41], 0, 0, 0],
  ['a gap', [1, 2, 6], 3, 0, 0],
  ['a wrap', [254, 255, 0, 1], 0, 0, 0],
  ['a gap over the wrap', [253, 2], 4, 0, 0],
  ['retries', [7, 7, 8, 7], 0, 2, 0],
  ['a retry over the wrap', [255, 0, 255, 1], 0, 1, 0],
  ['a retry of 0 after the wrap', [255, 0, 1, 0, 2], 0, 1, 0],
  ['a reboot', [90, 91, 0, 1], 0, 0, 1],
  ['an early reboot', [0, 1, 2, 0, 1, 2], 0, 0, 1],
  ['a reboot whose first frames were lost', [90, 2], 2, 0, 1],
  ['an overtaken frame', [5, 7, 6, 8], 0, 0, 0],
  ['an overtaken frame that is then repeated', [5, 7, 6, 6], 0, 1, 0],
])('counts %s', (_, sequences, lost, duplicates, reboots) => {
  expect(totalsOf(sequences)).toEqual({ received: sequences.length - duplicates, lost, duplicates, reboots });
});

test('tells the parts of a split frame from duplicates, and a quick reboot from a retry, by their bytes', () => {
  const counter = new WaspmoteSequenceCounter();
  const arrivals = [
    [1, 'a'],
    [1, 'b'],
    [1, 'a'],
    [2, 'c'],
    [1, 'z'],
  ] as const;
  const kinds = arrivals.map(([sequence, payload]) => counter.record('mote', sequence, Buffer.from(payload)).kind);
  expect(kinds).toEqual(['first', 'part', 'duplicate', 'next', 'reboot']);
});

test('forgets the source that has been silent longest, but not its share of the totals', () => {
  const counter = new WaspmoteSequenceCounter({ maxSources: 2 });
  for (const [source, sequence] of [
    ['a', 0],
    ['b', 0],
    ['b', 2],
    ['a', 1],
    ['c', 0],
  ] as const)
    counter.record(source, sequence);
  expect(counter.sources()).toEqual(['a', 'c']);
  expect(counter.totals()).toEqual({ received: 5, lost: 1, duplicates: 0, reboots: 0 });
});

test('is exact for any run of gaps up to 16 and of retries', () => {
  const steps = fc.array(fc.record({ lost: fc.nat(16), repeats: fc.nat(3) }), { maxLength: 120, size: 'max' });
  const property = fc.property(fc.nat(255), steps, (start, run) => {
    let sequence = start;
    const arrivals = run.flatMap(({ lost, repeats }) => Array(repeats + 1).fill((sequence += lost + 1) % 256));
    const sum = (key) => run.reduce((total, step) => total + step[key], 0);
    expect(totalsOf([start, ...arrivals])).toEqual({
      received: run.length + 1,
      lost: sum('lost'),
      duplicates: sum('repeats'),
      reboots: 0,
    });
  });
  fc.assert(property, { seed: 5 });
});
