import { shortAddressee } from '../air/transceiver';
import { Alarm, US_PER_MS } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import type { MacResult } from './channel-access';
import { MacCommandId } from './commands';
import type { Mac } from './mac';

/** ZB manual, page 49. */
const POLLS_BEFORE_PARENT_IS_LOST = 3;
/** The shortest time after which a parent drops a silent child. Slower polls cannot be taken for a steady stream. */
const LONGEST_SUSPENDED_PERIOD_US = 5000 * US_PER_MS;

export interface PollPlan {
  readonly parent16: number;
  periodUs(): number;
  parentLost(): void;
}

/** An end device's polls of its parent: one on waking, one every period, and more while traffic is expected. */
export class Poller {
  private state: 'asleep' | 'waiting' | 'suspended' | 'polling' | 'collecting' = 'asleep';
  /** Ends the wait for the next poll, or for the frame that the last one announced. */
  private readonly alarm: Alarm;
  private wokeUs = 0;
  private trafficUs = -Infinity;
  private missedPolls = 0;

  constructor(
    private readonly mac: Mac,
    private readonly plan: PollPlan,
  ) {
    this.alarm = new Alarm(mac.clock, () => (this.state === 'collecting' ? this.waitForNextPoll() : this.poll()));
  }

  /** Whether going to sleep now would cut an exchange short. */
  get isBusy(): boolean {
    return this.state === 'polling' || this.state === 'collecting';
  }

  /** `awakeForUs` is for a node that was running before the simulation began. */
  wake(awakeForUs = 0): void {
    if (this.state !== 'asleep') return;
    this.wokeUs = this.mac.clock.nowUs - awakeForUs;
    this.mac.onUnicast = this.collected;
    if (awakeForUs === 0) this.poll();
    else if (!this.trySuspending()) this.waitForNextPoll();
  }

  sleep(): void {
    this.alarm.cancel();
    this.mac.onUnicast = undefined;
    this.mac.radio.endSuspendedPolls();
    this.state = 'asleep';
  }

  /** It has just sent or received, so an answer may follow. ZB manual, page 90. */
  expectTraffic(): void {
    this.trafficUs = this.mac.clock.nowUs;
    if (this.state === 'waiting') this.waitForNextPoll();
  }

  private poll(): void {
    if (this.trySuspending()) {
      this.missedPolls = 0;
      return;
    }
    this.state = 'polling';
    this.mac.sendCommand({ id: MacCommandId.DataRequest }, { dest: this.plan.parent16 }, this.polled);
  }

  private trySuspending(): boolean {
    const { mac, plan } = this;
    if (!mac.radio.suspendPolls(shortAddressee(mac.panId, plan.parent16), this.resume)) return false;
    this.state = 'suspended';
    if (plan.periodUs() >= LONGEST_SUSPENDED_PERIOD_US) this.resume();
    return true;
  }

  private readonly resume = (): void => {
    this.mac.radio.endSuspendedPolls();
    this.waitForNextPoll();
  };

  private readonly polled = (result: MacResult, isPending: boolean): void => {
    if (this.state !== 'polling') return;
    if (result === 'sent') this.missedPolls = 0;
    // After a failure it goes back to its period, so that one burst of traffic does not cost it three polls.
    else this.trafficUs = -Infinity;
    if (result === 'no-ack' && ++this.missedPolls >= POLLS_BEFORE_PARENT_IS_LOST) {
      this.sleep();
      return this.plan.parentLost();
    }
    if (!isPending) return this.waitForNextPoll();
    this.state = 'collecting';
    this.alarm.setAfter(UNCONFIRMED.collectWaitMs * US_PER_MS);
  };

  private readonly collected = (isMorePending: boolean): void => {
    this.trafficUs = this.mac.clock.nowUs;
    if (this.state !== 'collecting') return;
    this.alarm.cancel();
    if (isMorePending) this.poll();
    else if (!this.trySuspending()) this.waitForNextPoll();
  };

  private waitForNextPoll(): void {
    const { clock } = this.mac;
    const untilNextUs = (sinceUs: number, periodUs: number): number => periodUs - ((clock.nowUs - sinceUs) % periodUs);
    const isExpecting = clock.nowUs < this.trafficUs + UNCONFIRMED.fastPollWindowMs * US_PER_MS;
    const waitUs = isExpecting
      ? untilNextUs(this.trafficUs, UNCONFIRMED.fastPollMs * US_PER_MS)
      : untilNextUs(this.wokeUs, this.plan.periodUs());
    this.state = 'waiting';
    this.alarm.setAfter(waitUs);
  }
}
