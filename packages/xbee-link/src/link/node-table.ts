import type { CreateSourceRouteFrame, RouteRecordFrame } from '../frames';
import { Address } from '../frames/address';
import { FrameType } from '../frames/codes';

const MAX_NODES = 4096;
/** From here up, 16-bit addresses mean broadcast, unknown or failed. */
const FIRST_RESERVED = 'FFF8';
const SPECIAL_ADDRESSES: readonly string[] = [Address.Unknown64, Address.Coordinator64, Address.Broadcast64];

/** How a node was last reached. A change makes a new object, so a request can tell whether its own is still current. */
export interface Path {
  readonly address16: string;
  /** From its last route record, the node's neighbour first. Empty for a neighbour of ours, or with no record. */
  readonly relays: readonly string[];
}

/**
 * Knowing a node's 16-bit address spares the radio a broadcast to find it, and knowing its route spares another.
 * Digi 90000976 revision P, pages 54-55 and 60-63.
 */
export class NodeTable {
  /** The keys are 64-bit addresses. The node that was heard longest ago comes first. */
  private readonly paths = new Map<string, Path>();

  pathTo(address64: string): Path | undefined {
    return this.paths.get(address64);
  }

  learnAddress(address64: string, address16: string): void {
    const known = this.paths.get(address64);
    this.keep(address64, known?.address16 === address16 ? known : { address16, relays: [] });
  }

  learnRoute({ source64, source16, hops }: RouteRecordFrame): void {
    this.keep(source64, { address16: source16, relays: [...hops] });
  }

  /** A request failed on this path. What was learnt since it was sent is kept. */
  forget(address64: string, path: Path | undefined): void {
    if (this.paths.get(address64) === path) this.paths.delete(address64);
  }

  clear(): void {
    this.paths.clear();
  }

  private keep(address64: string, path: Path): void {
    if (path.address16 >= FIRST_RESERVED || SPECIAL_ADDRESSES.includes(address64)) return;
    const former16 = this.paths.get(address64)?.address16;
    if (former16 !== undefined && former16 !== path.address16) this.dropRoutesThrough(former16);
    this.paths.delete(address64);
    this.paths.set(address64, path);
    if (this.paths.size > MAX_NODES) this.paths.delete(this.paths.keys().next().value!);
  }

  private dropRoutesThrough(relay16: string): void {
    for (const [address64, { address16, relays }] of this.paths) {
      if (relays.includes(relay16)) this.paths.set(address64, { address16, relays: [] });
    }
  }
}

/** The frame that loads a path into the radio. There is none for a path with no relays, or more than the radio holds. */
export function sourceRouteFrame(dest64: string, path: Path, maxRelays: number): CreateSourceRouteFrame | undefined {
  const { address16: dest16, relays } = path;
  if (relays.length === 0 || relays.length > maxRelays) return undefined;
  return { type: FrameType.CreateSourceRoute, frameId: 0, dest64, dest16, options: 0, hops: [...relays] };
}
