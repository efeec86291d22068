import { Address, DeliveryStatus, DiscoveryStatus, ReceiveOption, TransmitOption } from 'xbee-link';
import { US_PER_MS } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { forward } from './forwarding';
import type { LossReason } from './loss';
import type { NetworkNode } from './node';
import { fragmentSizes, LARGEST_MESSAGE_BYTES, overheadBytes } from './packet-size';
import type { Route } from './routing';
import { Sending } from './sending';

/** ZB manual, page 67. */
const ATTEMPTS = 3;
const ZDO_ENDPOINT = 0;

/** An acknowledged transmission: address and route discovery, fragments, and end-to-end retries. */
export class Unicast extends Sending {
  private target!: NetworkNode;
  private route: Route = [];
  private isSourceRouted = false;
  private fragmentBytes: number[] = [];
  /** The fragment being sent, and the one that the receiver expects. */
  private fragment = 0;
  private expectedFragment = 0;
  private attemptsLeft = 0;
  private firstHopLoss: LossReason | null = null;
  private isDropped = false;
  private acksToLose = 0;

  override get isExclusive(): boolean {
    return this.fragmentBytes.length > 1;
  }

  start(): void {
    const { origin, request, journey } = this;
    const target = (journey.target = this.findTarget());
    if (!origin.pan) return this.fail(DeliveryStatus.NotJoined, 'not-joined');
    if (request.message.data.length > LARGEST_MESSAGE_BYTES) {
      return this.fail(DeliveryStatus.PayloadTooLarge, 'too-large');
    }
    if (this.has(TransmitOption.Encrypted) && !origin.settings.secured) {
      return this.fail(DeliveryStatus.EncryptionDisabled, 'bad-encryption-option');
    }
    if (target === origin) return this.deliverToSelf();

    const isGiven = request.dest16 !== Address.Unknown16;
    if (isGiven && target?.address16 !== request.dest16) {
      return this.giveUpDiscovery(DiscoveryStatus.Route, DeliveryStatus.RouteNotFound, 'address-not-found');
    }
    const isCoordinator = request.dest64 === Address.Coordinator64;
    if (target && (isGiven || isCoordinator || origin.routes.knowsAddressOf(target))) return this.sendTo(target);

    // A parent answers for its sleeping child.
    const route = target && origin.network.routing.find(origin, target);
    if (!route || (!target.pan && !target.isEndDevice)) {
      return this.giveUpDiscovery(DiscoveryStatus.Address, DeliveryStatus.AddressNotFound, 'address-not-found');
    }
    this.discoveryStatus |= DiscoveryStatus.Address;
    this.wait(discoveryMs(route), () => this.sendTo(target));
  }

  private has(option: number): boolean {
    return (this.request.options & option) !== 0;
  }

  private findTarget(): NetworkNode | undefined {
    const { dest64, dest16 } = this.request;
    const { home } = this.origin.membership;
    if (dest64 !== Address.Coordinator64 && dest64 !== Address.Unknown64) return this.origin.network.nodes.get(dest64);
    return dest64 === Address.Coordinator64 && dest16 === Address.Unknown16
      ? home?.coordinator
      : home?.members.get(dest16);
  }

  /** A module answers management requests to its own address, and refuses data. */
  private deliverToSelf(): void {
    const { destEndpoint, service } = this.request.message;
    if (destEndpoint !== ZDO_ENDPOINT && !service) return this.fail(DeliveryStatus.SelfAddressed, 'self-addressed');
    this.wait(UNCONFIRMED.frameProcessingUs / US_PER_MS, () => {
      this.journey.deliver(this.origin, ReceiveOption.Acknowledged, null);
      this.succeed(this.origin.address16);
    });
  }

  private giveUpDiscovery(discoveryStatus: number, deliveryStatus: number, loss: LossReason): void {
    this.discoveryStatus |= discoveryStatus;
    this.wait(this.timeoutMs(), () => this.fail(deliveryStatus, loss));
  }

  /** ZB manual, page 67. */
  private timeoutMs(): number {
    const { hopLimit, sleepPeriodMs } = this.origin.settings;
    const isExtended = (this.discoveryStatus & DiscoveryStatus.ExtendedTimeout) !== 0;
    return 50 * hopLimit + (isExtended ? 1.2 * sleepPeriodMs : 100);
  }

  private sendTo(target: NetworkNode): void {
    const { origin } = this;
    this.target = target;
    origin.routes.learnAddressOf(target);
    if (target.isEndDevice || this.has(TransmitOption.ExtendedTimeout)) {
      this.discoveryStatus |= DiscoveryStatus.ExtendedTimeout;
    }
    const sourceRoute = origin.routes.sourceRouteTo(target);
    if (sourceRoute?.length === 0) return this.giveUpDiscovery(0, DeliveryStatus.RouteNotFound, 'no-route');
    this.isSourceRouted = sourceRoute !== undefined;
    this.route = sourceRoute ?? [];
    this.fragmentBytes = fragmentSizes(this.request.message.data.length, {
      networkSecurity: origin.settings.secured,
      apsSecurity: this.has(TransmitOption.Encrypted),
      sourceRelays: sourceRoute ? sourceRoute.length - 2 : 0,
    });
    this.isDropped = origin.faults.drop.strikes();
    // Reassembly discards a repeated fragment, so only a single packet can arrive twice.
    this.acksToLose = !this.isExclusive && origin.faults.duplicate.strikes() ? 1 : 0;
    this.startFragment();
  }

