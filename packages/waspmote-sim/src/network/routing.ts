import type { Links } from '../air/links';
import type { NetworkNode } from './node';

export type Route = readonly NetworkNode[];

/** Each router's next hop towards one root. */
type Tree = Map<NetworkNode, NetworkNode>;

const MOST_CACHED_TREES = 16;

/** Finds the route that AODV would: the one of lowest total link cost. No route request goes on the air. */
export class Routing {
  /** Rises whenever a route could have changed. */
  version = 0;
  private readonly trees = new Map<NetworkNode, Tree>();

  constructor(private readonly links: Links) {}

  invalidate(): void {
    this.version++;
    this.trees.clear();
  }

  noteChildMoved(): void {
    this.version++;
  }

  /** Every node from `from` to `to`, both included. An end device is reached through its parent. */
  find(from: NetworkNode, to: NetworkNode): Route | undefined {
    const [first, last] = [from.router, to.router];
    if (!from.pan || first?.pan !== from.pan || last?.pan !== from.pan || to.membership.home !== from.pan) return;
    const routers = this.between(first, last);
    if (!routers) return undefined;
    const route = [...(from.isEndDevice ? [from] : []), ...routers, ...(to.isEndDevice ? [to] : [])];
    return route.length - 1 <= Math.max(1, from.settings.hopLimit) ? route : undefined;
  }

  isIntact(route: Route): boolean {
    return route.every((node, index) => {
      const next = route[index + 1];
      return !next || (next.pan === node.pan && this.links.cost(node.station, next.station) < Infinity);
    });
  }

  private between(from: NetworkNode, to: NetworkNode): NetworkNode[] | undefined {
    if (from === to) return [from];
    // No way round has a cost below 2.
    if (this.links.cost(from.station, to.station) <= 2) return [from, to];
    // Costs are symmetric and most traffic has the coordinator at one end, so its tree serves both directions.
    if (from === from.pan?.coordinator) return this.between(to, from)?.reverse();
    const tree = this.treeTo(to);
    if (!tree.has(from)) return undefined;
    const route = [from];
    for (let next = tree.get(from); next; next = tree.get(next)) route.push(next);
    return route;
  }

  /** Dijkstra's algorithm, in the plain form that suits a graph where most pairs may be linked. */
  private treeTo(root: NetworkNode): Tree {
    let tree = this.trees.get(root);
    if (tree) return tree;
    if (this.trees.size >= MOST_CACHED_TREES) this.trees.clear();
    this.trees.set(root, (tree = new Map<NetworkNode, NetworkNode>()));
    const open = root.pan!.routers().map((node) => ({ node, cost: node === root ? 0 : Infinity }));
    while (open.length > 0) {
      const nearest = open.reduce((best, entry) => (entry.cost < best.cost ? entry : best));
      if (nearest.cost === Infinity) break;
      open.splice(open.indexOf(nearest), 1);
      for (const entry of open) {
        if (entry.cost <= nearest.cost + 1) continue;
        const cost = nearest.cost + this.links.cost(nearest.node.station, entry.node.station);
        if (cost >= entry.cost) continue;
        entry.cost = cost;
        tree.set(entry.node, nearest.node);
      }
    }
    return tree;
  }
}
