import { DeliveryStatus } from 'xbee-link';
import { US_PER_MS, type Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { Broadcast } from './broadcast';
import { broadcastAddressOf, type SendReport, type SendRequest } from './message';
import type { NetworkNode } from './node';
import type { Sending } from './sending';
import { Unicast } from './unicast';

const IN_ORDER_WAIT_US = UNCONFIRMED.inOrderWaitMs * US_PER_MS;

/** The messages that a node has in progress. Those to one destination go in turn, unless one is taking long. */
export class Outbox {
  private readonly open: Sending[] = [];
  private nextTurn: Timer | undefined;

  constructor(private readonly node: NetworkNode) {}

  get isBusy(): boolean {
    return this.open.length > 0;
  }

  get isFull(): boolean {
    return this.open.length >= UNCONFIRMED.openTransmissions;
  }

  send(request: SendRequest, onReport?: (report: SendReport) => void): void {
    const Kind = broadcastAddressOf(request) ? Broadcast : Unicast;
    const sending = new Kind(this.node, request, (over, report) => {
      this.open.splice(this.open.indexOf(over), 1);
      if (!report) return;
      onReport?.(report);
      this.startDue();
      this.node.application.outboxHasRoom();
    });
    if (this.open.push(sending) > UNCONFIRMED.openReplies) sending.fail(DeliveryStatus.OutOfBuffers, 'out-of-buffers');
    else this.startDue();
  }

  /** The node has lost its network. */
  failAll(): void {
    for (const sending of [...this.open]) sending.fail(DeliveryStatus.NotJoined, sending.journey.loss ?? 'not-joined');
  }

  /** The node has lost power. */
  abortAll(): void {
    this.nextTurn?.cancel();
    for (const sending of [...this.open]) sending.abort();
  }

  private readonly startDue = (): void => {
    const { clock } = this.node.network;
    this.nextTurn?.cancel();
    let nextTurnUs = Infinity;
    for (const sending of this.open) {
      if (sending.startedUs !== undefined) continue;
      const turnUs = this.turnUs(sending);
      if (turnUs <= clock.nowUs) {
        sending.startedUs = clock.nowUs;
        // It may end at once and change the list, so look again from the top.
        sending.start();
        return this.startDue();
      }
      nextTurnUs = Math.min(nextTurnUs, turnUs);
    }
    if (nextTurnUs < Infinity) this.nextTurn = clock.at(nextTurnUs, this.startDue);
  };

  private turnUs(sending: Sending): number {
    let turnUs = 0;
    for (const earlier of this.open) {
      if (earlier === sending) break;
      if (earlier.request.dest64 !== sending.request.dest64) continue;
      if (earlier.startedUs === undefined || earlier.isExclusive) return Infinity;
      turnUs = Math.max(turnUs, earlier.startedUs + IN_ORDER_WAIT_US);
    }
    return turnUs;
  }
}
