import { FrameDecoder } from '../frames/decoder';
import type { ApiMode, Fault, Frame } from '../frames/types';
import type { Log, Origin, SkippedLine } from './entries';

/** A frame or fault, with the origin of the chunk that completed it. */
export interface Logged {
  item: Frame | Fault;
  origin: Origin;
}

/** How much of each port decides its API mode. */
const SAMPLE_BYTES = 64 * 1024;

/** Reads again, in the other mode, a frame that was refused for its mode. AP can change within one log. */
function inOtherMode(fault: Fault, apiMode: ApiMode): (Frame | Fault)[] {
  const decoder = new FrameDecoder({ apiMode: apiMode === 1 ? 2 : 1 });
  const items = [...decoder.push(fault.bytes), ...decoder.flush()];
  return items.map((item) => ('fault' in item ? { ...item, offset: fault.offset + item.offset } : item));
}

const isOfOtherMode = (item: Frame | Fault): item is Fault => 'fault' in item && item.fault === 'api-mode';

/** Each direction of each port is a byte stream of its own. */
function* decodeStreams(
  entries: ReturnType<Log['entries']>,
  modeOf: (port: string | undefined) => ApiMode,
): Generator<Logged | SkippedLine> {
  const streams = new Map<string, { decoder: FrameDecoder; origin: Origin }>();
  for (const entry of entries) {
    if ('problem' in entry) {
      yield entry;
      continue;
    }
    const { bytes, afterBreak, time, direction, port } = entry;
    const origin = { time, direction, port };
    const key = `${direction} ${port}`;
    const stream = streams.get(key) ?? { decoder: new FrameDecoder({ apiMode: modeOf(origin.port) }), origin };
    streams.set(key, stream);
    if (afterBreak) for (const item of stream.decoder.flush()) yield { item, origin: stream.origin };
    stream.origin = origin;
    for (const item of stream.decoder.push(bytes)) yield { item, origin };
  }
  for (const { decoder, origin } of streams.values()) for (const item of decoder.flush()) yield { item, origin };
}

/** The mode in which the start of each port's traffic reads best. Bytes that read alike in both count as API 1. */
export function findApiModes(log: Log): Map<string | undefined, ApiMode> {
  const sampledBytes = new Map<string | undefined, number>();
  const sample = [];
  for (const entry of log.entries()) {
    if ('problem' in entry) continue;
    const sampled = sampledBytes.get(entry.port) ?? 0;
    if (sampled >= SAMPLE_BYTES && log.format !== 'capture') break;
    if (sampled < SAMPLE_BYTES) sample.push({ ...entry, bytes: entry.bytes.subarray(0, SAMPLE_BYTES) });
    sampledBytes.set(entry.port, sampled + entry.bytes.length);
  }

  const leadOfApi2 = new Map<string | undefined, number>();
  for (const apiMode of [1, 2] as const) {
    for (const logged of decodeStreams(sample, () => apiMode)) {
      if ('problem' in logged) continue;
      // A frame of the other mode is still read, so it is worth nearly as much. Faults only break a tie.
      const worth = isOfOtherMode(logged.item) ? 90 : 'fault' in logged.item ? -1 : 100;
      const { port } = logged.origin;
      leadOfApi2.set(port, (leadOfApi2.get(port) ?? 0) + (apiMode === 2 ? worth : -worth));
    }
  }
  return new Map([...leadOfApi2].map(([port, lead]) => [port, lead > 0 ? 2 : 1]));
}

/** A log's frames, faults and skipped lines: in the one mode given, or in the modes that `findApiModes` found. */
export function* decodeLog(
  log: Log,
  modes: ApiMode | Map<string | undefined, ApiMode>,
): Generator<Logged | SkippedLine> {
  const modeOf = (port: string | undefined): ApiMode => (typeof modes === 'number' ? modes : (modes.get(port) ?? 1));
  for (const logged of decodeStreams(log.entries(), modeOf)) {
    if (typeof modes === 'number' || 'problem' in logged || !isOfOtherMode(logged.item)) yield logged;
    else for (const item of inOtherMode(logged.item, modeOf(logged.origin.port))) yield { ...logged, item };
  }
}
