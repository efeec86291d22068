import type { MacResult } from '../../mac/channel-access';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Nib } from '../nib';
import { encodeNwkCommand, NetworkStatusCode, NwkCommandId } from './commands';
import type { NwkFrame } from './frames';
import { commandFrame, relayed } from './framing';
import type { Hops } from './hops';
import { ReturnPaths } from './return-paths';
import { RouteDiscovery, type Tables } from './route-discovery';

export type NwkResult = MacResult | 'no-route';

/** A unicast on its way through this node. */
export interface Forwarded {
  readonly frame: NwkFrame;
  readonly tag: Tag | undefined;
  /** Set where a source route or a return path decides it. */
  readonly nextHop16?: number | undefined;
  /** For a sender that has asked for no retries and no route repair. */
  readonly isSingleTry?: boolean;
  readonly discovering?: () => void;
  /** How its first hop fared. */
  readonly done?: (result: NwkResult) => void;
}

/** Takes each unicast one hop nearer to its destination, and tells its source when that fails. */
export class Forwarding {
  readonly discovery: RouteDiscovery;
  readonly returnPaths: ReturnPaths;
  private awaitingRoutes: Forwarded[] = [];

  constructor(
    private readonly nib: Nib,
    private readonly hops: Hops,
    private readonly tables: Tables,
  ) {
    this.returnPaths = new ReturnPaths(nib.clock);
    this.discovery = new RouteDiscovery(nib, hops, tables, (dest16) => this.release(dest16));
  }

  send(packet: Forwarded): void {
    const { frame, tag } = packet;
    const { parent } = this.nib.network;
    if (parent) return this.sendVia(parent.address16, packet);
    if (this.tables.children.get(frame.dest16)) {
      this.hops.hold(frame.dest16, frame, tag, (result) => this.handedOver(packet, result));
      return;
    }
    const nextHop16 = packet.nextHop16 ?? this.nextHopTo(frame.dest16);
    if (nextHop16 === undefined) return this.awaitRoute(packet);
    if (!frame.isCommand && this.tables.routes.get(frame.dest16)?.manyToOne) this.sendRouteRecord(nextHop16, frame);
    this.sendVia(nextHop16, packet);
  }

  /** For a frame that is addressed to another node. */
  relay(frame: NwkFrame, tag: Tag | undefined, payload = frame.payload): void {
    const { sourceRoute } = frame;
    if (frame.radius <= 1) {
      // It may have gone round in a loop, which this breaks.
      this.tables.routes.forget(frame.dest16);
      return tag?.lost('no-route');
    }
    if (!sourceRoute)
      return this.send({ frame: relayed(frame, payload), tag, nextHop16: this.returnHop(frame.dest16) });
    const { relays, index } = sourceRoute;
    if (relays[index] !== this.nib.network.address16) return tag?.lost('no-route');
    const onward = relayed(frame, payload, { relays, index: Math.max(0, index - 1) });
    this.send({ frame: onward, tag, nextHop16: index > 0 ? relays[index - 1] : frame.dest16 });
  }

  /** A route record gains the address of each node that passes it on. */
  relayRouteRecord(frame: NwkFrame, relays: readonly number[]): void {
    const own16 = this.nib.network.address16;
    // A record that has been here before has found a loop.
    if (frame.source16 === own16 || relays.includes(own16)) return this.tables.routes.forget(frame.dest16);
    if (relays.length >= UNCONFIRMED.longestRouteRecord) return;
    const record = { id: NwkCommandId.RouteRecord, relays: [...relays, own16] };
    this.relay(frame, undefined, encodeNwkCommand(record));
  }

  /** The way back to a node that has just sent a unicast through this one. Frames for a collector keep to its route. */
  returnHop(dest16: number): number | undefined {
    return this.tables.routes.get(dest16)?.manyToOne ? undefined : this.returnPaths.towards(dest16);
  }

  /** Where a frame for this destination would go now. It changes nothing. */
  peekNextHop(dest16: number): number | undefined {
    return this.isGoodNeighbour(dest16) ? dest16 : this.tables.routes.get(dest16)?.nextHop16;
  }

  /** A link status may have made a destination a neighbour. */
  neighbourHeard(address16: number): void {
    if (this.awaitingRoutes.length > 0 && this.isGoodNeighbour(address16)) this.discovery.end(address16);
  }

  stop(): void {
    for (const { tag } of this.awaitingRoutes.splice(0)) tag?.release();
  }

  private isGoodNeighbour(address16: number): boolean {
    return (this.tables.neighbours.costTo(address16) ?? Infinity) <= UNCONFIRMED.worstDirectCost;
  }

  private nextHopTo(dest16: number): number | undefined {
    return this.isGoodNeighbour(dest16) ? dest16 : this.tables.routes.use(dest16);
  }

