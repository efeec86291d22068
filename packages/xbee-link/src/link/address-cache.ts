import { Address } from '../frames';

const MAX_ADDRESSES = 4096;
/** From here up, 16-bit addresses mean broadcast, unknown or failed. */
const FIRST_RESERVED = 'FFF8';

/** Knowing a node's 16-bit address spares the radio a broadcast to find it. Digi 90000976 revision P, pages 54-55. */
export class AddressCache {
  private readonly known = new Map<string, string>();

  lookUp(address64: string): string {
    return this.known.get(address64) ?? Address.Unknown16;
  }

  learn(address64: string, address16: string): void {
    if (this.known.get(address64) === address16 || address16 >= FIRST_RESERVED) return;
    if (address64 === Address.Unknown64 || address64 === Address.Coordinator64) return;
    if (address64 === Address.Broadcast64) return;
    this.known.set(address64, address16);
    if (this.known.size > MAX_ADDRESSES) this.known.delete(this.known.keys().next().value!);
  }

  forget(address64: string): void {
    this.known.delete(address64);
  }

  clear(): void {
    this.known.clear();
  }
}
