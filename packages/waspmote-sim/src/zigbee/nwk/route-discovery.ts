import { US_PER_MS, US_PER_SECOND, type Timer } from '../../time/clock';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Nib } from '../nib';
import { attemptTimeoutMs } from '../settings';
import { NwkAddress } from './addresses';
import type { ChildTable } from './child-table';
import { encodeNwkCommand, NwkCommandId, type RouteReply, type RouteRequest } from './commands';
import { ExpiringTable } from './expiring-table';
import type { NwkFrame } from './frames';
import { commandFrame, relayed } from './framing';
import type { Hops } from './hops';
import type { NeighbourTable } from './neighbour-table';
import type { RoutingTable } from './routing-table';

// The ZigBee specification's constants, and Ember's default for the size of the table.
const TABLE_ENTRIES = 8;
const ENTRY_LIFETIME_US = 10 * US_PER_SECOND;
const SENDS = { originator: 4, relay: 3 };
const REPEAT_MS = 254;
const JITTER_MS = [2, 128] as const;

/** The copies of one route request that this node has yet to send. */
interface Flood {
  frame?: NwkFrame;
  /** Undefined until this node has first passed the request on. */
  sendsLeft?: number;
}

/** What a node remembers of one discovery that is passing through it. */
interface Discovery extends Flood {
  readonly originator64: string | undefined;
  /** The neighbour that brought the cheapest request so far, and the cost from the originator to here. */
  towardsOriginator16: number;
  forwardCost: number;
  /** From here to the target, by the cheapest reply so far. */
  residualCost: number;
}

export interface Tables {
  readonly neighbours: NeighbourTable;
  readonly routes: RoutingTable;
  readonly children: ChildTable;
}

/** Finds routes by flooding requests: on demand (AODV), and from a collector to all (many-to-one). */
export class RouteDiscovery {
  private readonly table: ExpiringTable<Discovery>;
  /** This node's own searches, by their target. */
  private readonly searches = new Map<number, Timer>();
  private readonly manyToOneFloods = new Map<number, Flood>();

  constructor(
    private readonly nib: Nib,
    private readonly hops: Hops,
    private readonly tables: Tables,
    /** A search has ended, with a route or without. */
    private readonly onEnded: (target16: number) => void,
  ) {
    this.table = new ExpiringTable(nib.clock, TABLE_ENTRIES, ENTRY_LIFETIME_US);
  }

  search(target16: number, target64: string | undefined): void {
    if (!this.searches.has(target16)) this.beginBefore(this.nib.clock.nowUs + ENTRY_LIFETIME_US, target16, target64);
  }

  /** Ends a search, whether a route has been found by it or has come some other way. */
  end(target16: number): void {
    const search = this.searches.get(target16);
    if (!search) return;
    search.cancel();
    this.searches.delete(target16);
    this.onEnded(target16);
  }

  requestManyToOne(tag: Tag | undefined): void {
    this.flood({ frame: this.newRequest(true, NwkAddress.Routers, undefined).frame, sendsLeft: SENDS.originator }, tag);
  }

  /** Returns true for the first copy of a many-to-one request. */
  heardRequest(frame: NwkFrame, request: RouteRequest, from16: number, tag: Tag | undefined): boolean {
    const linkCost = this.tables.neighbours.costTo(from16);
    if (linkCost === undefined || frame.source16 === this.nib.network.address16) return false;
    const cost = request.cost + linkCost;
    if (request.isManyToOne) return this.followCollector(frame, request, cost, from16, tag);

    let discovery = this.table.get(frame.source16, request.requestId);
    if (discovery && cost >= discovery.forwardCost) return false;
    if (!discovery) {
      discovery = {
        originator64: frame.source64,
        towardsOriginator16: from16,
        forwardCost: cost,
        residualCost: Infinity,
      };
      if (!this.table.add(frame.source16, request.requestId, discovery)) {
        this.nib.observer.routeDiscoveryRefused();
        return false;
      }
    }
    discovery.towardsOriginator16 = from16;
    discovery.forwardCost = cost;
    if (!this.answer(frame, request, discovery)) this.relay(discovery, frame, { ...request, cost }, undefined);
    return false;
  }

  heardReply(reply: RouteReply, from16: number): void {
    const discovery = this.table.get(reply.originator16, reply.requestId);
    const linkCost = this.tables.neighbours.costTo(from16);
    if (!discovery || linkCost === undefined) return;
    const cost = reply.cost + linkCost;
    // A reply of equal cost is passed on, since it answers a request that came a better way.
    if (cost > discovery.residualCost) return;
    discovery.residualCost = cost;
    discovery.sendsLeft = 0;
    this.setRoute(reply.responder16, from16);
    if (reply.originator16 !== this.nib.network.address16) this.sendReply({ ...reply, cost }, discovery);
  }

