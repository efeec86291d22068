import { US_PER_MS, type Clock, type Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import type { LossReason } from './loss';
import type { UnicastFrame } from './mac';
import type { NetworkNode } from './node';

// ZB manual, pages 49 and 90 to 91.
const SHORTEST_HOLD_MS = 1200;
const LONGEST_HOLD_MS = 30_000;
const SHORTEST_CHILD_TIMEOUT_MS = 5000;
const POLLS_BEFORE_PARENT_IS_LOST = 3;

const POLL_BYTES = UNCONFIRMED.macOverheadBytes + 1;

export function childTimeoutUs({ settings }: NetworkNode): number {
  return Math.max(SHORTEST_CHILD_TIMEOUT_MS, 3 * settings.sleepPeriodMs * settings.sleepMultiplier) * US_PER_MS;
}

interface HeldFrame {
  parent: NetworkNode;
  frame: UnicastFrame;
  isBroadcast: boolean;
  untilUs: number;
  expiry?: Timer;
}

/**
 * An end device's polls, and the frames that its parent holds for it. Only a poll that collects something goes on
 * the air; what the idle ones would find out is worked out when the network changes.
 */
export class Polling {
  private held: HeldFrame[] = [];
  private readonly clock: Clock;
  private nextPoll: Timer | undefined;
  private parentWatch: Timer | undefined;
  private isCollecting = false;
  private fastUntilUs = 0;
  /** When it last woke, or fell silent. */
  private sinceUs = 0;
  private missedWakes = 0;

  constructor(private readonly child: NetworkNode) {
    this.clock = child.network.clock;
  }

  get isBusy(): boolean {
    return this.isCollecting || this.nextPoll !== undefined;
  }

  /** Whether the parent has given up on a child that has been silent too long. */
  get isTimedOut(): boolean {
    const { station, parent } = this.child;
    return !station.listening && parent !== undefined && this.clock.nowUs - this.sinceUs > childTimeoutUs(parent);
  }

  hold(parent: NetworkNode, frame: UnicastFrame, isBroadcast: boolean): void {
    if (this.child.parent !== parent || this.isTimedOut) return frame.finished('not-listening');
    // A parent keeps only the latest broadcast.
    if (isBroadcast) this.discard('not-collected', (held) => held.isBroadcast);
    if (this.held.length >= UNCONFIRMED.heldPerChild) return frame.finished('out-of-buffers');
    const holdMs = Math.min(LONGEST_HOLD_MS, Math.max(SHORTEST_HOLD_MS, 1.2 * parent.settings.sleepPeriodMs));
    const untilUs = this.clock.nowUs + (isBroadcast ? LONGEST_HOLD_MS : holdMs) * US_PER_MS;
    this.held.push(this.withExpiry({ parent, frame, isBroadcast, untilUs }));
    this.schedulePoll();
  }

  discard(loss: LossReason, matches: (held: HeldFrame) => boolean = () => true): void {
    const discarded = this.held.filter(matches);
    this.held = this.held.filter((held) => !matches(held));
    for (const { expiry, frame } of discarded) {
      expiry?.cancel();
      frame.finished(loss);
    }
  }

  expectTraffic(): void {
    this.fastUntilUs = this.clock.nowUs + UNCONFIRMED.fastPollWindowMs * US_PER_MS;
  }

  /** The child has woken, or come back on the network. */
  start(): void {
    this.sinceUs = this.clock.nowUs;
    this.missedWakes = this.canReachParent() ? 0 : this.missedWakes + 1;
    if (this.missedWakes >= POLLS_BEFORE_PARENT_IS_LOST) return this.child.membership.loseParent();
    if (this.missedWakes > 0) this.watchParent();
    this.schedulePoll();
  }

  /** The child has fallen asleep, or off the network. */
  stop(): void {
    this.sinceUs = this.clock.nowUs;
    this.nextPoll?.cancel();
    this.parentWatch?.cancel();
    this.nextPoll = this.parentWatch = undefined;
  }

  /** Gives up the parent if the next three polls would go unanswered. */
  watchParent(): void {
    if (this.parentWatch || !this.child.station.listening || this.canReachParent()) return;
    this.parentWatch = this.clock.after(POLLS_BEFORE_PARENT_IS_LOST * this.child.settings.pollMs * US_PER_MS, () => {
      this.parentWatch = undefined;
      if (!this.canReachParent()) this.child.membership.loseParent();
    });
  }

  canReachParent(): boolean {
    const { parent, station, membership, network } = this.child;
    return (
      parent?.pan !== undefined &&
      parent.pan === membership.home &&
      network.links.cost(station, parent.station) < Infinity
    );
  }

  private withExpiry(entry: HeldFrame): HeldFrame {
    entry.expiry = this.clock.at(entry.untilUs, () =>
      this.discard(this.child.pan ? 'not-collected' : 'not-listening', (held) => held === entry),
    );
    return entry;
  }

  private schedulePoll(): void {
    if (this.isBusy || this.held.length === 0 || !this.child.station.listening) return;
    const { nowUs } = this.clock;
    const periodUs = this.child.settings.pollMs * US_PER_MS;
    // It polls on waking, and every period from then on.
    const regularUs = (periodUs - ((nowUs - this.sinceUs) % periodUs)) % periodUs;
    const waitUs = nowUs < this.fastUntilUs ? UNCONFIRMED.fastPollMs * US_PER_MS : regularUs;
    this.nextPoll = this.clock.after(waitUs, this.poll);
  }

  private readonly poll = (): void => {
    this.nextPoll = undefined;
    const parent = this.held[0]?.parent;
    if (!parent) return;
    let collected: HeldFrame | undefined;
    this.isCollecting = true;
    this.child.mac.send({
      to: parent,
      bytes: POLL_BYTES,
      preparationUs: 0,
      received: () => {
        collected = this.held.shift();
        if (collected) this.handOver(collected);
      },
      finished: () => {
        if (!collected) this.endCollection();
      },
    });
  };

  private handOver(entry: HeldFrame): void {
    const { parent, frame } = entry;
    let wasReceived = false;
    entry.expiry?.cancel();
    parent.mac.send({
      to: frame.to,
      bytes: frame.bytes,
      preparationUs: frame.preparationUs,
      received: (rssiDbm, sends) => {
        wasReceived = true;
        this.expectTraffic();
        frame.received(rssiDbm, sends);
      },
      finished: (loss, sends) => {
        // A frame that did not get through stays with the parent for the next poll.
        const isKept =
          !wasReceived && loss !== 'interrupted' && this.child.parent === parent && this.clock.nowUs < entry.untilUs;
        if (isKept) this.held.unshift(this.withExpiry(entry));
        else frame.finished(loss, sends);
        this.endCollection();
      },
    });
  }

  private endCollection(): void {
    this.isCollecting = false;
    this.schedulePoll();
  }
}
