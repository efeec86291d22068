import type { Clock } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { fromDb, successRate, US_PER_BYTE } from './error-rate';
import type { Links } from './links';
import type { Station } from './station';

interface Burst {
  readonly sender: Station;
  readonly startUs: number;
  readonly endUs: number;
}

export interface Transmission extends Burst {
  readonly channel: number;
  /** Others on the same channel that share some of its time. */
  readonly overlaps: Burst[];
}

export type AirLoss = 'weak-signal' | 'link-cut' | 'collision' | 'jammed' | 'not-listening';

export interface Reception {
  /** Null if the frame arrived. */
  loss: AirLoss | null;
  rssiDbm: number;
}

export interface Jammer {
  /** Null for all channels. */
  channel: number | null;
  /** The same at every receiver. */
  levelDbm: number;
  untilUs: number;
}

/** The shared air: who is sending, what a channel check finds, and whether a frame survives. */
export class Medium {
  readonly jammers = new Set<Jammer>();
  private readonly recent: Transmission[] = [];

  constructor(
    private readonly clock: Clock,
    readonly links: Links,
  ) {}

  /** Puts a MAC frame on the air, starting `delayUs` from now. */
  transmit(sender: Station, macBytes: number, delayUs: number): Transmission {
    const startUs = this.clock.nowUs + delayUs;
    const endUs = startUs + (UNCONFIRMED.phyOverheadBytes + macBytes) * US_PER_BYTE;
    const transmission: Transmission = { sender, channel: sender.channel, startUs, endUs, overlaps: [] };
    let kept = 0;
    for (const other of this.recent) {
      if (other.endUs < this.clock.nowUs - UNCONFIRMED.channelCheckUs) continue;
      this.recent[kept++] = other;
      if (other.channel !== sender.channel || other.endUs <= startUs || other.startUs >= endUs) continue;
      // A copy without its own overlaps, or a busy channel would chain every transmission together in memory.
      transmission.overlaps.push({ sender: other.sender, startUs: other.startUs, endUs: other.endUs });
      other.overlaps.push({ sender, startUs, endUs });
    }
    this.recent[kept++] = transmission;
    if (kept < this.recent.length) this.recent.length = kept;
    sender.sendingUs += endUs - startUs;
    return transmission;
  }

  /** The result of a channel check that ends now. */
  isBusy(station: Station): boolean {
    const { nowUs } = this.clock;
    let energyMw = this.jammingMw(station.channel);
    for (const { sender, channel, startUs, endUs } of this.recent) {
      if (channel !== station.channel || endUs <= nowUs - UNCONFIRMED.channelCheckUs) continue;
      if (sender === station) return true;
      if (startUs < nowUs) energyMw += fromDb(this.links.meanRssiDbm(sender, station));
    }
    return energyMw > 0 && energyMw >= fromDb(UNCONFIRMED.channelBusyDbm);
  }

  jammingMw(channel: number): number {
    if (this.jammers.size === 0) return 0;
    let totalMw = 0;
    for (const jammer of this.jammers) if ((jammer.channel ?? channel) === channel) totalMw += fromDb(jammer.levelDbm);
    return totalMw;
  }

  /** Decides, once a transmission has ended, whether `receiver` got it. */
  receive(transmission: Transmission, receiver: Station): Reception {
    const { sender } = transmission;
    const fadingDb = this.links.fadingDb(sender, receiver);
    const fadeDb = fadingDb === 0 ? 0 : fadingDb * receiver.random.normal();
    const rssiDbm = this.links.meanRssiDbm(sender, receiver) + fadeDb;
    const loss = this.lossOf(transmission, receiver, rssiDbm);
    if (loss === null) receiver.receivingUs += transmission.endUs - transmission.startUs;
    return { loss, rssiDbm };
  }

  private lossOf(transmission: Transmission, receiver: Station, rssiDbm: number): AirLoss | null {
    if (!receiver.listening || receiver.channel !== transmission.channel) return 'not-listening';
    if (rssiDbm === -Infinity) return 'link-cut';

    // One draw is held against each cause in turn, so the loss is put down to the mildest that explains it.
    const draw = receiver.random.uniform();
    const bytes = (transmission.endUs - transmission.startUs) / US_PER_BYTE;
    if (draw >= successRate(fromDb(rssiDbm - receiver.noiseDbm), bytes)) return 'weak-signal';
    const jammingMw = this.jammingMw(transmission.channel);
    if (jammingMw === 0 && transmission.overlaps.length === 0) return null;

    const signalMw = fromDb(rssiDbm);
    const backgroundMw = fromDb(receiver.noiseDbm) + jammingMw;
    if (draw >= successRate(signalMw / backgroundMw, bytes)) return 'jammed';
    return draw >= this.survivalAmongOverlaps(transmission, receiver, signalMw, backgroundMw) ? 'collision' : null;
  }

  private survivalAmongOverlaps(wanted: Transmission, receiver: Station, signalMw: number, quietMw: number): number {
    const changes: { timeUs: number; powerMw: number }[] = [{ timeUs: wanted.endUs, powerMw: 0 }];
    for (const { sender, startUs, endUs } of wanted.overlaps) {
      if (sender === receiver) return 0;
      const levelDbm = this.links.meanRssiDbm(sender, receiver);
      // A receiver stays with the first frame that it locks on to.
      if (startUs < wanted.startUs && levelDbm >= receiver.sensitivityDbm) return 0;
      const powerMw = fromDb(levelDbm);
      changes.push({ timeUs: Math.max(startUs, wanted.startUs), powerMw });
      if (endUs < wanted.endUs) changes.push({ timeUs: endUs, powerMw: -powerMw });
    }
    let [survival, sinceUs, totalMw] = [1, wanted.startUs, quietMw];
    for (const { timeUs, powerMw } of changes.sort((a, b) => a.timeUs - b.timeUs)) {
      survival *= successRate(signalMw / totalMw, (timeUs - sinceUs) / US_PER_BYTE);
      sinceUs = timeUs;
      totalMw += powerMw;
    }
    return survival;
  }
}
