// Reads a simulation's pcap stream with the stack's own parsers, for tests that count or time frames.
import type { NodeConfig, Simulation } from '..';
import { Span } from '../air/span';
import { decodeMacFrame, MacFrameType } from '../mac/frames';
import { decodeNwkFrame } from '../zigbee/nwk/frames';

const RECORD_HEADER_BYTES = 16;

export function framesOf(sim: Simulation) {
  const read = (record: Buffer) => {
    const bytes = record.subarray(RECORD_HEADER_BYTES + record.readUInt16LE(RECORD_HEADER_BYTES + 2), -2);
    const mac = decodeMacFrame(Span.of(bytes))!;
    const nwk = mac.type === MacFrameType.Data ? decodeNwkFrame(mac.payload) : undefined;
    const timeMs = 1000 * record.readUInt32LE(0) + record.readUInt32LE(4) / 1000;
    return { timeMs, bytes, mac, nwk, nwkCommand: nwk?.isCommand && !nwk.isSecured ? nwk.payload.at(0) : undefined };
  };
  const frames: ReturnType<typeof read>[] = [];
  let isHeader = true;
  sim.pcap$.subscribe((record) => (isHeader ? (isHeader = false) : frames.push(read(record))));
  return frames;
}

/** Routers on a square grid round the origin, the nearest first. */
export function routerGrid(count: number, spacingM: number, more: Partial<NodeConfig> = {}): NodeConfig[] {
  const reach = Math.ceil(Math.sqrt(count));
  const steps = Array.from({ length: 2 * reach + 1 }, (_, i) => (i - reach) * spacingM);
  return steps
    .flatMap((x) => steps.map((y) => [x, y] as const))
    .sort((a, b) => Math.hypot(...a) - Math.hypot(...b))
    .slice(1, count + 1)
    .map((position, i) => ({ name: `r${i}`, role: 'router', position, ...more }));
}

/** The sum of one of the counts in every node's tables. */
export function totalOf(sim: Simulation, count: 'routeDiscoveries' | 'addressDiscoveries' | 'routeEvictions') {
  return sim.nodes().reduce((sum, { name }) => sum + sim.tables(name)[count], 0);
}
