import type { Signal } from '../../air/transceiver';
import { AssociationStatus, type MacCommand } from '../../mac/commands';
import type { MacFrame } from '../../mac/frames';
import type { MacListener } from '../../mac/mac';
import { Poller } from '../../mac/poller';
import { RecentFrames } from '../../mac/recent-frames';
import { US_PER_MS } from '../../time/clock';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Nib, SavedNetwork } from '../nib';
import { isBroadcast, NwkAddress } from './addresses';
import { Admission, type Joiner } from './admission';
import { Broadcasts } from './broadcasts';
import { ChildTable } from './child-table';
import { decodeNwkCommand, NetworkStatusCode, NwkCommandId, type LinkEntry, type NwkCommand } from './commands';
import { Forwarding } from './forwarding';
import type { NwkFrame } from './frames';
import { commandFrame, readFrame, unseal, type HeardFrame } from './framing';
import { Hops } from './hops';
import { LinkStatus } from './link-status';
import { NeighbourTable } from './neighbour-table';
import { RoutingTable } from './routing-table';
import { SourceRoutes, type Relays } from './source-routes';

/** What the network layer tells the layers above it. */
export interface NwkListener {
  data(frame: NwkFrame, signal: Signal, tag: Tag | undefined): void;
  routeRecord(frame: NwkFrame, relays: Relays): void;
  manyToOneRequest(frame: NwkFrame, signal: Signal, tag: Tag | undefined): void;
  /** A parent has given up a frame that its child did not collect, which shows that child to be an end device. */
  heldFrameExpired(address16: number): void;
  associated(joiner: Joiner): void;
  addressChanged(): void;
  keySwitched(): void;
  /** An end device can no longer use its parent. Without the key it has to join afresh. */
  parentLost(hasKey: boolean): void;
  askedToLeave(rejoins: boolean): void;
}

const isReportToCollector = (command: NwkCommand | undefined): boolean =>
  command?.id === NwkCommandId.NetworkStatus && command.code === NetworkStatusCode.ManyToOneRouteFailed;

/** A node's NWK layer, from when it comes on a network until it goes off. */
export class NetworkLayer implements MacListener {
  readonly neighbours = new NeighbourTable();
  readonly routes: RoutingTable;
  readonly children: ChildTable;
  readonly sourceRoutes = new SourceRoutes();
  readonly hops: Hops;
  readonly broadcasts: Broadcasts;
  readonly forwarding: Forwarding;
  /** Of a router or the coordinator. */
  readonly linkStatus: LinkStatus | undefined;
  readonly admission: Admission | undefined;
  /** Of an end device. */
  readonly poller: Poller | undefined;
  /** The same as `nib.network`. Each frame that is heard reads it, and in a large network `nib` is not in the cache. */
  private readonly network: SavedNetwork;
  private readonly recent: RecentFrames;
  /** The neighbour from which the frame that is being delivered came. */
  private lastHop16: number = NwkAddress.Unknown;

  constructor(
    private readonly nib: Nib,
    private readonly listener: NwkListener,
  ) {
    const { mac, network, observer } = nib;
    this.network = network;
    this.routes = new RoutingTable((dest16) => observer.routeEvicted(dest16));
    this.children = new ChildTable(nib);
    const tables = { neighbours: this.neighbours, routes: this.routes, children: this.children };
    this.recent = new RecentFrames(nib.clock, UNCONFIRMED.hopRepeatWindowMs * US_PER_MS);
    this.hops = new Hops(nib);
    this.broadcasts = new Broadcasts(nib, this.hops, this.children);
    this.forwarding = new Forwarding(nib, this.hops, tables);
    if (network.parent) {
      this.poller = new Poller(mac, {
        parent16: network.parent.address16,
        periodUs: () => nib.settings.pollMs * US_PER_MS,
        parentLost: () => listener.parentLost(true),
      });
    } else {
      this.linkStatus = new LinkStatus(nib, this.hops, this.neighbours, this.routes);
      this.admission = new Admission(nib, this.hops, tables, (joiner) => {
        this.linkStatus!.start();
        listener.associated(joiner);
      });
    }
    mac.radio.hearsBroadcasts = !network.parent;
    mac.start(network.channel, network.panId, network.address16);
    mac.listener = this;
  }

  /** Call it before the MAC is stopped. */
  stop(): void {
    this.children.dropSilent();
    this.poller?.sleep();
    this.linkStatus?.stop();
    this.forwarding.stop();
  }

