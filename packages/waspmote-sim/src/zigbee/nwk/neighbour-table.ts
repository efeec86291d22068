import { UNCONFIRMED } from '../../unconfirmed';
import type { Peer } from '../nib';
import type { LinkEntry } from './commands';

/** This is the most that Ember's stack, on which the XBee is built, allows. */
export const NEIGHBOUR_TABLE_ENTRIES = 16;
/** In link status periods, as in Ember's stack. */
const STALE_AGE = 3;
/** A router with fewer working links than this is given a place even in a full table. */
const FEW_LINKS = 3;
/** A neighbour that shares this many neighbours with a router adds little to its reach. */
const MANY_SHARED = 12;

/** Ember's stack gives a link one of four costs by its quality. */
export function linkCost(lqi: number): number {
  if (lqi >= 254) return 1;
  if (lqi >= 247) return 3;
  return lqi >= 200 ? 5 : 7;
}

/** A router or coordinator within one hop. */
export interface Neighbour extends Peer {
  /** What the link costs in the other direction, or 0 if the neighbour does not list this node. */
  outgoingCost: number;
  /** Link status periods since it was last heard, and since it was added. */
  age: number;
  periodsKnown: number;
  /** Its own neighbours, from its last link status. */
  links: readonly LinkEntry[];
}

const twoWayCount = (links: readonly LinkEntry[]): number =>
  links.reduce((count, link) => count + Number(link.outgoingCost > 0), 0);

/** Whether a router that does not list this node yet still might. */
const mayYetAnswer = ({ links, periodsKnown }: Neighbour): boolean =>
  periodsKnown < STALE_AGE && twoWayCount(links) < NEIGHBOUR_TABLE_ENTRIES;

/** The routers that a router can use as its next hop, and what the links to them cost. */
export class NeighbourTable {
  private readonly entries: Neighbour[] = [];
  /** The entries' addresses. Every frame is looked up, and these few lie side by side. */
  private readonly addresses: number[] = [];
  /** Those that have left a frame unanswered, and have not been heard since. Undefined if there are none. */
  private failing: number[] | undefined;

  all(): Neighbour[] {
    return [...this.entries];
  }

  get isFull(): boolean {
    return this.entries.length >= NEIGHBOUR_TABLE_ENTRIES;
  }

  get(address16: number): Neighbour | undefined {
    const { addresses } = this;
    for (let i = 0; i < addresses.length; i++) if (addresses[i] === address16) return this.entries[i];
    return undefined;
  }

  /** The worse of the two directions. Undefined unless the link is known to work in both. */
  costTo(address16: number): number | undefined {
    const neighbour = this.get(address16);
    if (!neighbour || neighbour.outgoingCost === 0 || this.failing?.includes(address16)) return undefined;
    return Math.max(linkCost(neighbour.lqi), neighbour.outgoingCost);
  }

  noteFailure(address16: number): void {
    if (this.get(address16) && !this.failing?.includes(address16)) (this.failing ??= []).push(address16);
  }

  clearFailure(address16: number): void {
    if (!this.failing?.includes(address16)) return;
    this.failing = this.failing.length > 1 ? this.failing.filter((other) => other !== address16) : undefined;
  }

  links(): LinkEntry[] {
    return this.all()
      .map(({ address16, lqi, outgoingCost }) => ({ address16, incomingCost: linkCost(lqi), outgoingCost }))
      .sort((a, b) => a.address16 - b.address16);
  }

  /** For a link that a join has shown to work. It is left out if the table is full. */
  introduce(address16: number, address64: string, lqi: number, outgoingCost = linkCost(lqi)): void {
    this.forget(address16, address64);
    if (!this.isFull) this.add(newNeighbour({ address16, address64, lqi }, outgoingCost, []));
  }

  /** Takes in a link status. Gives its sender's entry, or undefined if there is no place for one. */
  update(sender: Omit<Peer, 'frameCounter'>, links: readonly LinkEntry[], own16: number): Neighbour | undefined {
    const outgoingCost = links.find((link) => link.address16 === own16)?.incomingCost ?? 0;
    const known = this.get(sender.address16);
    if (known?.address64 === sender.address64) {
      known.lqi += UNCONFIRMED.lqi.newestWeight * (sender.lqi - known.lqi);
      return Object.assign(known, { outgoingCost, links, age: 0 });
    }
    this.forget(sender.address16, sender.address64);
    const newcomer = newNeighbour(sender, outgoingCost, links);
    if (this.isFull) {
      const replaced = this.leastUsefulBeside(newcomer);
      if (!replaced) return undefined;
      this.remove(replaced);
    }
    this.add(newcomer);
    return newcomer;
  }

  /** Call it once in each link status period. Gives the addresses of the neighbours that have fallen silent. */
  age(): number[] {
    for (const neighbour of this.entries) {
      neighbour.periodsKnown++;
      neighbour.age++;
    }
    const stale = this.entries.filter(({ age }) => age > STALE_AGE);
    for (const neighbour of stale) this.remove(neighbour);
    return stale.map(({ address16 }) => address16);
  }

  /** Removes the entry with either address, since a node may have changed its short one. */
  forget(address16: number, address64: string | undefined): void {
    for (const known of this.all())
      if (known.address16 === address16 || known.address64 === address64) this.remove(known);
  }

  private add(neighbour: Neighbour): void {
    this.entries.push(neighbour);
    this.addresses.push(neighbour.address16);
  }

  private remove(neighbour: Neighbour): void {
    const index = this.entries.indexOf(neighbour);
    this.entries.splice(index, 1);
    this.addresses.splice(index, 1);
    this.clearFailure(neighbour.address16);
  }

  /**
   * Chooses whom a full table gives up. Ember does not publish its rule, only its aims: links that work both ways, and
   * no router or cluster of routers cut off.
   */
  private leastUsefulBeside(newcomer: Neighbour): Neighbour | undefined {
    const entries = this.all();
    const listsThisNode = newcomer.outgoingCost > 0;
    const oneWay = entries.filter(({ outgoingCost }) => outgoingCost === 0);
    const hopeless = oneWay.find((entry) => !mayYetAnswer(entry));
    if (listsThisNode && oneWay.length > 0) return hopeless ?? oneWay[0];
    if (hopeless && mayYetAnswer(newcomer)) return hopeless;

    const mostBy = (score: (entry: Neighbour) => number): Neighbour =>
      entries.reduce((best, entry) => (score(entry) > score(best) ? entry : best));
    if (listsThisNode && twoWayCount(newcomer.links) < FEW_LINKS) {
      const bestConnected = mostBy(({ links }) => twoWayCount(links));
      return twoWayCount(bestConnected.links) > FEW_LINKS ? bestConnected : undefined;
    }
    // A router that shares no neighbour with this one may be its only way to another cluster.
    const sharedWith = ({ links }: Neighbour): number =>
      links.filter((link) => link.outgoingCost > 0 && this.addresses.includes(link.address16)).length;
    if (oneWay.length > 0 || twoWayCount(newcomer.links) === 0 || sharedWith(newcomer) > 0) return undefined;
    const mostRedundant = mostBy(sharedWith);
    return sharedWith(mostRedundant) >= MANY_SHARED ? mostRedundant : undefined;
  }
}

function newNeighbour(peer: Omit<Peer, 'frameCounter'>, outgoingCost: number, links: readonly LinkEntry[]): Neighbour {
  const { address16, address64, lqi } = peer;
  return {
    address16,
    address64,
    lqi,
    frameCounter: -1,
    outgoingCost,
    age: 0,
    periodsKnown: 0,
    links,
  };
}
