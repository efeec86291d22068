import type { Mac } from '../mac/mac';
import type { Clock } from '../time/clock';
import type { Random } from '../time/random';
import type { TimerGroup } from '../time/timer-group';
import type { NetworkKeys } from './security/network-keys';
import type { StackSettings } from './settings';

/** A node that this one exchanges frames with directly. */
export interface Peer {
  address16: number;
  readonly address64: string;
  /** Of the last secured frame from it, or -1. An older one is a replay. */
  frameCounter: number;
  lqi: number;
}

export interface Child extends Peer {
  lastPollUs: number;
  /** False from its association until it shows that it has the network key. */
  isAuthenticated: boolean;
}

/** What a node keeps of its network through a reset or a power cut. */
export interface SavedNetwork {
  readonly channel: number;
  readonly panId: number;
  readonly extendedPanId: string;
  /** The settings with which it joined. It has to leave if certain of them change. */
  readonly joinedWith: StackSettings;
  address16: number;
  depth: number;
  /** Of an end device. */
  parent: Peer | undefined;
  children: Child[];
  /** Undefined in a network without security. */
  readonly keys: NetworkKeys | undefined;
  /** The node that hands out the network key, or null if every router does. */
  readonly trustCentre64: string | null;
}

/** A counter of one byte, which starts anywhere. */
class Sequence {
  private last: number;

  constructor(random: Random) {
    this.last = random.below(256);
  }

  next(): number {
    return (this.last = (this.last + 1) & 0xff);
  }
}

/** The counters of a node that number its frames. They run on from one network to the next. */
export class Sequences {
  frameCounter = 0;
  readonly nwk: Sequence;
  readonly aps: Sequence;
  readonly zdo: Sequence;
  readonly routeRequest: Sequence;

  constructor(random: Random) {
    this.nwk = new Sequence(random);
    this.aps = new Sequence(random);
    this.zdo = new Sequence(random);
    this.routeRequest = new Sequence(random);
  }
}

/** What the stack has to put up with, for the simulation's notices and counts. It changes nothing. */
export interface StackObserver {
  broadcastRefused(): void;
  addressDiscoveryStarted(isDelayed: boolean): void;
  routeDiscoveryStarted(dest16: number): void;
  /** A route request was dropped or held back, because the route discovery table was full. */
  routeDiscoveryRefused(): void;
  routeEvicted(dest16: number): void;
}

/** What a node has whether or not it is on a network. */
export interface Node {
  readonly clock: Clock;
  readonly random: Random;
  readonly mac: Mac;
  readonly address64: string;
  readonly sequences: Sequences;
  readonly observer: StackObserver;
  settings: StackSettings;
}

/** The network information base: what every layer of a node knows while it is on a network. */
export interface Nib extends Node {
  readonly network: SavedNetwork;
  /** They are cancelled when it goes off the network. */
  readonly timers: TimerGroup;
}
