import { Address } from 'xbee-link';
import type { Random } from '../time/random';
import type { NetworkNode } from './node';

/** ZigBee reserves the addresses above this for broadcasts. */
const HIGHEST_ADDRESS = 0xfff7;

export interface PanIdentity {
  extendedPanId: bigint;
  panId: number;
  channel: number;
  stackProfile: number;
  secured: boolean;
  /** The link key that protects the network key at a join. Null if the key is sent in clear. */
  linkKey: string | null;
}

/** One ZigBee network. A member keeps its place while it is off, asleep or looking for a parent. */
export class Pan {
  readonly members = new Map<string, NetworkNode>();

  constructor(readonly identity: PanIdentity) {}

  get coordinator(): NetworkNode | undefined {
    return this.members.get(Address.Coordinator16);
  }

  /** The coordinator and the routers that are on the air. */
  routers(): NetworkNode[] {
    return [...this.members.values()].filter((node) => node.pan === this && !node.isEndDevice);
  }

  unusedAddress(random: Random): string {
    for (;;) {
      const address = (1 + random.below(HIGHEST_ADDRESS)).toString(16).toUpperCase().padStart(4, '0');
      if (!this.members.has(address)) return address;
    }
  }
}
