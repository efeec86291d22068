import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createSimulation } from 'waspmote-sim';
import { XBeeLink } from 'xbee-link';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const NS3_LIBRARIES = ['core', 'network', 'mobility', 'spectrum', 'propagation', 'lr-wpan'];

/** As in ns3-star.cc: senders 5 to 60 m from the coordinator, with 50-byte packets whose timing varies by a fifth. */
function star(senders, periodS, role) {
  const sketch = { every: `${periodS}s`, jitter: `${periodS / 5}s`, payload: { bytes: 50 } };
  const nodes = Array.from({ length: senders }, (_, index) => {
    const [radiusM, angle] = [5 + (55 * (index + 0.5)) / senders, index * GOLDEN_ANGLE];
    return { name: `mote-${index}`, role, position: [radiusM * Math.cos(angle), radiusM * Math.sin(angle)], sketch };
  });
  return { format: 1, nodes: [{ name: 'gateway', role: 'coordinator', host: true, settings: { BD: 7 } }, ...nodes] };
}

function checked(sent, delivered, expected) {
  if (sent < 0.9 * expected || delivered < 0.99 * sent)
    throw new Error(`${delivered} of ${sent} arrived, not ${expected}`);
  return { count: sent, unit: 'packets', note: `${((100 * delivered) / sent).toFixed(2)} % delivered` };
}

async function simulateStar(senders, periodS, simulatedS) {
  const sim = createSimulation(star(senders, periodS, 'router'));
  const start = performance.now();
  await sim.advance(`${simulatedS}s`);
  const seconds = (performance.now() - start) / 1000;
  const { sent, delivered } = sim.summary();
  await sim.close();
  return { seconds, ...checked(sent, delivered, (senders * simulatedS) / periodS) };
}

function besideNs3(senders, periodS, ns3SimulatedS, atLeast) {
  return {
    work: `Simulating ${senders} senders every ${periodS} s`,
    peer: 'ns-3, which models each receiver in more detail and no serial line',
    target: { atLeast },
    rounds: 3,
    setup() {
      const folder = mkdtempSync(join(tmpdir(), 'ns3-'));
      const teardown = () => rmSync(folder, { recursive: true });
      const [source, program] = [fileURLToPath(new URL('ns3-star.cc', import.meta.url)), join(folder, 'star')];
      try {
        const libraries = NS3_LIBRARIES.map((name) => `-lns3-${name}`);
        execFileSync('g++', ['-O2', '-std=c++17', source, '-o', program, ...libraries], { stdio: 'ignore' });
      } catch {
        teardown();
        return { missing: "it needs g++ and Debian's libns3-dev and libgsl-dev" };
      }
      const peer = () => {
        const { sent, received, wallSeconds } = JSON.parse(execFileSync(program, [senders, periodS, ns3SimulatedS]));
        return { seconds: wallSeconds, ...checked(sent, received, (senders * ns3SimulatedS) / periodS) };
      };
      // Ours runs longer, for 100,000 packets, so that its round is long enough to time.
      return { ours: () => simulateStar(senders, periodS, (100_000 * periodS) / senders), peer, teardown };
    },
  };
}

const DAY_S = 86_400;

async function dayThroughLink() {
  const start = performance.now();
  const sim = createSimulation(star(10, 10, 'end-device'));
  const link = await sim.run(XBeeLink.open(sim.port('gateway'), { scheduler: sim.scheduler }));
  let [packets, readings] = [0, 0];
  link.packets$.subscribe(({ rssiDbm }) => {
    packets++;
    if (rssiDbm !== null) readings++;
  });
  await sim.advance(`${DAY_S}s`);
  const seconds = (performance.now() - start) / 1000;
  checked(sim.summary().sent, packets, DAY_S);
  if (readings < 0.95 * packets) throw new Error(`Only ${readings} of ${packets} packets had an RSSI`);
  await link.close();
  await sim.close();
  return { seconds, count: DAY_S, unit: 'simulated seconds', note: `${readings} of ${packets} packets with RSSI` };
}

export default [
  besideNs3(100, 10, 600, 20),
  besideNs3(1000, 60, 60, 200),
  {
    work: 'Simulating a day of 10 motes through the port into XBeeLink',
    peer: 'real time',
    target: { atLeast: 10_000 },
    rounds: 3,
    setup: () => ({ ours: dayThroughLink, peer: () => ({ seconds: DAY_S, count: DAY_S, unit: 'seconds' }) }),
  },
  {
    work: 'Simulating 1000 senders, per packet',
    peer: 'a tenth of the size',
    target: { atMost: 1.5 },
    rounds: 3,
    setup: () => ({ ours: () => simulateStar(1000, 60, 6000), peer: () => simulateStar(100, 60, 6000) }),
  },
];
