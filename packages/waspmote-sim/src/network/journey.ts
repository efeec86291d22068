import type { LossReason } from './loss';
import type { Delivery, SendRequest } from './message';
import type { NetworkNode } from './node';

export interface Hop {
  from: NetworkNode;
  to: NetworkNode;
  isAck: boolean;
  loss: LossReason | null;
  rssiDbm: number | null;
  sends: number;
}

/** A broadcast through a large network would otherwise log a hop for every node. */
const MOST_LOGGED_HOPS = 64;

/** The account of one message. It is closed when the sender has finished and no copy is left anywhere. */
export class Journey {
  readonly id: number;
  readonly startUs: number;
  readonly source16: string;
  readonly hops: Hop[] = [];
  target: NetworkNode | undefined;
  route: readonly NetworkNode[] = [];
  attempts = 0;
  deliveries = 0;
  /** What the receiver's DB showed for the first delivery. */
  rssiDbm: number | null = null;
  loss: LossReason | null = null;
  deliveryStatus: number | null = null;
  private holders = 1;

  constructor(
    readonly origin: NetworkNode,
    readonly request: SendRequest,
  ) {
    this.id = ++origin.network.packetsStarted;
    this.startUs = origin.network.clock.nowUs;
    this.source16 = origin.address16;
    origin.counters.sent++;
  }

  hold(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders > 0) return;
    this.origin.counters[this.deliveries > 0 ? 'delivered' : 'lost']++;
    this.origin.network.observer.packetEnded(this);
  }

  logHop(hop: Hop): void {
    if (!hop.isAck && hop.loss) this.loss = hop.loss;
    if (this.hops.length < MOST_LOGGED_HOPS) this.hops.push(hop);
  }

  /** Hands the message to the application of `receiver`. */
  deliver(receiver: NetworkNode, options: number, rssiDbm: number | null, routeRecord?: string[]): void {
    const { message, sketchPacket } = this.request;
    const source64 = this.origin.address64;
    const delivery: Delivery = { source64, source16: this.source16, message, options, rssiDbm, routeRecord };
    if (!receiver.application.receive(delivery)) {
      this.loss = 'output-buffer-full';
      return;
    }
    receiver.counters.received++;
    if (this.deliveries++ > 0) return;
    this.rssiDbm = rssiDbm === null ? null : receiver.application.reportedRssiDbm(rssiDbm);
    if (sketchPacket && --sketchPacket.partsLeft === 0) this.origin.counters.sketchDelivered++;
  }
}
