import { DeliveryStatus } from 'xbee-link';
import { ByteReader, ByteWriter } from '../mac/bytes';
import type { PacketFaults } from '../mac/packet-fault';
import { US_PER_MS, US_PER_SECOND, type Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import type { Application } from './application';
import { AddressTable } from './aps/address-table';
import type { GroupTable } from './aps/group-table';
import { Receiver } from './aps/receiver';
import type { Delivery, SendRequest } from './aps/messages';
import { SendQueue } from './aps/send-queue';
import type { SendingNode } from './aps/transmission';
import type { Nib, Peer } from './nib';
import { NwkAddress } from './nwk/addresses';
import { NetworkLayer, type NwkListener } from './nwk/network-layer';
import { CAPABILITIES, type StackSettings } from './settings';
import { AddressDiscovery } from './zdo/address-discovery';
import { CoordinatorWatch } from './zdo/coordinator-watch';
import { chooseNetworkKey } from './zdo/forming';
import { KeyDistribution } from './zdo/key-distribution';
import { RESPONSE, ZDO_ENDPOINT, ZdoCluster, zdoMessage } from './zdo/messages';
import { ZdoServer } from './zdo/server';

export interface SessionOwner {
  readonly application: Application;
  readonly faults: PacketFaults;
  readonly groups: GroupTable;
  leave(): void;
  loseParent(hasKey: boolean): void;
}

/** A router's neighbour in a network that was running before the simulation began. */
export interface KnownNeighbour extends Omit<Peer, 'frameCounter'> {
  outgoingCost: number;
}

/** What a router has in memory in a network that was running before the simulation began. */
export interface KnownTables {
  readonly neighbours: KnownNeighbour[];
  readonly manyToOneRoutes: { collector16: number; nextHop16: number; cost: number }[];
}

/** The layers of a node, wired together for one stay on a network. All that they hold is lost when it ends. */
export class Session {
  readonly nwk: NetworkLayer;
  readonly sendQueue: SendQueue;
  private readonly addresses = new AddressTable();
  private readonly receiver: Receiver;
  private readonly zdo: ZdoServer;
  private readonly addressDiscovery: AddressDiscovery;
  private readonly coordinatorWatch: CoordinatorWatch;
  private readonly keyDistribution: KeyDistribution | undefined;
  private manyToOneTimer: Timer | undefined;

  constructor(
    readonly nib: Nib,
    private readonly owner: SessionOwner,
  ) {
    const { application, faults, groups } = owner;
    const { addresses } = this;
    const nwk = (this.nwk = new NetworkLayer(nib, this.nwkListener()));
    const { keys } = nib.network;
    this.addressDiscovery = new AddressDiscovery(nib, nwk, addresses);
    this.keyDistribution = keys && new KeyDistribution(nib, keys, nwk, () => application.keySwitched());
    this.coordinatorWatch = new CoordinatorWatch(
      nib,
      () => this.addressDiscovery.askCoordinator(),
      () => owner.leave(),
    );

    const node: SendingNode = {
      nib,
      nwk,
      addresses,
      faults,
      discoverAddress: (address64, done) => this.addressDiscovery.find(address64, done),
      deliver: (delivery) => this.deliver(delivery),
    };
    this.sendQueue = new SendQueue(node, () => application.sendQueueHasRoom());
    this.receiver = new Receiver({
      nib,
      nwk,
      addresses,
      groups,
      deliver: (delivery) => this.deliver(delivery),
      sendQueue: this.sendQueue,
      hear: (rssiDbm) => application.hear(rssiDbm),
      takeCommand: (command, from) => this.keyDistribution?.take(command, from),
    });
    this.zdo = new ZdoServer({
      nib,
      nwk,
      device: application.device,
      // The answer to a request that the trace does not count is not counted either.
      reply: (reply, asked, afterwards) =>
        this.sendQueue.send(reply, asked.tag && application.tagFor(reply), afterwards),
      leave: (rejoins) => nib.timers.after(0, () => this.leaveAsAsked(rejoins)),
    });
  }

  /** For a node that has just formed a network, joined one through `sponsor`, or come back to it. */
  start(isJoin: boolean, sponsor: Peer | undefined): void {
    const { nib, nwk } = this;
    if (sponsor && !nwk.poller) nwk.neighbours.introduce(sponsor.address16, sponsor.address64, sponsor.lqi);
    // A new network has nobody to tell of its links, so its coordinator may wait until it has.
    const isAlone = isJoin && !sponsor;
    if (!isAlone || nib.mac.radio.sendsIdleTraffic) nwk.linkStatus?.start();
    this.startBackgroundWork(UNCONFIRMED.firstManyToOneMs);
    if (sponsor) this.announce();
  }

  /** For a node of a network that was running before the simulation began. */
  resume({ neighbours, manyToOneRoutes }: KnownTables): void {
    for (const { address16, address64, lqi, outgoingCost } of neighbours) {
      this.nwk.neighbours.introduce(address16, address64, lqi, outgoingCost);
    }
    for (const { collector16, nextHop16, cost } of manyToOneRoutes) {
      this.nwk.routes.set(collector16, nextHop16, { requestId: undefined, cost });
    }
    this.nwk.linkStatus?.resume();
    this.nwk.poller?.wake(1 + this.nib.random.below(this.nib.settings.pollMs * US_PER_MS));
    this.startBackgroundWork(0);
  }

  stop(hasPower: boolean): void {
    this.sendQueue.close(hasPower);
    this.nwk.stop();
    this.nib.timers.cancelAll();
    this.nib.mac.stop();
  }

  applySettings(settings: StackSettings): void {
    const { settings: before, random } = this.nib;
    this.nib.settings = settings;
    if (settings.joinWindowS !== before.joinWindowS) this.nwk.admission?.permitJoining(settings.joinWindowS);
    if (settings.watchdogMinutes !== before.watchdogMinutes) this.coordinatorWatch.restart();
    if (settings.manyToOnePeriodS !== before.manyToOnePeriodS) this.requestRoutes();
    if (settings.networkKey !== before.networkKey) this.keyDistribution?.replaceKey(chooseNetworkKey(settings, random));
  }

  requestRoutes(): void {
    this.requestRoutesAfter(0);
  }

  private startBackgroundWork(firstManyToOneMs: number): void {
    this.nwk.poller?.wake();
    this.coordinatorWatch.start();
    this.requestRoutesAfter(firstManyToOneMs * US_PER_MS);
  }

  /** AR. ZB manual, page 60. */
  private requestRoutesAfter(delayUs: number): void {
    const { manyToOnePeriodS: periodS } = this.nib.settings;
    this.manyToOneTimer?.cancel();
    if (periodS === null || this.nwk.poller) return;
    this.manyToOneTimer = this.nib.timers.after(delayUs, () => {
      const tag = this.owner.application.tagFor('many-to-one');
      tag.attempted();
      this.nwk.forwarding.discovery.requestManyToOne(tag);
      tag.finished(DeliveryStatus.Success);
      if (periodS > 0) this.requestRoutesAfter(periodS * US_PER_SECOND);
    });
  }

  /** Only an end device can rejoin with its key. A router always joins afresh. */
  private leaveAsAsked(rejoins: boolean): void {
    if (rejoins && this.nwk.poller) this.owner.loseParent(true);
    else this.owner.leave();
  }

  private announce(): void {
    const { address64, network, sequences, settings } = this.nib;
    const body = new ByteWriter().uint16(network.address16).address64(address64).uint8(CAPABILITIES[settings.role]);
    const message = zdoMessage(ZdoCluster.DeviceAnnounce, sequences.zdo.next(), body);
    const request: SendRequest = { to: { dest16: NwkAddress.Awake }, message, isHousekeeping: true };
    this.sendQueue.send(request, this.owner.application.tagFor(request));
  }

  private deliver(delivery: Delivery): void {
    const { application } = this.owner;
    const { destEndpoint, clusterId } = delivery.message;
    if (destEndpoint !== ZDO_ENDPOINT) return application.receive(delivery);
    if (clusterId === ZdoCluster.DeviceAnnounce) {
      this.takeAnnouncement(delivery);
      application.receive(delivery);
    } else if (clusterId & RESPONSE) {
      if (!this.addressDiscovery.take(delivery)) application.receive(delivery);
    } else if (this.zdo.answer(delivery)) {
      application.answered(delivery);
    } else {
      application.receive(delivery);
    }
  }

  private takeAnnouncement({ message, rssiDbm }: Delivery): void {
    const reader = new ByteReader(message.data, 1);
    const [address16, address64] = [reader.uint16(), reader.address64()];
    if (!reader.isShort && rssiDbm !== null) this.nwk.announced(address16, address64);
  }

  private nwkListener(): NwkListener {
    const { owner } = this;
    const { application } = owner;
    return {
      data: (frame, { rssiDbm }, tag) => {
        if (frame.source16 === NwkAddress.Coordinator) this.coordinatorWatch.restart();
        this.receiver.receive(frame, rssiDbm, tag);
      },
      routeRecord: (frame, relays) => application.routeRecord(frame, relays),
      manyToOneRequest: (frame, { rssiDbm }, tag) => {
        this.coordinatorWatch.restart();
        application.manyToOneRequest(frame, rssiDbm, tag);
      },
      heldFrameExpired: (address16) => {
        const known = this.addresses.byAddress16(address16);
        if (known) known.isEndDevice = true;
      },
      associated: (joiner) => this.keyDistribution?.admit(joiner),
      addressChanged: () => this.announce(),
      keySwitched: () => application.keySwitched(),
      parentLost: (hasKey) => owner.loseParent(hasKey),
      askedToLeave: (rejoins) => this.leaveAsAsked(rejoins),
    };
  }
}
