// Runs every comparison in packages/*/bench/*.bench.mjs: ours and its peer in turn, in the same run.
// Usage: node scripts/bench.mjs [FILTER]
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const DEFAULT_ROUNDS = 5;
const packages = new URL('../packages/', import.meta.url);
const filter = new RegExp(process.argv[2] ?? '', 'i');

const rateOf = ({ count, seconds }) => count / seconds;
const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
const medianOf = (rounds) => rounds.toSorted((a, b) => rateOf(a) - rateOf(b))[rounds.length >> 1];

function describe(round) {
  const note = round.note ? `, ${round.note}` : '';
  return `${figure(rateOf(round))} ${round.unit}/s (${figure(round.seconds)} s a round${note})`;
}

async function compare({ work, peer, target, setup, rounds = DEFAULT_ROUNDS }) {
  const pair = await setup();
  if (pair.missing) return console.log(`${work}\n  ${peer} is missing: ${pair.missing}`);
  const [ourRounds, peerRounds] = [[], []];
  try {
    for (let round = 0; round < rounds; round++) {
      ourRounds.push(await pair.ours());
      peerRounds.push(await pair.peer());
    }
  } finally {
    await pair.teardown?.();
  }
  const [ours, theirs] = [medianOf(ourRounds), medianOf(peerRounds)];
  const speedUp = rateOf(ours) / rateOf(theirs);
  const [met, verdict] = target.atLeast
    ? [speedUp >= target.atLeast, `${figure(speedUp)} times as fast; the target is at least ${figure(target.atLeast)}`]
    : [1 / speedUp <= target.atMost, `${figure(1 / speedUp)} times as long; the target is at most ${target.atMost}`];
  console.log(`${work}\n  ours: ${describe(ours)}\n  ${peer}: ${describe(theirs)}`);
  console.log(`  ${met ? 'met' : 'MISSED'}: ${verdict}`);
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}. Each figure is the median round.`);
for (const name of readdirSync(packages)) {
  const folder = new URL(`${name}/bench/`, packages);
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.bench.mjs')) : [];
  for (const file of files) {
    const { default: comparisons } = await import(new URL(file, folder));
    for (const comparison of comparisons) if (filter.test(comparison.work)) await compare(comparison);
  }
}
