import type { NetworkNode } from './node';
import type { Route } from './routing';

/** ZB manual, page 54. */
const ADDRESS_TABLE_ENTRIES = 10;

/** What one node remembers of others: their 16-bit addresses and the routes to them. */
export class RouteTable {
  /** The node that last sent a many-to-one route request. Unicasts to it carry a route record. */
  collector: NetworkNode | undefined;
  /** The one source route that a host has stored: 16-bit addresses, the destination's neighbour first. */
  sourceRoute: { dest64: string; relays: readonly string[] } | undefined;
  /** Least recently used first. */
  private addresses: NetworkNode[] = [];
  private readonly routes = new Map<NetworkNode, { route: Route; version: number }>();

  constructor(private readonly node: NetworkNode) {}

  knowsAddressOf(target: NetworkNode): boolean {
    return this.addresses.includes(target);
  }

  learnAddressOf(target: NetworkNode): void {
    const index = this.addresses.indexOf(target);
    if (index >= 0 && index === this.addresses.length - 1) return;
    if (index >= 0) this.addresses.splice(index, 1);
    if (this.addresses.push(target) > ADDRESS_TABLE_ENTRIES) this.addresses.shift();
  }

  remember(route: Route): void {
    this.routes.set(route.at(-1)!, { route, version: this.node.network.routing.version });
  }

  /** A remembered route that has broken is still returned: the node finds that out only by using it. */
  routeTo(target: NetworkNode): Route | undefined {
    const { routing } = this.node.network;
    const entry = this.routes.get(target);
    if (!entry || entry.version === routing.version) return entry?.route;
    const { route } = entry;
    const isUsableEnd = (end: NetworkNode, next?: NetworkNode): boolean =>
      !end.isEndDevice || !end.parent || end.parent === next;
    if (!isUsableEnd(this.node, route[1]) || !isUsableEnd(target, route.at(-2))) return undefined;
    const best = (routing.isIntact(route) && routing.find(this.node, target)) || route;
    this.remember(best);
    return best;
  }

  /** The route that a packet would take once any failure has been noticed. It changes nothing. */
  peekRouteTo(target: NetworkNode): Route | undefined {
    const { routing } = this.node.network;
    const entry = this.routes.get(target);
    const isCurrent = entry?.version === routing.version && routing.isIntact(entry.route);
    return isCurrent ? entry.route : routing.find(this.node, target);
  }

  sourceRouteTo(target: NetworkNode): Route | undefined {
    if (this.sourceRoute?.dest64 !== target.address64) return undefined;
    const relays = this.sourceRoute.relays.map((address) => this.node.pan?.members.get(address)).reverse();
    return relays.every((relay) => relay !== undefined) ? [this.node, ...relays, target] : [];
  }

  all(): Route[] {
    return [...this.routes.values()].map(({ route }) => route);
  }

  forgetRouteTo(target: NetworkNode): void {
    this.routes.delete(target);
  }

  /** For a node that has been taken out of the simulation. */
  forget(target: NetworkNode): void {
    this.forgetRouteTo(target);
    this.addresses = this.addresses.filter((known) => known !== target);
  }

  clear(): void {
    this.addresses = [];
    this.routes.clear();
    this.collector = this.sourceRoute = undefined;
  }
}
