import { Address, DeliveryStatus, ReceiveOption, TransmitOption } from 'xbee-link';
import type { Transmission } from '../air/medium';
import { US_PER_MS } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { forward, preparationUs } from './forwarding';
import type { LossReason } from './loss';
import { broadcastAddressOf, TO_ALL_16 } from './message';
import type { NetworkNode } from './node';
import { overheadBytes, payloadLimitBytes } from './packet-size';
import type { Pan } from './pan';
import { Sending } from './sending';

// ZB manual, page 53.
const SENDS_PER_ROUTER = 3;
const REPEAT_MS = 500;

/** A flood: every router that hears the message for the first time passes it on. */
export class Broadcast extends Sending {
  private pan!: Pan;
  private unreached = new Set<NetworkNode>();
  private bytes = 0;

  start(): void {
    const { origin, request, journey } = this;
    const envelope = { networkSecurity: origin.settings.secured, broadcast: true };
    if (!origin.pan) return this.fail(DeliveryStatus.NotJoined, 'not-joined');
    if (request.options & TransmitOption.Encrypted) {
      return this.fail(DeliveryStatus.EncryptedBroadcast, 'bad-encryption-option');
    }
    if (request.message.data.length > payloadLimitBytes(envelope)) {
      return this.fail(DeliveryStatus.PayloadTooLarge, 'too-large');
    }
    const waitUs = origin.broadcastTable.waitForRoomUs();
    if (waitUs > 0) return this.wait(waitUs / US_PER_MS, () => this.start());

    origin.broadcastTable.add();
    journey.attempts = 1;
    journey.loss = 'no-listener';
    if (!request.isHousekeeping && origin.faults.drop.strikes()) {
      journey.loss = 'dropped';
      return this.succeed(Address.Unknown16);
    }
    this.pan = origin.pan;
    this.bytes = overheadBytes(envelope) + request.message.data.length;
    this.unreached = new Set(origin.pan.routers());
    this.unreached.delete(origin);
    const radius = request.radius || origin.settings.hopLimit || 1;
    if (!origin.isEndDevice) return this.spread(origin, radius, 0);

    // An end device hands its broadcast to its parent.
    const parent = origin.parent!;
    const arrived = (rssiDbm: number): void => this.accept(parent, radius, rssiDbm);
    const left = (loss: LossReason | null): void => this.reportFirstSend(loss);
    forward({ journey, route: [origin, parent], bytes: this.bytes, isAck: false, arrived, left });
  }

  /** Broadcasts are not acknowledged: success says only that the message left. */
  private reportFirstSend(loss: LossReason | null): void {
    if (!loss) this.succeed(Address.Unknown16);
    else if (loss === 'channel-busy') this.fail(DeliveryStatus.ChannelBusy, loss);
    else if (loss === 'out-of-buffers') this.fail(DeliveryStatus.OutOfBuffers, loss);
    else this.fail(DeliveryStatus.NoMacAck, loss);
  }

  private accept(router: NetworkNode, radius: number, rssiDbm: number): void {
    if (router.broadcastTable.waitForRoomUs() > 0) {
      this.journey.loss = 'broadcast-table-full';
      router.network.observer.broadcastRefused();
      return;
    }
    router.broadcastTable.add();
    this.unreached.delete(router);
    this.spread(router, radius - 1, router.random.between(0, UNCONFIRMED.broadcastJitterMs));
    this.deliverTo(router, rssiDbm);
  }

  private deliverTo(receiver: NetworkNode, rssiDbm: number): void {
    const options = ReceiveOption.Broadcast | (this.origin.isEndDevice ? ReceiveOption.FromEndDevice : 0);
    if (this.request.message.service?.kind === 'many-to-one') receiver.routes.collector = this.origin;
    receiver.routes.learnAddressOf(this.origin);
    this.journey.deliver(receiver, options, rssiDbm);
  }

  private spread(router: NetworkNode, radius: number, delayMs: number): void {
    if (radius < 1) return;
    this.repeat(router, radius, delayMs, SENDS_PER_ROUTER);
    // An XBee end device never counts as "receiver on when idle", so only a broadcast to all is for it.
    if (broadcastAddressOf(this.request) !== TO_ALL_16) return;
    for (const child of router.membership.children()) {
      if (child === this.origin) continue;
      const arrived = (rssiDbm: number): void => this.deliverTo(child, rssiDbm);
      forward({ journey: this.journey, route: [router, child], bytes: this.bytes, isAck: false, arrived }, 0, true);
    }
  }

  private repeat(router: NetworkNode, radius: number, delayMs: number, sendsLeft: number): void {
    const finished = (loss: LossReason | null): void => {
      if (router === this.origin) this.reportFirstSend(loss);
      if (sendsLeft > 1 && loss !== 'interrupted') {
        const jitterMs = router.random.between(0, UNCONFIRMED.broadcastJitterMs);
        this.repeat(router, radius, REPEAT_MS - jitterMs, sendsLeft - 1);
      }
      this.journey.release();
    };
    this.journey.hold();
    router.network.clock.after(delayMs * US_PER_MS, () => {
      if (router.pan !== this.pan) return finished('interrupted');
      const sent = (transmission: Transmission): void => this.reach(router, transmission, radius);
      router.mac.send({ to: undefined, bytes: this.bytes, preparationUs: preparationUs(router), sent, finished });
    });
  }

  private reach(from: NetworkNode, transmission: Transmission, radius: number): void {
    for (const to of this.unreached) {
      if (to.pan !== this.pan) continue;
      const { loss, rssiDbm } = from.network.medium.receive(transmission, to.station);
      if (loss) {
        this.journey.loss = loss;
        continue;
      }
      this.journey.logHop({ from, to, isAck: false, loss: null, rssiDbm, sends: 1 });
      this.accept(to, radius, rssiDbm);
    }
  }
}
