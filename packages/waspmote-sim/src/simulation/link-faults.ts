import type { Network } from '../network/network';
import type { NetworkNode } from '../network/node';

export interface LinkFault {
  a: NetworkNode;
  b: NetworkNode;
  lossDb: number;
  cut: boolean;
}

export const pairKey = (a: NetworkNode, b: NetworkNode): string => [a.address64, b.address64].sort().join();

/** The links that have been weakened or cut. A link can be both, and is still weak when the cut ends. */
export class LinkFaults {
  private readonly faults = new Map<string, LinkFault>();

  constructor(private readonly network: Network) {}

  all(): LinkFault[] {
    return [...this.faults.values()];
  }

  of(a: NetworkNode, b: NetworkNode): LinkFault {
    return this.faults.get(pairKey(a, b)) ?? { a, b, lossDb: 0, cut: false };
  }

  change(a: NetworkNode, b: NetworkNode, change: Partial<Pick<LinkFault, 'lossDb' | 'cut'>>): void {
    const fault = { ...this.of(a, b), ...change };
    if (fault.cut || fault.lossDb > 0) this.faults.set(pairKey(a, b), fault);
    else this.faults.delete(pairKey(a, b));
    this.network.links.setExtraLossDb(a.station, b.station, fault.cut ? Infinity : fault.lossDb);
    this.network.linksChanged(a);
    this.network.linksChanged(b);
  }

  forget(node: NetworkNode): void {
    for (const [key, { a, b }] of this.faults) if (a === node || b === node) this.faults.delete(key);
  }
}
