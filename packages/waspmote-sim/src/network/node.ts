import { Address } from 'xbee-link';
import type { Station } from '../air/station';
import { Random } from '../time/random';
import { BroadcastTable } from './broadcast-table';
import { Mac } from './mac';
import { Membership } from './membership';
import type { Delivery } from './message';
import type { Network } from './network';
import { Outbox } from './outbox';
import { PacketFault } from './packet-fault';
import type { Pan } from './pan';
import { Polling } from './polling';
import { RouteTable } from './route-table';
import type { StackSettings } from './stack-settings';

/** The firmware above the stack. */
export interface Application {
  /** False if it had no room for the message. */
  receive(delivery: Delivery): boolean;
  /** An acknowledgement or a fragment has arrived. */
  hear(rssiDbm: number): void;
  reportedRssiDbm(rssiDbm: number): number;
  /** `isJoin` is false when it only resumed its place after a power-up. */
  cameOnline(isJoin: boolean): void;
  wentOffline(): void;
  outboxHasRoom(): void;
}

/** One node's ZigBee stack. */
export class NetworkNode {
  /** Its network, while it is on the air. */
  pan: Pan | undefined;
  address16: string = Address.Unknown16;
  /** Of an end device. */
  parent: NetworkNode | undefined;
  depth = 0;
  readonly random: Random;
  readonly mac: Mac;
  readonly outbox = new Outbox(this);
  readonly routes = new RouteTable(this);
  readonly membership: Membership;
  readonly polling: Polling;
  readonly broadcastTable: BroadcastTable;
  readonly reassembly = { journeyId: 0, untilUs: 0 };
  readonly faults: { drop: PacketFault; duplicate: PacketFault };
  readonly counters = { sent: 0, delivered: 0, lost: 0, received: 0, sketchSent: 0, sketchDelivered: 0 };
  private isAwake = true;
  private joinedAsEndDevice = false;

  constructor(
    readonly network: Network,
    readonly station: Station,
    readonly address64: string,
    public settings: StackSettings,
    readonly application: Application,
  ) {
    const { clock, seed } = network;
    this.random = new Random(seed, station.name, 'network');
    this.mac = new Mac(this, new Random(seed, station.name, 'backoff'));
    this.membership = new Membership(this);
    this.polling = new Polling(this);
    this.broadcastTable = new BroadcastTable(clock);
    const faultRandom = new Random(seed, station.name, 'packet faults');
    this.faults = { drop: new PacketFault(clock, faultRandom), duplicate: new PacketFault(clock, faultRandom) };
  }

  get isEndDevice(): boolean {
    return this.settings.role === 'end-device';
  }

  /** The router that routes for this node: itself, or the parent that still counts it as a child. */
  get router(): NetworkNode | undefined {
    if (!this.isEndDevice) return this;
    return this.polling.isTimedOut ? undefined : this.parent;
  }

  /** Whether going to sleep now would cut something short. */
  get isBusy(): boolean {
    return this.outbox.isBusy || this.mac.isBusy || this.polling.isBusy;
  }

  applySettings(settings: StackSettings): void {
    const before = this.settings;
    this.membership.dropSilentChildren();
    this.settings = settings;
    this.membership.settingsChanged(before);
  }

  setPan(pan: Pan | undefined): void {
    if (pan === this.pan) return;
    this.pan = pan;
    this.station.channel = pan?.identity.channel ?? 0;
    if (!pan) this.mac.clear();
    this.updateListening();
    // No route goes through an end device, but routes to it name its parent.
    if (pan ? this.isEndDevice : this.joinedAsEndDevice) this.network.routing.noteChildMoved();
    else this.network.routerChanged(this);
    this.joinedAsEndDevice = this.isEndDevice;
  }

  setAwake(isAwake: boolean): void {
    const wasDropped = isAwake && this.pan !== undefined && this.isEndDevice && !this.router;
    this.isAwake = isAwake;
    if (wasDropped) this.membership.loseParent();
    else this.updateListening();
  }

  powerDown(): void {
    this.outbox.abortAll();
    this.membership.dropSilentChildren();
    this.membership.stop();
    this.routes.clear();
    this.broadcastTable.clear();
    this.isAwake = true;
  }

  private updateListening(): void {
    const listening = this.isAwake && this.pan !== undefined;
    if (listening === this.station.listening) return;
    this.station.listening = listening;
    if (!listening) this.polling.stop();
    else if (this.isEndDevice) this.polling.start();
  }
}