  /** A node has announced that it has joined, or has a new address. What was known of its place no longer holds. */
  announced(address16: number, address64: string): void {
    const child = this.children.byAddress64(address64);
    // A child hands its announcement to its parent, so one that comes by another way has found a new parent.
    if (child && this.lastHop16 !== child.address16) this.children.remove(child);
    this.routes.forget(address16);
    const holder64 =
      address16 === this.network.address16 ? this.nib.address64 : this.children.get(address16)?.address64;
    if (holder64 !== undefined && holder64 !== address64) this.reportConflict(address16);
  }

  receiveCommand(command: MacCommand, { source }: MacFrame, { lqi }: Signal): void {
    this.admission?.heardCommand(command, source, lqi);
  }

  polled(address16: number, isOnAir: boolean): boolean {
    return this.admission?.polled(address16, isOnAir) ?? false;
  }

  receiveData({ source: from16, payload }: MacFrame, signal: Signal, tag: Tag | undefined): void {
    const { network } = this;
    const heard = readFrame(payload);
    if (!heard || typeof from16 !== 'number') return;
    if (network.parent && from16 !== network.parent.address16) return tag?.lost('not-listening');
    const child = network.children.length === 0 || this.neighbours.get(from16) ? undefined : this.children.get(from16);
    const frame = this.verify(heard, from16);
    if (!frame) return tag?.lost('not-verified');
    this.neighbours.clearFailure(from16);
    if (child) {
      child.isAuthenticated = true;
      child.lqi = signal.lqi;
    }
    if (network.parent) network.parent.lqi = signal.lqi;

    const command = frame.isCommand ? decodeNwkCommand(frame.payload) : undefined;
    if (frame.isCommand && !command) return;
    if (command && this.takeOneHopCommand(command, frame, from16, signal, tag)) return;
    // A parent routes only for the children that it still has.
    if (frame.isFromEndDevice && frame.source16 === from16 && !child) return tag?.lost('not-joined');

    if (isBroadcast(frame.dest16)) {
      if (!this.broadcasts.accept(frame, tag)) return;
    } else if (!this.takeUnicast(frame, from16)) {
      return;
    } else if (frame.dest16 !== network.address16) {
      // A route that leads back to where a frame came from is a loop, unless that hop was chosen at random.
      const isRandomHop = frame.source16 === from16 && isReportToCollector(command);
      if (!frame.sourceRoute && !isRandomHop) this.routes.forgetIfVia(frame.dest16, from16);
      return this.passOn(frame, command, tag);
    } else if (frame.dest64 !== undefined && frame.dest64 !== this.nib.address64) {
      return tag?.lost('address-not-found');
    }
    this.lastHop16 = from16;
    if (command) this.takeCommand(command, frame);
    else this.listener.data(frame, signal, tag);
  }

  /** False for a frame that its last hop has only sent again. An end-to-end retry has a new sequence number. */
  private takeUnicast({ isCommand, source16, sequence, radius }: NwkFrame, from16: number): boolean {
    const frameKey = (source16 << 16) | (sequence << 8) | ((radius & 0x7f) << 1) | Number(isCommand);
    if (this.recent.isRepeat(frameKey)) return false;
    if (!isCommand) this.forwarding.returnPaths.note(source16, from16);
    return true;
  }

  /** Frame counters are kept only for the nodes in this one's tables. ZB manual, page 71. */
  private verify(heard: HeardFrame, from16: number): NwkFrame | undefined {
    const { keys, parent } = this.network;
    const { secured } = heard;
    const frame = unseal(heard, keys);
    if (!secured || !keys) return frame;
    if (parent && keys.bySequence(secured.keySequence) === undefined) this.listener.parentLost(false);
    if (!frame) return undefined;
    const sender = parent ?? this.neighbours.get(from16) ?? this.children.get(from16);
    if (sender?.address64 === secured.sender64) {
      if (secured.frameCounter <= sender.frameCounter) return undefined;
      sender.frameCounter = secured.frameCounter;
    }
    if (keys.switchTo(secured.keySequence)) this.listener.keySwitched();
    return frame;
  }

