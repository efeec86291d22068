import type { Clock } from '../time/clock';
import { mix, normalOf, uniformOf } from '../time/random';
import { UNCONFIRMED } from '../unconfirmed';
import { fromDb, linkQuality, SENSITIVITY_ABOVE_NOISE_DB, successRate, US_PER_BYTE } from './error-rate';
import type { Links } from './links';
import type { Station } from './station';
import type { Signal } from './transceiver';

/** The preamble, the start delimiter and the length. */
const PHY_HEADER_BYTES = 6;
/** No frame is damaged by noise that is this far below it. */
const ERROR_FREE_SNR_DB = 7;
/** A normal value that is made from 32 bits is never beyond this. */
const DEEPEST_FADE_SIGMAS = 6.7;

export interface Transmission {
  readonly sender: Station;
  /** The sender's index. */
  readonly from: number;
  readonly channel: number;
  readonly startUs: number;
  readonly endUs: number;
  /** Others nearby on the same channel that share some of its time. Each takes three numbers: from, start and end. */
  overlaps: number[] | undefined;
}

export const durationUs = ({ startUs, endUs }: Transmission): number => endUs - startUs;

export type AirLoss = 'weak-signal' | 'link-cut' | 'collision' | 'jammed' | 'not-listening';

export interface Reception extends Signal {
  /** Null if the frame arrived. */
  loss: AirLoss | null;
}

export interface Jammer {
  /** Null for all channels. */
  channel: number | null;
  /** The same at every receiver. */
  levelDbm: number;
  untilUs: number;
}

/** The shared air. It knows who is sending, what a channel check finds, and whether a frame survives. */
export class Medium {
  readonly jammers = new Set<Jammer>();
  /** By channel. */
  private readonly recent: (Transmission[] | undefined)[] = [];
  /** Working space for the overlaps that reach one receiver: the power in mW, the start and the end of each. */
  private readonly audible: number[] = [];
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
    const { links } = this;
    const { index: from, channel } = sender;
    const recent = (this.recent[channel] ??= []);
    const startUs = this.clock.nowUs + delayUs;
    const endUs = startUs + (PHY_HEADER_BYTES + macBytes) * US_PER_BYTE;
    const transmission: Transmission = { sender, from, channel, startUs, endUs, overlaps: undefined };
    const forgottenUs = this.clock.nowUs - UNCONFIRMED.channelCheckUs;
    let kept = 0;
    for (const other of recent) {
      if (other.endUs < forgottenUs) continue;
      recent[kept++] = other;
      if (other.endUs <= startUs || other.startUs >= endUs) continue;
      if (!links.areWithin(from, other.from, 2 * links.reachM)) continue;
      (transmission.overlaps ??= []).push(other.from, other.startUs, other.endUs);
      (other.overlaps ??= []).push(from, startUs, endUs);
    }
    recent[kept++] = transmission;
    while (recent.length > kept) recent.pop();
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
    for (const other of (this.recent[channel] ??= [])) {
      if (other.endUs <= nowUs - UNCONFIRMED.channelCheckUs) continue;
      if (other.sender === station) return Infinity;
      if (other.startUs < nowUs && this.canReach(other.from, station.index))
        totalMw += fromDb(this.links.meanRssiAt(other.from, station.index));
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
    if (!receiver.isTunedTo(transmission.channel)) return { loss: 'not-listening', rssiDbm: -Infinity, lqi: 0 };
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
    return { loss, rssiDbm, lqi: loss ? 0 : linkQuality(rssiDbm - this.links.noisesDbm[index]!) };
  }

  /** Whether a frame arrives, where nobody asks for its strength. Over a strong, clear link this needs no draw. */
  arrives(transmission: Transmission, receiver: Station, serial: number): boolean {
    const isClear = !transmission.overlaps && this.jammers.size === 0 && receiver.isTunedTo(transmission.channel);
    const snrDb = this.links.meanRssiDbm(transmission.sender, receiver) - receiver.noiseDbm;
    return (isClear && snrDb >= this.certainSnrDb) || this.receive(transmission, receiver, serial).loss === null;
  }

  /** One draw is held against each cause in turn, so the loss is put down to the mildest that explains it. */
  private lossOf(transmission: Transmission, index: number, rssiDbm: number, draw: number): AirLoss | null {
    if (rssiDbm === -Infinity) return 'link-cut';
    const bytes = durationUs(transmission) / US_PER_BYTE;
    const noiseDbm = this.links.noisesDbm[index]!;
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
    const { links, audible } = this;
    const sensitivityDbm = links.noisesDbm[index]! + SENSITIVITY_ABOVE_NOISE_DB;
    let used = 0;
    for (let i = 0; i < overlaps.length; i += 3) {
      const from = overlaps[i]!;
      if (from === index) return 0;
      if (!this.canReach(from, index)) continue;
      const levelDbm = links.meanRssiAt(from, index);
      // A receiver stays with the first frame that it locks on to.
      if (overlaps[i + 1]! < wanted.startUs && levelDbm >= sensitivityDbm) return 0;
      audible[used++] = fromDb(levelDbm);
      audible[used++] = overlaps[i + 1]!;
      audible[used++] = overlaps[i + 2]!;
    }
    let survival = 1;
    for (let sinceUs = wanted.startUs, untilUs; sinceUs < wanted.endUs; sinceUs = untilUs) {
      let totalMw = quietMw;
      untilUs = wanted.endUs;
      for (let i = 0; i < used; i += 3) {
        const startUs = audible[i + 1]!;
        const endUs = audible[i + 2]!;
        if (endUs <= sinceUs) continue;
        untilUs = Math.min(untilUs, startUs > sinceUs ? startUs : endUs);
        if (startUs <= sinceUs) totalMw += audible[i]!;
      }
      survival *= successRate(signalMw / totalMw, (untilUs - sinceUs) / US_PER_BYTE);
    }
    return survival;
  }

  private canReach(from: number, to: number): boolean {
    return this.links.areWithin(from, to, this.links.reachM);
  }
}
