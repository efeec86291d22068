import type { LinkMeasurement, XBeeLink } from '../link';
import { checkDuration } from '../link/timeouts';
import { hasCode, untilOpen, wait } from './waiting';

/** One probe of a range test. */
export type RangeProbe = { timeMs: number } & (
  | ({ lost: null } & LinkMeasurement)
  | {
      /** `outward`: the radio got no acknowledgement. `return`: it reported no failure, but no answer came. */
      lost: 'outward' | 'return';
    }
);

/** Options of `rangeTest`. */
export interface RangeTestOptions {
  /** The pause between probes. Default 250. */
  intervalMs?: number;
  signal?: AbortSignal;
}

/** Probes a node for as long as it is iterated. It waits out a lost port, which is not counted as loss on the air. */
export async function* rangeTest(
  link: XBeeLink,
  address64: string,
  { intervalMs = 250, signal }: RangeTestOptions = {},
): AsyncGenerator<RangeProbe, never> {
  checkDuration('intervalMs', intervalMs);
  for (;;) {
    await untilOpen(link, signal);
    const timeMs = link.scheduler.now();
    const probe = await link.measure(address64, { signal }).then(
      (measurement): RangeProbe => ({ timeMs, lost: null, ...measurement }),
      (error: unknown): RangeProbe | undefined => {
        if (hasCode(error, 'PORT_LOST')) return undefined;
        if (!hasCode(error, 'DELIVERY_FAILED', 'TIMEOUT')) throw error;
        return { timeMs, lost: error.code === 'TIMEOUT' ? 'return' : 'outward' };
      },
    );
    if (probe) yield probe;
    await wait(link, intervalMs, signal);
  }
}
