import { SimulationError } from '../errors';

export const BROADCAST_ADDRESS = '000000000000FFFF';
const COORDINATOR_ADDRESS = '0000000000000000';

/** The 64-bit address of `coordinator`, `broadcast`, a node's name or an address as people write it. */
export function resolveDestination(destination: string, addressOf: (nodeName: string) => string | undefined): string {
  const named = addressOf(destination);
  if (named !== undefined) return named;
  if (destination === 'coordinator') return COORDINATOR_ADDRESS;
  if (destination === 'broadcast') return BROADCAST_ADDRESS;
  const digits = typeof destination === 'string' ? destination.replace(/^0x|[\s:-]/gi, '') : '';
  if (/^[0-9a-f]{16}$/i.test(digits)) return digits.toUpperCase();
  throw new SimulationError(
    'UNKNOWN_DESTINATION',
    `${JSON.stringify(String(destination).slice(0, 80))} is not a destination. ` +
      "Give coordinator, broadcast, a node's name or an address of 16 hex digits.",
  );
}
