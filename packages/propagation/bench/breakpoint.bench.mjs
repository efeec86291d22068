import { spawnSync } from 'node:child_process';
import { findBreakpoint, fit } from '../dist/index.js';
import { normalNoise } from '../dist/fit/noise.js';

const KNOT_M = 60;

/** R times the fit alone, after a small one has warmed it up. It prints the seconds and the error. */
const SEGMENTED = `
  suppressMessages(library(segmented))
  points <- read.table(file("stdin"), col.names = c("d", "y"))
  fit <- function(points) { points$x <- 10 * log10(points$d); segmented(lm(y ~ x, points), seg.Z = ~x) }
  invisible(fit(points[1:300, ]))
  seconds <- system.time(result <- fit(points))[["elapsed"]]
  cat(format(c(seconds, deviance(result)), digits = 15))`;

/** Two joined segments with 2 dB of noise, from 2 to 200 m in scattered order, so that the sort is measured too. */
function survey(count) {
  const distancesM = Float64Array.from({ length: count }, (_, index) => 2 + (198 * ((index * 7919) % count)) / count);
  const noise = new Float64Array(count);
  normalNoise()(noise);
  const rssiDbm = distancesM.map(
    (d, index) => -36 - 5 * Math.log10(d) - 26 * Math.max(0, Math.log10(d / KNOT_M)) + 2 * noise[index],
  );
  return { distancesM, rssiDbm };
}

function timed(count, unit, repeats, work) {
  const start = performance.now();
  for (let round = 0; round < repeats; round++) work();
  return { seconds: (performance.now() - start) / 1000 / repeats, count, unit };
}

function checkKnot({ continuous: { breakpointM } }) {
  if (!(Math.abs(breakpointM - KNOT_M) < 5)) throw new Error(`The knot was found at ${breakpointM} m`);
}

function searching(count) {
  const { distancesM, rssiDbm } = survey(count);
  return () => timed(count, 'distances', 5, () => checkKnot(findBreakpoint(distancesM, rssiDbm)));
}

function fitting(count) {
  const { distancesM, rssiDbm } = survey(count);
  let round = 0;
  return () => {
    // Stations that were fitted last would reuse their simulation.
    const offsetM = ++round * 1e-6;
    const readings = Array.from(distancesM, (d, index) => ({ distanceM: d + offsetM, rssiDbm: rssiDbm[index] }));
    return timed(count, 'distances', 1, () => checkKnot(fit(readings)));
  };
}

export default [
  {
    work: 'Exact breakpoint among 10,000 distances',
    peer: "R's segmented",
    target: { atLeast: 20 },
    setup() {
      if (spawnSync('Rscript', ['-e', 'library(segmented)']).status !== 0)
        return { missing: 'install r-cran-segmented' };
      const { distancesM, rssiDbm } = survey(10_000);
      const input = Array.from(distancesM, (d, index) => `${d} ${rssiDbm[index]}\n`).join('');
      const { rss } = findBreakpoint(distancesM, rssiDbm).continuous;
      const peer = () => {
        const { stdout, stderr } = spawnSync('Rscript', ['-e', SEGMENTED], { input, encoding: 'utf8' });
        const [seconds, peerRss] = stdout.trim().split(/\s+/).map(Number);
        // It iterates, so it may stop a little above the exact least error, but never below.
        if (!(peerRss > rss - 1e-6 && peerRss < rss * 1.001))
          throw new Error(`segmented gave ${peerRss}, not ${rss}: ${stderr}`);
        return { seconds, count: distancesM.length, unit: 'distances' };
      };
      return { ours: searching(10_000), peer };
    },
  },
  {
    work: 'Exact breakpoint among 100,000 distances',
    peer: 'a tenth of the size',
    // n log n alone gives 1.25. The rest allows for the cache.
    target: { atMost: 1.6 },
    setup: () => ({ ours: searching(100_000), peer: searching(10_000) }),
  },
  {
    work: 'Whole fit of 50,000 distances, with the breakpoint test and intervals',
    peer: 'a tenth of the size',
    target: { atMost: 1.6 },
    rounds: 3,
    setup: () => ({ ours: fitting(50_000), peer: fitting(5_000) }),
  },
];
