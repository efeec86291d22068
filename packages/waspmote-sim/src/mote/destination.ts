import { Address, parseAddress64 } from 'xbee-link';
import { SimulationError } from '../errors';
import { quote } from '../scenario/mistake';

/** The 64-bit address of `coordinator`, `broadcast`, a node's name or an address as people write it. */
export function resolveDestination(destination: string, addressOf: (nodeName: string) => string | undefined): string {
  const named = addressOf(destination);
  if (named !== undefined) return named;
  if (destination === 'coordinator') return Address.Coordinator64;
  if (destination === 'broadcast') return Address.Broadcast64;
  try {
    return parseAddress64(destination);
  } catch {
    const choices = "Give coordinator, broadcast, a node's name or an address of 16 hex digits.";
    throw new SimulationError('UNKNOWN_DESTINATION', `${quote(String(destination))} is not a destination. ${choices}`);
  }
}