  /** These commands are not routed, and the broadcast table does not apply to them. False for any other. */
  private takeOneHopCommand(command: NwkCommand, frame: NwkFrame, from16: number, signal: Signal, tag?: Tag): boolean {
    const { discovery } = this.forwarding;
    switch (command.id) {
      case NwkCommandId.RouteRequest:
        if (discovery.heardRequest(frame, command, from16, tag)) this.listener.manyToOneRequest(frame, signal, tag);
        return true;
      case NwkCommandId.RouteReply:
        discovery.heardReply(command, from16);
        return true;
      case NwkCommandId.LinkStatus:
        this.takeLinkStatus(frame, command.links, signal.lqi);
        return true;
      case NwkCommandId.Leave:
        if (command.isRequest) this.listener.askedToLeave(command.rejoins);
        else this.forgetLeaver(frame);
        return true;
      case NwkCommandId.RejoinRequest:
        this.admission?.rejoin(frame, signal.lqi);
        return true;
      case NwkCommandId.RejoinResponse:
        if (command.status === AssociationStatus.Success) this.changeAddress(command.address16);
        return true;
      default:
        return false;
    }
  }

  private takeLinkStatus({ source16, source64 }: NwkFrame, links: readonly LinkEntry[], lqi: number): void {
    if (source64 === undefined) return;
    if (source16 === this.network.address16) return this.reportConflict(source16);
    this.linkStatus?.heard({ address16: source16, address64: source64, lqi }, links);
    this.forwarding.neighbourHeard(source16);
  }

  private passOn(frame: NwkFrame, command: NwkCommand | undefined, tag: Tag | undefined): void {
    if (this.poller) return tag?.lost('address-not-found');
    if (command?.id === NwkCommandId.RouteRecord) return this.forwarding.relayRouteRecord(frame, command.relays);
    // A report's detour can use up its hops, which is then no sign of a loop.
    if (frame.radius <= 1 && isReportToCollector(command)) return;
    // The route that failed for a child is its parent's.
    if (command?.id === NwkCommandId.NetworkStatus && this.children.get(frame.dest16)) this.forgetFailedRoute(command);
    this.forwarding.relay(frame, tag);
  }

  private takeCommand(command: NwkCommand, frame: NwkFrame): void {
    if (command.id === NwkCommandId.RouteRecord) {
      this.sourceRoutes.record(frame.source16, command.relays);
      return this.listener.routeRecord(frame, command.relays);
    }
    // Digi describes no use that a collector makes of a report.
    if (command.id !== NwkCommandId.NetworkStatus || isReportToCollector(command)) return;
    if (command.code === NetworkStatusCode.AddressConflict) this.resolveConflict(command.address16);
    else if (command.code === NetworkStatusCode.HeldFrameExpired) this.listener.heldFrameExpired(command.address16);
    else this.forgetFailedRoute(command);
  }

  private forgetFailedRoute({ code, address16 }: { code: number; address16: number }): void {
    if (code !== NetworkStatusCode.HeldFrameExpired) this.routes.forget(address16);
  }

  private forgetLeaver({ source16, source64 }: NwkFrame): void {
    const child = this.children.get(source16);
    if (child) this.children.remove(child);
    this.neighbours.forget(source16, source64);
    this.routes.forget(source16);
    this.routes.forgetVia(source16);
  }

  private reportConflict(address16: number): void {
    // Two coordinators with one PAN ID are two networks, which a new address would not mend.
    if (address16 === NwkAddress.Coordinator) return;
    this.resolveConflict(address16);
    const status = { id: NwkCommandId.NetworkStatus, code: NetworkStatusCode.AddressConflict, address16 };
    this.broadcasts.send(commandFrame(this.nib, { dest16: NwkAddress.Awake }, status), undefined);
  }

  /** Both nodes give the address up. A router chooses its new one, and a parent its child's. */
  private resolveConflict(address16: number): void {
    const { admission } = this;
    if (!admission || address16 === NwkAddress.Coordinator) return;
    const child = this.children.get(address16);
    this.routes.forget(address16);
    this.neighbours.forget(address16, undefined);
    if (child) admission.readdress(child);
    if (address16 === this.network.address16) this.changeAddress(admission.unusedAddress());
  }

  private changeAddress(address16: number): void {
    const { mac, network } = this.nib;
    if (address16 === network.address16) return;
    this.poller?.sleep();
    network.address16 = address16;
    mac.setAddress(network.panId, address16);
    mac.radio.noteNetworkChange();
    this.listener.addressChanged();
    this.poller?.wake();
  }
}
