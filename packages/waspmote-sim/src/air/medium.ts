import type { Clock } from '../time/clock';
import { mix, normalOf, uniformOf } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import { fromDb, SENSITIVITY_ABOVE_NOISE_DB, successRate, US_PER_BYTE } from './error-rate';
import type { Links } from './links';
import type { Station } from './station';

/** The preamble, the start delimiter and the length. */
const PHY_HEADER_BYTES = 6;
/** No frame is damaged by noise that is this far below it. */
const ERROR_FREE_SNR_DB = 7;
/** A normal value that is made from 32 bits is never beyond this. */
const DEEPEST_FADE_SIGMAS = 6.7;

interface Burst {
  readonly sender: Station;
  readonly startUs: number;
  readonly endUs: number;
}

export interface Transmission extends Burst {
  readonly channel: number;
  /** Others nearby on the same channel that share some of its time. */
  overlaps: Burst[] | undefined;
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

/** A copy without its own overlaps, or a busy channel would chain every transmission together in memory. */
const burstOf = ({ sender, startUs, endUs }: Burst): Burst => ({ sender, startUs, endUs });

/** The shared air. It knows who is sending, what a channel check finds, and whether a frame survives. */
export class Medium {
  readonly jammers = new Set<Jammer>();
  private readonly recent: Transmission[] = [];
  /** Working space for the power of each overlap at one receiver. */
  private readonly powersMw: number[] = [];
  /** No fade takes a signal this strong down to where bits go wrong. */
  private readonly certainSnrDb: number;

  constructor(
    private readonly clock: Clock,
    readonly links: Links,
  ) {
    const mostFadingDb = Math.max(...links.model.segments.map(({ fadingDb }) => fadingDb));
    this.certainSnrDb = ERROR_FREE_SNR_DB + DEEPEST_FADE_SIGMAS * mostFadingDb;
  }

  /** Occupies the air with a MAC frame of this size, starting `delayUs` from now. */
  transmit(sender: Station, macBytes: number, delayUs: number): Transmission {
    const { recent } = this;
    const startUs = this.clock.nowUs + delayUs;
    const endUs = startUs + (PHY_HEADER_BYTES + macBytes) * US_PER_BYTE;
    const transmission: Transmission = { sender, startUs, endUs, channel: sender.channel, overlaps: undefined };
    let kept = 0;
    for (const other of recent) {
      if (other.endUs < this.clock.nowUs - UNCONFIRMED.channelCheckUs) continue;
      recent[kept++] = other;
      if (other.channel !== sender.channel || other.endUs <= startUs || other.startUs >= endUs) continue;
      if (!this.links.areWithin(sender.index, other.sender.index, 2 * this.links.reachM)) continue;
      (transmission.overlaps ??= []).push(burstOf(other));
      (other.overlaps ??= []).push(burstOf(transmission));
    }
    while (recent.length > kept) recent.pop();
    recent.push(transmission);
    sender.sendingUs += endUs - startUs;
    return transmission;
  }

  /** The result of a channel check that ends now. */
  isBusy(station: Station, thresholdDbm: number = UNCONFIRMED.channelBusyDbm): boolean {
    const energyMw = this.energyMw(station, station.channel);
    return energyMw > 0 && energyMw >= fromDb(thresholdDbm);
  }

  /** What a station hears on a channel now, without the noise. It is Infinity while the station itself sends. */
  energyMw(station: Station, channel: number): number {
    const { nowUs } = this.clock;
    let totalMw = this.jammingMw(channel);
    for (const other of this.recent) {
      if (other.channel !== channel || other.endUs <= nowUs - UNCONFIRMED.channelCheckUs) continue;
      if (other.sender === station) return Infinity;
      if (other.startUs < nowUs) totalMw += fromDb(this.interferenceDbm(other.sender, station.index));
    }
    return totalMw;
  }

  jammingMw(channel: number): number {
    if (this.jammers.size === 0) return 0;
    let totalMw = 0;
    for (const jammer of this.jammers) if ((jammer.channel ?? channel) === channel) totalMw += fromDb(jammer.levelDbm);
    return totalMw;
  }

  /**
   * Decides, once a transmission has ended, whether `receiver` got it. Its fading and its bit errors depend only on
   * the two stations and on `serial`, which numbers the frames of their link, so each link has a stream of its own.
   */
  receive(transmission: Transmission, receiver: Station, serial: number): Reception {
    const { sender } = transmission;
    if (!receiver.isTunedTo(transmission.channel)) return { loss: 'not-listening', rssiDbm: -Infinity };
    const { links } = this;
    return this.receiveAt(
      transmission,
      receiver.index,
      serial,
      links.meanRssiDbm(sender, receiver),
      links.fadingDb(sender, receiver),
    );
  }

