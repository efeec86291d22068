import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createSimulation } from 'waspmote-sim';
import { XBeeLink } from 'xbee-link';
import { Mac } from '../dist/mac/mac.js';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const COMMAND = fileURLToPath(new URL('../bin/waspmote-sim.js', import.meta.url));
/** A day of 100 senders. The peer's runs are shorter, because it would take minutes over as many. */
const PACKETS_PER_RUN = 864_000;
const NS3_LIBRARIES = ['core', 'network', 'mobility', 'spectrum', 'propagation', 'lr-wpan'];

/** These settings give a Series 1 the standard's first backoff and no header of Digi's, as in ns-3. */
const SERIES_1 = { name: '802.15.4', radio: 's1', settings: { RN: 3, MM: 2 } };
const ZIGBEE = { name: 'ZigBee with AR', gateway: { AR: 30 } };
const ENCRYPTED = { ...ZIGBEE, settings: { EE: 1 } };

/** As in ns3-star.cc: senders 5 to 60 m from the coordinator, with 50-byte packets whose timing varies by a fifth. */
function star(senders, periodS, role, { radio = 'paper', settings = {}, gateway = {} } = {}) {
  const sketch = { every: `${periodS}s`, jitter: `${periodS / 5}s`, payload: { bytes: 50 } };
  const nodes = Array.from({ length: senders }, (_, index) => {
    const [radiusM, angle] = [5 + (55 * (index + 0.5)) / senders, index * GOLDEN_ANGLE];
    const position = [radiusM * Math.cos(angle), radiusM * Math.sin(angle)];
    return { name: `mote-${index}`, role, position, settings, sketch };
  });
  const hub = { name: 'gateway', role: 'coordinator', host: true, settings: { BD: 7, ...settings, ...gateway } };
  return { format: 1, radio, nodes: [hub, ...nodes] };
}

function checked(sent, delivered, expected) {
  if (sent < 0.9 * expected || delivered < 0.99 * sent)
    throw new Error(`${delivered} of ${sent} arrived, not ${expected}`);
  return { count: sent, unit: 'packets', note: `${((100 * delivered) / sent).toFixed(2)} % delivered` };
}

/** Times the whole of `waspmote-sim run`, with Node's start and the loading of the scenario. */
function runStar(protocol, senders, periodS) {
  const input = JSON.stringify(star(senders, periodS, 'router', protocol));
  const duration = `${(PACKETS_PER_RUN * periodS) / senders}s`;
  const command = [COMMAND, 'run', '-', '--speed', 'max', '--duration', duration, '--json'];
  const start = performance.now();
  const output = execFileSync(process.execPath, command, { input, encoding: 'utf8', stdio: 'pipe' });
  const seconds = (performance.now() - start) / 1000;
  const { sent, delivered } = JSON.parse(output.trimEnd().split('\n').at(-1));
  return { seconds, ...checked(sent, delivered, PACKETS_PER_RUN) };
}

function besideNs3(protocol, senders, periodS, ns3SimulatedS, atLeast) {
  return {
    work: `Simulating ${senders} senders every ${periodS} s on ${protocol.name}`,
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
      return { ours: () => runStar(protocol, senders, periodS), peer, teardown };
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

/** In this many, about as many frames are heard as in one large start. */
const SMALL_STARTS = 30;

/** Routers on a square grid, each within reach of its nearest few, all switched on at once. */
async function coldStart(count) {
  const side = Math.ceil(Math.sqrt(count));
  const place = (step) => 2200 * (step - (side - 1) / 2 + 0.25);
  const routers = Array.from({ length: count - 1 }, (_, index) => {
    return {
      name: `router-${index}`,
      role: 'router',
      position: [place(index % side), place(Math.floor(index / side))],
    };
  });
  const sim = createSimulation({
    format: 1,
    coldStart: true,
    nodes: [{ name: 'hub', role: 'coordinator' }, ...routers],
  });
  let [frames, joined] = [0, 0];
  // The public API counts frames sent, but the work is in each radio that hears one.
  const { receive } = Mac.prototype;
  Mac.prototype.receive = function (bytes, signal, tag) {
    frames++;
    return receive.call(this, bytes, signal, tag);
  };
  sim.changes$.subscribe((event) => {
    if (event.event === 'membership') joined += event.joined ? 1 : -1;
  });
  const start = performance.now();
  while (joined < count) {
    if (sim.nowMs > 600_000) throw new Error(`Only ${joined} of ${count} nodes joined in ten minutes`);
    await sim.advance('1s');
  }
  const seconds = (performance.now() - start) / 1000;
  Mac.prototype.receive = receive;
  const note = `all joined after ${sim.nowMs / 1000} simulated seconds`;
  await sim.close();
  return { seconds, count: frames, unit: 'frames heard', note };
}

/** One small start takes under a second, which is too short to even out the machine's drift. */
async function smallColdStarts() {
  const starts = [];
  while (starts.length < SMALL_STARTS) starts.push(await coldStart(200));
  const sumOf = (key) => starts.reduce((sum, start) => sum + start[key], 0);
  return { ...starts[0], seconds: sumOf('seconds'), count: sumOf('count') };
}

export default [
  besideNs3(SERIES_1, 100, 10, 600, 50),
  besideNs3(SERIES_1, 1000, 60, 60, 1000),
  besideNs3(ZIGBEE, 100, 10, 600, 20),
  {
    work: 'Simulating 100 senders on ZigBee with encryption',
    peer: 'the same without',
    target: { atMost: 2 },
    rounds: 3,
    setup: () => ({
      ours: () => runStar(ENCRYPTED, 100, 10),
      peer: () => runStar(ZIGBEE, 100, 10),
    }),
  },
  {
    work: 'Simulating a day of 10 motes through the port into XBeeLink',
    peer: 'real time',
    target: { atLeast: 20_000 },
    rounds: 3,
    setup: () => ({ ours: dayThroughLink, peer: () => ({ seconds: DAY_S, count: DAY_S, unit: 'seconds' }) }),
  },
  {
    work: 'Simulating the cold start of a mesh of 2000 nodes, per frame heard',
    peer: `a tenth of the size, ${SMALL_STARTS} times over`,
    target: { atMost: 1.5 },
    rounds: 3,
    setup: () => ({ ours: () => coldStart(2000), peer: smallColdStarts }),
  },
];
