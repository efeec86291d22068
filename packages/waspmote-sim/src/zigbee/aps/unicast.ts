import type { Span } from '../../air/span';
import { DeliveryStatus, DiscoveryStatus, ReceiveOption, TransmitOption } from '../../api-frame';
import { US_PER_MS } from '../../time/clock';
import { UNCONFIRMED } from '../../unconfirmed';
import { NwkAddress } from '../nwk/addresses';
import type { NwkResult } from '../nwk/forwarding';
import { dataFrame } from '../nwk/framing';
import { viaRelays } from '../nwk/source-routes';
import { attemptTimeoutMs } from '../settings';
import { apsFrame, ApsFrameType, FRAGMENT_HEADER_BYTES, type Fragment } from './frames';
import { LARGEST_MESSAGE_BYTES, payloadLimitBytes } from './payload-size';
import { sealApsFrame } from './security';
import { LOCAL_FAILURES, Transmission } from './transmission';

/** ZB manual, page 67. */
const ATTEMPTS = 3;

/** An acknowledged message: address discovery, fragments, and end-to-end retries. */
export class Unicast extends Transmission {
  private dest16: number = NwkAddress.Unknown;
  private counter = -1;
  /** Taken now, because the host may load another source route while this message waits for its turn. */
  private relays = this.node.nwk.sourceRoutes.loadedFor(this.request.to);
  private blocks: Buffer[] = [];
  private blockIndex = 0;
  private attemptsLeft = 0;
  private isAwaitingRoute = false;
  /** How the latest attempt's first hop fared. Undefined while the network layer still has the frame. */
  private firstHop: NwkResult | undefined;
  private hasEverLeft = false;
  private isDropped = false;
  private losesAnAck = false;

  override get isExclusive(): boolean {
    return this.blocks.length > 1;
  }

  start(): void {
    const { nib, addresses } = this.node;
    const { dest16, dest64 } = this.request.to;
    if (this.request.message.data.length > LARGEST_MESSAGE_BYTES)
      return this.fail(DeliveryStatus.PayloadTooLarge, 'too-large');
    if (this.has(TransmitOption.Encrypted) && !nib.settings.secured) {
      return this.fail(DeliveryStatus.EncryptionDisabled, 'bad-encryption-option');
    }
    if (dest64 === undefined ? dest16 === nib.network.address16 : dest64 === nib.address64) return this.deliverToSelf();
    if (dest16 !== NwkAddress.Unknown) return this.sendTo(dest16);

    const sendIfKnown = (otherwise: () => void): void => {
      const known = addresses.byAddress64(dest64);
      if (!known) otherwise();
      else if (!this.isOver) this.sendTo(known.address16);
    };
    const giveUp = (): void => this.fail(DeliveryStatus.AddressNotFound, 'address-not-found');
    sendIfKnown(() => {
      this.discoveryStatus |= DiscoveryStatus.Address;
      if (dest64 === undefined) giveUp();
      else this.node.discoverAddress(dest64, () => sendIfKnown(giveUp));
    });
  }

  isAcknowledgedBy(source16: number, counter: number, fragment: Fragment | undefined): boolean {
    return source16 === this.dest16 && counter === this.counter && (fragment?.block ?? 0) === this.blockIndex;
  }

  /** Whether a `duplicate` fault takes away the acknowledgement that has just come. It takes only one. */
  losesThisAck(): boolean {
    const { losesAnAck } = this;
    this.losesAnAck = false;
    return losesAnAck;
  }

  acknowledge(): void {
    if (++this.blockIndex < this.blocks.length) this.startBlock();
    else this.succeed(this.dest16);
  }

  /** A module answers management requests to its own address, and refuses data. */
  private deliverToSelf(): void {
    const { address64: source64, network } = this.node.nib;
    const { message, isManagement } = this.request;
    if (!isManagement) return this.fail(DeliveryStatus.SelfAddressed, 'self-addressed');
    this.wait(UNCONFIRMED.frameProcessingUs / US_PER_MS, () => {
      const options = ReceiveOption.Acknowledged;
      this.node.deliver({ source16: network.address16, source64, message, options, rssiDbm: null, tag: this.tag });
      this.succeed(network.address16);
    });
  }

  private sendTo(dest16: number): void {
    const { nib, nwk, faults } = this.node;
    const { to, message, isReply, isHousekeeping } = this.request;
    this.dest16 = dest16;
    this.counter = nib.sequences.aps.next();
    if (isReply) this.relays = nwk.sourceRoutes.recordedFrom(dest16) ?? this.relays;
    this.blocks = this.split(message.data);
    if (to.dest64 !== undefined) this.node.addresses.learn(to.dest64, dest16);
    this.isDropped = !isHousekeeping && faults.drop.strikes();
    // Reassembly discards a repeated fragment, so only a single packet can arrive twice.
    this.losesAnAck = !isHousekeeping && !this.isExclusive && faults.duplicate.strikes();
    this.startBlock();
  }

