import type { Links } from '../air/links';
import { Medium } from '../air/medium';
import type { Clock } from '../time/clock';
import type { Journey } from './journey';
import type { NetworkNode } from './node';
import type { Pan } from './pan';
import { Routing } from './routing';

export interface NetworkObserver {
  packetEnded(journey: Journey): void;
  /** A router has ignored a broadcast because its table was full. */
  broadcastRefused(): void;
  /** Called for the first link in use that is shorter or longer than any that the model was measured on. */
  linkExtrapolated(from: NetworkNode, to: NetworkNode): void;
}

/** Every node, and what they share. */
export class Network {
  /** By 64-bit address. */
  readonly nodes = new Map<string, NetworkNode>();
  readonly pans = new Set<Pan>();
  readonly medium: Medium;
  readonly routing: Routing;
  packetsStarted = 0;
  private hasExtrapolated = false;

  constructor(
    readonly clock: Clock,
    readonly seed: number,
    readonly links: Links,
    readonly observer: NetworkObserver,
  ) {
    this.medium = new Medium(clock, links);
    this.routing = new Routing(links);
  }

  /** It has moved, or changed its power, or one of its links has. */
  linksChanged(node: NetworkNode): void {
    if (node.isEndDevice) node.polling.watchParent();
    else this.routerChanged(node);
  }

  routerChanged(node: NetworkNode): void {
    this.routing.invalidate();
    for (const child of node.membership.children()) child.polling.watchParent();
  }

  noteLinkUsed(from: NetworkNode, to: NetworkNode): void {
    if (this.hasExtrapolated || !this.links.isExtrapolated(from.station, to.station)) return;
    this.hasExtrapolated = true;
    this.observer.linkExtrapolated(from, to);
  }

  remove(node: NetworkNode): void {
    node.membership.forgetHome();
    this.nodes.delete(node.address64);
    this.links.forget(node.station);
    for (const other of this.nodes.values()) other.routes.forget(node);
  }
}