  /** While the table is full the search waits, as long as an entry lives. */
  private beginBefore(deadlineUs: number, target16: number, target64: string | undefined): void {
    const { clock, network, observer, random, settings, timers } = this.nib;
    const after = (delayUs: number, action: () => void): unknown =>
      this.searches.set(target16, timers.after(delayUs, action));
    const waitUs = this.table.waitForRoomUs();
    if (waitUs > 0) {
      observer.routeDiscoveryRefused();
      // Every table frees the same entry at the same time, so the routers that wait for it must not all take it.
      const delayUs = waitUs + random.between(0, UNCONFIRMED.discoveryRetryMs) * US_PER_MS;
      if (clock.nowUs + delayUs > deadlineUs) after(deadlineUs - clock.nowUs, () => this.end(target16));
      else after(delayUs, () => this.beginBefore(deadlineUs, target16, target64));
      return;
    }
    const { frame, requestId } = this.newRequest(false, target16, target64);
    const discovery: Discovery = {
      originator64: undefined,
      towardsOriginator16: 0,
      forwardCost: 0,
      residualCost: Infinity,
    };
    this.table.add(network.address16, requestId, discovery);
    after(attemptTimeoutMs(settings) * US_PER_MS, () => this.end(target16));
    observer.routeDiscoveryStarted(target16);
    this.flood(Object.assign(discovery, { frame, sendsLeft: SENDS.originator }), undefined);
  }

  private newRequest(
    isManyToOne: boolean,
    target16: number,
    target64: string | undefined,
  ): { frame: NwkFrame; requestId: number } {
    const requestId = this.nib.sequences.routeRequest.next();
    const request = { id: NwkCommandId.RouteRequest, isManyToOne, requestId, target16, cost: 0, target64 };
    return { frame: commandFrame(this.nib, { dest16: NwkAddress.Routers }, request), requestId };
  }

  private followCollector(frame: NwkFrame, request: RouteRequest, cost: number, from16: number, tag?: Tag): boolean {
    const collector16 = frame.source16;
    const known = this.tables.routes.get(collector16)?.manyToOne;
    const isNew = known?.requestId !== request.requestId;
    if (known && !isNew && cost >= known.cost) return false;
    this.tables.routes.set(collector16, from16, { requestId: request.requestId, cost });
    this.end(collector16);
    const flood = (isNew ? undefined : this.manyToOneFloods.get(collector16)) ?? {};
    this.manyToOneFloods.set(collector16, flood);
    this.relay(flood, frame, { ...request, cost }, tag);
    return isNew;
  }

  /** A node answers for itself and for its children. */
  private answer({ source16 }: NwkFrame, { requestId, target16 }: RouteRequest, discovery: Discovery): boolean {
    const { address64, network } = this.nib;
    const responder64 = target16 === network.address16 ? address64 : this.tables.children.get(target16)?.address64;
    if (responder64 === undefined) return false;
    const ends = { originator16: source16, originator64: discovery.originator64, responder16: target16, responder64 };
    this.sendReply({ id: NwkCommandId.RouteReply, requestId, cost: 0, ...ends }, discovery);
    return true;
  }

  /** One discovery serves both directions, so each node that sends the reply learns its way to the originator. */
  private sendReply(reply: RouteReply, { towardsOriginator16: dest16 }: Discovery): void {
    const { neighbours, routes } = this.tables;
    const { originator16 } = reply;
    const frame = commandFrame(this.nib, { dest16, dest64: neighbours.get(dest16)?.address64 }, reply);
    const known = routes.get(originator16);
    if (known?.manyToOne && known.nextHop16 !== undefined) {
      // A route to a collector is given up only for a link that has carried the reply. If the old route now leads into
      // a loop, the next route record finds that out.
      return this.hops.send(dest16, frame, undefined, (result) => {
        if (result === 'sent') this.setRoute(originator16, dest16);
      });
    }
    this.hops.send(dest16, frame, undefined, (result) => {
      // A neighbour that missed the reply may still route the other way, which would make a loop.
      if (result !== 'sent') routes.forgetIfVia(originator16, dest16);
    });
    this.setRoute(originator16, dest16);
  }

  private setRoute(dest16: number, nextHop16: number): void {
    this.tables.routes.set(dest16, nextHop16);
    this.end(dest16);
  }

  /** A cheaper copy of a request takes the place of those still to be sent, or is sent once if there are none. */
  private relay(flood: Flood, frame: NwkFrame, request: RouteRequest, tag: Tag | undefined): void {
    if (frame.radius <= 1) return;
    const isUnderWay = (flood.sendsLeft ?? 0) > 0;
    flood.sendsLeft = Math.max(1, flood.sendsLeft ?? SENDS.relay);
    flood.frame = relayed(frame, encodeNwkCommand(request));
    if (!isUnderWay) this.hops.keepFor(this.jitterMs(), tag, () => this.flood(flood, tag));
  }

  private flood(flood: Flood, tag: Tag | undefined): void {
    if (!flood.frame || !flood.sendsLeft) return;
    this.hops.sendToAll(flood.frame, tag);
    if (--flood.sendsLeft > 0) this.hops.keepFor(REPEAT_MS + this.jitterMs(), tag, () => this.flood(flood, tag));
  }

  private jitterMs(): number {
    return this.nib.random.between(...JITTER_MS);
  }
}