  private split(data: Buffer): Buffer[] {
    const limit = payloadLimitBytes({
      hasNetworkSecurity: this.node.nib.settings.secured,
      hasApsSecurity: this.has(TransmitOption.Encrypted),
      sourceRelays: this.relays?.length,
    });
    if (data.length <= limit) return [data];
    const size = limit - FRAGMENT_HEADER_BYTES;
    return Array.from({ length: Math.ceil(data.length / size) }, (_, i) => data.subarray(i * size, (i + 1) * size));
  }

  private startBlock(): void {
    this.attemptsLeft = this.has(TransmitOption.NoRetries) ? 1 : ATTEMPTS;
    this.attempt();
  }

  private attempt(): void {
    const { nib, nwk } = this.node;
    const { tag, dest16 } = this;
    const [blockIndex, attemptsLeft] = [this.blockIndex, --this.attemptsLeft];
    this.isAwaitingRoute = false;
    this.firstHop = undefined;
    this.wait(this.timeoutMs(), this.timeOut);
    tag?.attempted();
    if (this.isDropped) {
      this.firstHop = 'sent';
      return tag?.lost('dropped');
    }
    const { sourceRoute, nextHop16 } = viaRelays(dest16, this.relays);
    nwk.forwarding.send({
      frame: dataFrame(nib, { dest16, dest64: this.request.to.dest64, sourceRoute }, this.encodeBlock()),
      tag,
      nextHop16,
      isSingleTry: this.has(TransmitOption.NoRetries),
      discovering: () => {
        this.discoveryStatus |= DiscoveryStatus.Route;
        this.isAwaitingRoute = true;
      },
      done: (result) => {
        if (!this.isOver && blockIndex === this.blockIndex && attemptsLeft === this.attemptsLeft)
          this.firstHopEnded(result);
      },
    });
  }

  private encodeBlock(): Span {
    const { blocks, blockIndex } = this;
    const isFirst = blockIndex === 0;
    const frame = apsFrame(ApsFrameType.Data, this.request.message, this.counter, blocks[blockIndex]!, {
      wantsAck: true,
      isSecured: this.has(TransmitOption.Encrypted),
      fragment: this.isExclusive ? { isFirst, block: isFirst ? blocks.length : blockIndex } : undefined,
    });
    return sealApsFrame(this.node.nib, frame);
  }

  private firstHopEnded(result: NwkResult): void {
    this.firstHop = result;
    this.node.nwk.poller?.expectTraffic();
    if (result === 'no-route' && !this.hasEverLeft) {
      // The address may be the cause, so the next message discovers it again.
      this.node.addresses.forget(this.request.to.dest64);
      return this.fail(DeliveryStatus.RouteNotFound);
    }
    this.hasEverLeft = true;
    if (result !== 'sent' && result !== 'not-collected' && this.has(TransmitOption.NoRetries)) {
      return this.fail(LOCAL_FAILURES[result] ?? DeliveryStatus.NoMacAck);
    }
    // Time spent waiting for a route does not count against the acknowledgement.
    if (this.isAwaitingRoute) this.wait(result === 'no-route' ? 0 : this.timeoutMs(), this.timeOut);
    this.isAwaitingRoute = false;
  }

  private timeoutMs(): number {
    const { nib, nwk, addresses } = this.node;
    const mayBeAsleep = nwk.children.get(this.dest16) !== undefined || addresses.byAddress16(this.dest16)?.isEndDevice;
    if (mayBeAsleep || this.has(TransmitOption.ExtendedTimeout))
      this.discoveryStatus |= DiscoveryStatus.ExtendedTimeout;
    return attemptTimeoutMs(nib.settings, (this.discoveryStatus & DiscoveryStatus.ExtendedTimeout) !== 0);
  }

  private readonly timeOut = (): void => {
    const { nwk, addresses } = this.node;
    // While a route is still being sought, `firstHopEnded` will come back here.
    if (this.isAwaitingRoute) return;
    if (this.attemptsLeft === 0) {
      return this.fail((this.firstHop && LOCAL_FAILURES[this.firstHop]) ?? DeliveryStatus.NoNetworkAck);
    }
    // The report of a broken route can itself be lost, so the last attempt looks for a new one.
    if (this.attemptsLeft === 1 && !nwk.routes.get(this.dest16)?.manyToOne) nwk.routes.forget(this.dest16);
    // An announcement may have brought a new address meanwhile.
    if (!this.isExclusive) this.dest16 = addresses.byAddress64(this.request.to.dest64)?.address16 ?? this.dest16;
    this.retries++;
    this.attempt();
  };
}