  private startFragment(): void {
    this.attemptsLeft = this.has(TransmitOption.NoRetries) ? 1 : ATTEMPTS;
    this.attempt();
  }

  private attempt(): void {
    const { origin, target, journey } = this;
    this.attemptsLeft--;
    journey.attempts++;
    this.firstHopLoss = null;
    const known = this.isSourceRouted ? this.route : origin.routes.routeTo(target);
    if (known) return this.transmit(known);

    const route = origin.network.routing.find(origin, target);
    if (!route) {
      // A silent node with a known address ends in "no acknowledgement"; "no route" is for one out of reach.
      if (journey.attempts === 1 && target.pan) {
        return this.giveUpDiscovery(DiscoveryStatus.Route, DeliveryStatus.RouteNotFound, 'no-route');
      }
      journey.loss ??= 'not-listening';
      return this.wait(this.timeoutMs(), this.timeOut);
    }
    origin.routes.remember(route);
    // Routers learn their neighbours from link status messages, with no discovery.
    if (route.filter((node) => !node.isEndDevice).length <= 2) return this.transmit(route);
    this.discoveryStatus |= DiscoveryStatus.Route;
    this.wait(discoveryMs(route), () => this.transmit(route));
  }

  private transmit(route: Route): void {
    const { journey, fragment } = this;
    this.route = journey.route = route;
    this.wait(this.timeoutMs(), this.timeOut);
    if (this.isDropped) {
      journey.loss = 'dropped';
      return;
    }
    forward({
      journey,
      route,
      bytes: this.fragmentBytes[fragment]!,
      isAck: false,
      arrived: (rssiDbm) => this.arrive(route, fragment, rssiDbm),
      left: (loss) => this.leave(loss),
    });
  }

  private leave(loss: LossReason | null): void {
    this.firstHopLoss = loss;
    if (this.origin.isEndDevice) this.origin.polling.expectTraffic();
    const isFinal = loss && loss !== 'interrupted' && loss !== 'not-collected';
    if (isFinal && this.has(TransmitOption.NoRetries)) this.fail(this.failureStatus(DeliveryStatus.NoMacAck));
  }

  private readonly timeOut = (): void => {
    this.origin.routes.forgetRouteTo(this.target);
    if (this.attemptsLeft === 0) return this.fail(this.failureStatus(DeliveryStatus.NoNetworkAck));
    this.retries++;
    this.attempt();
  };

  private failureStatus(otherwise: number): number {
    if (this.firstHopLoss === 'channel-busy') return DeliveryStatus.ChannelBusy;
    return this.firstHopLoss === 'out-of-buffers' ? DeliveryStatus.OutOfBuffers : otherwise;
  }

  private arrive(route: Route, fragment: number, rssiDbm: number): void {
    const { origin, target, journey } = this;
    if (this.isExclusive && !this.claimReassembly(fragment)) {
      journey.loss = 'reassembly-busy';
      return;
    }
    const isLast = fragment === this.fragmentBytes.length - 1;
    const isRepeatedFragment = this.isExclusive && fragment < this.expectedFragment;
    this.expectedFragment = Math.max(this.expectedFragment, fragment + 1);
    const routeBack = route.toReversed();
    target.routes.learnAddressOf(origin);
    target.routes.remember(routeBack);

    if (this.acksToLose-- <= 0) {
      const bytes = overheadBytes({ networkSecurity: origin.settings.secured });
      forward({ journey, route: routeBack, bytes, isAck: true, arrived: (ack) => this.acknowledge(fragment, ack) });
    }
    if (!isLast || isRepeatedFragment) return target.application.hear(rssiDbm);
    const options =
      ReceiveOption.Acknowledged |
      (this.has(TransmitOption.Encrypted) ? ReceiveOption.Encrypted : 0) |
      (origin.isEndDevice ? ReceiveOption.FromEndDevice : 0);
    const isRecorded = origin.router?.routes.collector === target;
    journey.deliver(
      target,
      options,
      rssiDbm,
      isRecorded ? route.slice(1, -1).map((relay) => relay.address16) : undefined,
    );
  }

  /** A receiver reassembles one message at a time, and gives up on it when the next fragment is overdue. */
  private claimReassembly(fragment: number): boolean {
    if (fragment < this.expectedFragment) return true;
    const { reassembly, network } = this.target;
    if (reassembly.journeyId !== this.journey.id && reassembly.untilUs > network.clock.nowUs) return false;
    if (reassembly.journeyId !== this.journey.id && fragment > 0) return false;
    const isLast = fragment === this.fragmentBytes.length - 1;
    reassembly.journeyId = this.journey.id;
    reassembly.untilUs = isLast ? 0 : network.clock.nowUs + ATTEMPTS * this.timeoutMs() * US_PER_MS;
    return true;
  }

  private acknowledge(fragment: number, rssiDbm: number): void {
    this.origin.application.hear(rssiDbm);
    if (this.isOver || fragment !== this.fragment) return;
    if (++this.fragment < this.fragmentBytes.length) this.startFragment();
    else this.succeed(this.target.address16);
  }
}

/** A request floods out and a reply comes back. */
const discoveryMs = (route: Route): number => (route.length - 1) * UNCONFIRMED.discoveryPerHopMs;