  /** The same for the station at `index`, which is tuned in, over a link whose mean RSSI and fading are known. */
  receiveAt(transmission: Transmission, index: number, serial: number, meanDbm: number, fadingDb: number): Reception {
    const key = mix(mix(transmission.sender.key, this.links.keys[index]!), serial);
    const rssiDbm = meanDbm + (fadingDb === 0 ? 0 : fadingDb * normalOf(key));
    const loss = this.lossOf(transmission, index, rssiDbm, uniformOf(key, 2));
    if (loss === null) this.links.stationAt(index).receivingUs += transmission.endUs - transmission.startUs;
    return { loss, rssiDbm };
  }

  /** Whether a frame arrives, where nobody asks for its strength. Over a strong, clear link this needs no draw. */
  arrives(transmission: Transmission, receiver: Station, serial: number): boolean {
    const { sender, startUs, endUs } = transmission;
    const isClear = !transmission.overlaps && this.jammers.size === 0;
    const isTuned = receiver.isTunedTo(transmission.channel);
    const snrDb = this.links.meanRssiDbm(sender, receiver) - receiver.noiseDbm;
    if (!isClear || !isTuned || snrDb < this.certainSnrDb)
      return this.receive(transmission, receiver, serial).loss === null;
    receiver.receivingUs += endUs - startUs;
    return true;
  }

  /** One draw is held against each cause in turn, so the loss is put down to the mildest that explains it. */
  private lossOf(transmission: Transmission, index: number, rssiDbm: number, draw: number): AirLoss | null {
    if (rssiDbm === -Infinity) return 'link-cut';
    const bytes = (transmission.endUs - transmission.startUs) / US_PER_BYTE;
    const noiseDbm = this.links.sensitivitiesDbm[index]! - SENSITIVITY_ABOVE_NOISE_DB;
    const snrDb = rssiDbm - noiseDbm;
    if (snrDb < ERROR_FREE_SNR_DB && draw >= successRate(fromDb(snrDb), bytes)) return 'weak-signal';
    const jammingMw = this.jammingMw(transmission.channel);
    if (jammingMw === 0 && !transmission.overlaps) return null;

    const signalMw = fromDb(rssiDbm);
    const backgroundMw = fromDb(noiseDbm) + jammingMw;
    if (jammingMw > 0 && draw >= successRate(signalMw / backgroundMw, bytes)) return 'jammed';
    return draw >= this.survivalAmongOverlaps(transmission, index, signalMw, backgroundMw) ? 'collision' : null;
  }

  /** The frame has to get through each stretch of time in which the same others are sending. */
  private survivalAmongOverlaps(wanted: Transmission, index: number, signalMw: number, quietMw: number): number {
    const { overlaps } = wanted;
    if (!overlaps) return 1;
    const { links, powersMw } = this;
    for (let i = 0; i < overlaps.length; i++) {
      const { sender, startUs } = overlaps[i]!;
      if (sender === links.stationAt(index)) return 0;
      const levelDbm = this.interferenceDbm(sender, index);
      // A receiver stays with the first frame that it locks on to.
      if (startUs < wanted.startUs && levelDbm >= links.sensitivitiesDbm[index]!) return 0;
      powersMw[i] = fromDb(levelDbm);
    }
    let survival = 1;
    for (let sinceUs = wanted.startUs, untilUs; sinceUs < wanted.endUs; sinceUs = untilUs) {
      let totalMw = quietMw;
      untilUs = wanted.endUs;
      for (let i = 0; i < overlaps.length; i++) {
        const { startUs, endUs } = overlaps[i]!;
        if (endUs <= sinceUs || powersMw[i] === 0) continue;
        untilUs = Math.min(untilUs, startUs > sinceUs ? startUs : endUs);
        if (startUs <= sinceUs) totalMw += powersMw[i]!;
      }
      survival *= successRate(signalMw / totalMw, (untilUs - sinceUs) / US_PER_BYTE);
    }
    return survival;
  }

  private interferenceDbm(sender: Station, index: number): number {
    const isInReach = this.links.areWithin(sender.index, index, this.links.reachM);
    return isInReach ? this.links.meanRssiAt(sender, index) : -Infinity;
  }
}
