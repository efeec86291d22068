// The whole `fit` command on a large CSV. Each side runs as a process of its own, so that its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MILLION = 1_000_000;
const MEMORY_LIMIT_MB = 300;
const PACKAGE = fileURLToPath(new URL('..', import.meta.url));
const REPORT_MEMORY = `process.on('exit', () => console.error('\\n' + process.resourceUsage().maxRSS));`;
const BARE_PASS = `
  let rows = -1;
  require('node:fs').createReadStream(process.argv[1]).pipe(require('csv-parse').parse())
    .on('data', () => rows++).on('end', () => console.log(JSON.stringify({ readings: rows })));`;

const SHAPES = {
  'two columns': { header: 'distance_m,rssi_dbm', rest: () => '' },
  'five columns': {
    header: 'distance_m,rssi_dbm,outcome,time,source',
    rest: (index) => `,ok,${new Date(1.7e12 + index * 250).toISOString()},0013A20040A1B2C3`,
  },
  'quoted cells': { header: '"distance_m","rssi_dbm","source"', rest: () => ',"mote 1"' },
};

/** Readings at 100 distances, in no order, with a fixed wobble in place of noise. */
function writeSurvey(file, count, { header, rest }) {
  const rows = Array.from({ length: count }, (_, index) => {
    const distanceM = 2 + 2 * ((index * 37) % 100);
    const rssiDbm = Math.round(-35 - 22 * Math.log10(distanceM) + Math.sin(distanceM) + 3 * Math.sin(index));
    return `${distanceM},${rssiDbm}${rest(index)}\n`;
  });
  writeFileSync(file, `${header}\n${rows.join('')}`);
}

function timed(args, count) {
  const start = performance.now();
  const preload = ['--import', `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`];
  const { stdout, stderr, status } = spawnSync(process.execPath, [...preload, ...args], {
    cwd: PACKAGE,
    encoding: 'utf8',
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0 || JSON.parse(stdout).readings !== count) throw new Error(`Not every reading was read: ${stderr}`);
  const peakMb = Math.round((Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6);
  const note = `${peakMb} MB at most${peakMb < MEMORY_LIMIT_MB ? '' : `, which MISSED the limit of ${MEMORY_LIMIT_MB}`}`;
  return { seconds, count, unit: 'readings', note };
}

const fit = (file, count) => timed(['bin/propagation.js', 'fit', file, '--json'], count);

function withSurveys(shape, counts, pairOf) {
  const folder = mkdtempSync(join(tmpdir(), 'readings-bench-'));
  const files = counts.map((count) => join(folder, `survey-${count}.csv`));
  counts.forEach((count, at) => writeSurvey(files[at], count, shape));
  return { ...pairOf(...files), teardown: () => rmSync(folder, { recursive: true }) };
}

export default [
  ...Object.entries(SHAPES).map(([name, shape]) => ({
    work: `fit on a CSV of a million readings, ${name}`,
    peer: 'a bare csv-parse pass',
    target: { atMost: 1.5 },
    rounds: 3,
    setup: () =>
      withSurveys(shape, [MILLION], (file) => ({
        ours: () => fit(file, MILLION),
        peer: () => timed(['-e', BARE_PASS, file], MILLION),
      })),
  })),
  {
    work: 'fit on a CSV of a million readings, growth',
    peer: 'a tenth of the size',
    target: { atMost: 1.2 },
    rounds: 3,
    setup: () =>
      withSurveys(SHAPES['five columns'], [MILLION, MILLION / 10], (large, small) => ({
        ours: () => fit(large, MILLION),
        peer: () => fit(small, MILLION / 10),
      })),
  },
];
