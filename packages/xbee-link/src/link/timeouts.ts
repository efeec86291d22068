// Digi 90000976 revision P, pages 67 and 140.
import { XBeeError } from '../errors';
import { describeValue } from '../text';

/** A local reply takes about 15 ms, but it may follow a full output buffer or a write to flash. */
export const LOCAL_TIMEOUT_MS = 2000;
/** Digi publishes no time for finding an address and a route. */
const DISCOVERY_ALLOWANCE_MS = 10_000;
const ATTEMPTS = 3;
/** The longest delay that Node's timers can hold. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** The settings that decide how long the radio keeps trying, in its own units. */
export interface RadioTiming {
  NH: number;
  SP: number;
  NT: number;
}

export const FACTORY_TIMING: Readonly<RadioTiming> = { NH: 0x1e, SP: 0x20, NT: 0x3c };

/** The radio turns to its extended timeout by itself once it learns that a target sleeps, so allow for it always. */
export function unicastMs({ NH, SP }: RadioTiming): number {
  return ATTEMPTS * (50 * NH + 12 * SP) + DISCOVERY_ALLOWANCE_MS;
}

/** The answer of a remote node is a unicast too, but to a node that is awake. */
export function returnTripMs({ NH }: RadioTiming): number {
  return ATTEMPTS * (50 * NH + 100);
}

/** Nodes answer at random within NT, and the last answer still has to travel. */
export function discoveryMs({ NT }: RadioTiming): number {
  return 100 * NT + 1000;
}

export function checkDuration(name: string, durationMs: number | undefined): void {
  if (durationMs === undefined) return;
  if (typeof durationMs === 'number' && durationMs > 0 && durationMs <= LONGEST_TIMEOUT_MS) return;
  const rule = `${name} must be above 0 and at most ${LONGEST_TIMEOUT_MS}`;
  throw new XBeeError('INVALID_OPTION', `${rule}, but is ${describeValue(durationMs)}.`);
}