  /** A parent routes for its children, so their frames count as its own. */
  private isOrigin({ source16 }: NwkFrame): boolean {
    return source16 === this.nib.network.address16 || this.tables.children.get(source16) !== undefined;
  }

  /** ZB manual, page 60. A parent sends the record for its child, and is its first relay. */
  private sendRouteRecord(nextHop16: number, ahead: NwkFrame): void {
    if (!this.isOrigin(ahead)) return;
    const own16 = this.nib.network.address16;
    const { source16, source64 } = ahead;
    const record = commandFrame(this.nib, ahead, {
      id: NwkCommandId.RouteRecord,
      relays: source16 === own16 ? [] : [own16],
    });
    this.hops.send(nextHop16, source16 === own16 ? record : { ...record, source16, source64 }, undefined);
  }

  private sendVia(nextHop16: number, packet: Forwarded): void {
    const { frame, tag, isSingleTry, done } = packet;
    const finished = (result: MacResult): void => {
      if (result === 'no-ack' && !isSingleTry && !this.nib.network.parent) this.linkFailed(nextHop16, frame);
      done?.(result);
    };
    this.hops.send(nextHop16, frame, tag, finished, isSingleTry ? 0 : undefined);
  }

  private linkFailed(nextHop16: number, frame: NwkFrame): void {
    const { neighbours, routes } = this.tables;
    neighbours.noteFailure(nextHop16);
    this.nib.mac.radio.noteNetworkChange();
    // A many-to-one route is mended by the collector's next request, and not on demand. ZB manual, pages 57 and 60.
    if (routes.get(frame.dest16)?.manyToOne) return this.tellCollector(frame);
    routes.forgetIfVia(frame.dest16, nextHop16);
    if (this.isOrigin(frame)) return;
    this.tellSource(frame, frame.sourceRoute ? NetworkStatusCode.SourceRouteFailed : NetworkStatusCode.LinkFailed);
  }

  private handedOver({ frame, done }: Forwarded, result: MacResult): void {
    if (result === 'not-collected') this.tellSource(frame, NetworkStatusCode.HeldFrameExpired);
    done?.(result);
  }

  /** A status is not worth a discovery, so it is sent only where a route is known. */
  private tellSource({ isCommand, source16, source64, dest16 }: NwkFrame, code: number): void {
    if (isCommand || source16 === this.nib.network.address16) return;
    const status = { id: NwkCommandId.NetworkStatus, code, address16: dest16 };
    this.send({ frame: commandFrame(this.nib, { dest16: source16, dest64: source64 }, status), tag: undefined });
  }

  /**
   * Every router has a route to a collector, so the status goes by a random neighbour. The ZigBee specification hands
   * it on again after each failure. That is left out, because each lost acknowledgement would double it.
   */
  private tellCollector({ isCommand, source16: address16, dest16, dest64 }: NwkFrame): void {
    const { neighbours } = this.tables;
    const usable = neighbours.all().filter((neighbour) => neighbours.costTo(neighbour.address16) !== undefined);
    if (isCommand || usable.length === 0) return;
    const status = { id: NwkCommandId.NetworkStatus, code: NetworkStatusCode.ManyToOneRouteFailed, address16 };
    const frame = commandFrame(this.nib, { dest16, dest64 }, status);
    this.sendVia(usable[this.nib.random.below(usable.length)]!.address16, { frame, tag: undefined });
  }

  private awaitRoute(packet: Forwarded): void {
    const { frame, tag } = packet;
    if (!frame.mayDiscoverRoute) return packet.done?.('no-route');
    if (this.awaitingRoutes.length >= UNCONFIRMED.framesAwaitingRoutes) {
      tag?.lost('out-of-buffers');
      return packet.done?.('out-of-buffers');
    }
    tag?.hold();
    this.awaitingRoutes.push(packet);
    packet.discovering?.();
    this.discovery.search(frame.dest16, frame.dest64);
  }

  private release(dest16: number): void {
    const released = this.awaitingRoutes.filter(({ frame }) => frame.dest16 === dest16);
    this.awaitingRoutes = this.awaitingRoutes.filter(({ frame }) => frame.dest16 !== dest16);
    const hasRoute = this.peekNextHop(dest16) !== undefined || this.tables.children.get(dest16) !== undefined;
    if (!hasRoute) this.nib.mac.radio.noteNetworkChange();
    for (const packet of released) {
      if (hasRoute) {
        this.send(packet);
      } else {
        packet.tag?.lost('no-route');
        this.tellSource(packet.frame, NetworkStatusCode.NoRoute);
        packet.done?.('no-route');
      }
      packet.tag?.release();
    }
  }
}
