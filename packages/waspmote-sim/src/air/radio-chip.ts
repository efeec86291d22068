import { Alarm, type Clock } from '../time/clock';
import { mix } from '../time/random';
import type { LossReason } from '../trace/loss';
import { UNCONFIRMED } from '../unconfirmed';
import { fromDb } from './error-rate';
import type { IdleTraffic } from './idle-traffic';
import { durationUs, type Medium, type Transmission } from './medium';
import type { Span } from './span';
import type { Station } from './station';
import type { Addressee, AirFrame, Signal, Transceiver, TransceiverListener } from './transceiver';

/** A radio takes 12 symbols to turn from receiving to sending. */
const TURNAROUND_US = 192;
const FCS_BYTES = 2;
const NO_CHANNEL = -1;
const FRAME_TYPE_BITS = 0x07;
const NO_RADIOS: readonly RadioChip[] = [];

/** Sees each frame as it is put on the air. `receiver` is the radio that it names, if there is one. */
export type Sniffer = (transmission: Transmission, bytes: Span, receiver: Station | undefined) => void;

/** What the radios of one simulation share. */
export interface SharedAir {
  readonly clock: Clock;
  readonly medium: Medium;
  readonly idle: IdleTraffic;
  /** These are indexed by `Station.index`. */
  readonly radios: (RadioChip | undefined)[];
  /** The channel on which each radio would take a broadcast now. A sender reads this, and not a hundred radios. */
  readonly broadcastChannels: number[];
  /** The radios that answer to each address. */
  readonly byAddressee: Map<Addressee, RadioChip[]>;
  sniffer: Sniffer | undefined;
}

/** An acknowledgement on its way. There can be several, if several radios have one address. */
interface Ack {
  readonly transmission: Transmission;
  readonly bytes: Span;
  readonly serial: number;
  readonly next: Ack | undefined;
}

interface FrameInFlight {
  readonly frame: AirFrame;
  readonly resends: number;
  readonly transmission: Transmission;
  readonly done: (ack: Span | undefined) => void;
  acks: Ack | undefined;
  stage: 'frame' | 'ack' | 'vain-wait';
}

/** A station's transceiver. It hands each frame that it sends to the radios that can hear it. */
export class RadioChip implements Transceiver {
  listener: TransceiverListener | undefined;
  receivingUs = 0;
  sendingUs = 0;
  private shortAddressee: number | undefined;
  private inFlight: FrameInFlight | undefined;
  /** Ends the present stage of the frame in flight. */
  private readonly alarm: Alarm;
  /** The sender of the frame that it was last asked to acknowledge, and that frame's number on their link. */
  private heardFrom: RadioChip | undefined;
  private heardSerial = 0;
  private broadcasts = 0;
  /** For each radio that it has addressed, how many frames of each type it has sent there. */
  private readonly unicasts = new WeakMap<RadioChip, number[]>();

  constructor(
    private readonly shared: SharedAir,
    readonly station: Station,
    private readonly address64: string,
  ) {
    this.alarm = new Alarm(shared.clock, () => this.endStage());
    this.changeAddressee(undefined, address64);
    this.updateBroadcastChannel();
  }

  get channel(): number {
    return this.station.channel;
  }

  get hearsBroadcasts(): boolean {
    return this.station.hearsBroadcasts;
  }

  set hearsBroadcasts(hears: boolean) {
    this.station.hearsBroadcasts = hears;
    this.updateBroadcastChannel();
  }

  get isNetworkAtRest(): boolean {
    return this.shared.idle.isAtRest;
  }

  get sendsIdleTraffic(): boolean {
    return this.shared.idle.isOnAir;
  }

  tune(channel: number): void {
    this.station.channel = channel;
    this.updateBroadcastChannel();
    this.shared.idle.resumePollsTo(this.station);
  }

  listen(isListening: boolean): void {
    this.station.listening = isListening;
    this.updateBroadcastChannel();
    if (!isListening && this.hearsBroadcasts) this.shared.idle.resumePollsTo(this.station);
  }

  setShortAddress(addressee: number | undefined): void {
    if (addressee === this.shortAddressee) return;
    this.changeAddressee(this.shortAddressee, addressee);
    this.shortAddressee = addressee;
    this.shared.idle.resumePollsTo(this.station);
  }

  isChannelBusy(thresholdDbm?: number): boolean {
    return this.shared.medium.isBusy(this.station, thresholdDbm);
  }

  energyDbm(channel: number): number {
    const energyMw = this.shared.medium.energyMw(this.station, channel);
    return 10 * Math.log10(fromDb(this.station.noiseDbm) + (energyMw < Infinity ? energyMw : 0));
  }

  transmit(frame: AirFrame, resends: number, done: (ack: Span | undefined) => void): void {
    const { byAddressee, sniffer } = this.shared;
    const { bytes, addressee } = frame;
    const transmission = this.putOnAir(bytes);
    if (sniffer)
      sniffer(transmission, bytes, addressee === undefined ? undefined : byAddressee.get(addressee)?.[0]?.station);
    this.inFlight = { frame, resends, transmission, done, acks: undefined, stage: 'frame' };
    this.alarm.setAt(transmission.endUs);
  }

  acknowledge(bytes: Span): void {
    const { inFlight, station } = this.heardFrom!;
    const transmission = this.putOnAir(bytes);
    this.shared.sniffer?.(transmission, bytes, station);
    inFlight!.acks = { transmission, bytes, serial: ~this.heardSerial, next: inFlight!.acks };
  }

  abort(): void {
    this.alarm.cancel();
    this.inFlight = undefined;
  }

  reportUnsent({ addressee, tag }: Pick<AirFrame, 'addressee' | 'tag'>, loss: LossReason): void {
    if (addressee === undefined) return tag?.lost(loss);
    tag?.hopFailed(this.station, this.shared.byAddressee.get(addressee)?.[0]?.station ?? addressee, loss, 0);
  }

  noteNetworkChange(): void {
    this.shared.idle.noteChange();
  }

  onNextNetworkChange(action: (() => void) | undefined): void {
    this.shared.idle.onNextNetworkChange(this.station, action);
  }

  suspendPolls(addressee: Addressee, resume: () => void): boolean {
    const { idle, byAddressee } = this.shared;
    const address16 = this.shortAddressee! & 0xffff;
    const [parent, namesake] = byAddressee.get(addressee) ?? NO_RADIOS;
    if (!parent || namesake || !idle.mayLeavePollsOut(this.station, parent.station)) return false;
    if (!parent.listener?.polledSilently(address16)) return false;
    idle.suspendPolls(this.station, { parent: parent.station, address16, resume });
    return true;
  }

  endSuspendedPolls(): void {
    const { idle, radios } = this.shared;
    const polls = idle.suspensionOf(this.station);
    // The parent would have been polled until now.
    if (polls) radios[polls.parent.index]?.listener?.polledSilently(polls.address16);
    idle.endSuspension(this.station);
  }

  hasSuspendedPollsFrom(address16: number): boolean {
    return this.shared.idle.suspendedChild(this.station, address16) !== undefined;
  }

  resumePollsFrom(address16: number): void {
    this.shared.idle.resumePollsOf(this.shared.idle.suspendedChild(this.station, address16));
  }

  remove(): void {
    this.changeAddressee(this.shortAddressee, undefined);
    this.changeAddressee(this.address64, undefined);
  }

  private updateBroadcastChannel(): void {
    const { index, listening, hearsBroadcasts, channel } = this.station;
    this.shared.broadcastChannels[index] = listening && hearsBroadcasts ? channel : NO_CHANNEL;
  }

  /** The lists are replaced and never changed, since one may be in use for a delivery. */
  private changeAddressee(before: Addressee | undefined, after: Addressee | undefined): void {
    const { byAddressee } = this.shared;
    if (before !== undefined) {
      const others = byAddressee.get(before)!.filter((radio) => radio !== this);
      if (others.length > 0) byAddressee.set(before, others);
      else byAddressee.delete(before);
    }
    if (after !== undefined) byAddressee.set(after, [this, ...(byAddressee.get(after) ?? NO_RADIOS)]);
  }

  private putOnAir(bytes: Span): Transmission {
    const transmission = this.shared.medium.transmit(this.station, bytes.length + FCS_BYTES, TURNAROUND_US);
    this.sendingUs += durationUs(transmission);
    return transmission;
  }

  private endStage(): void {
    const inFlight = this.inFlight!;
    if (inFlight.stage === 'frame') this.endFrame(inFlight);
    else if (inFlight.stage === 'ack') this.endAck(inFlight);
    else this.finish(undefined);
  }

  private endFrame(inFlight: FrameInFlight): void {
    const { frame, transmission } = inFlight;
    if (frame.addressee === undefined) this.deliverToAll(transmission, frame);
    else this.deliverTo(frame.addressee, transmission, frame, inFlight.resends);
    if (!frame.wantsAck) return this.finish(undefined);
    if (!inFlight.acks) return this.waitInVain(inFlight);
    inFlight.stage = 'ack';
    this.alarm.setAt(inFlight.acks.transmission.endUs);
  }

  private endAck(inFlight: FrameInFlight): void {
    for (let ack = inFlight.acks; ack; ack = ack.next) {
      if (!this.shared.medium.arrives(ack.transmission, this.station, ack.serial)) continue;
      this.receivingUs += durationUs(ack.transmission);
      return this.finish(ack.bytes);
    }
    this.waitInVain(inFlight);
  }

  private waitInVain(inFlight: FrameInFlight): void {
    inFlight.stage = 'vain-wait';
    this.alarm.setAt(inFlight.transmission.endUs + UNCONFIRMED.macAckWaitUs);
  }

  private finish(ack: Span | undefined): void {
    const { done } = this.inFlight!;
    this.inFlight = undefined;
    done(ack);
  }

  private deliverToAll(transmission: Transmission, frame: AirFrame): void {
    const { tag } = frame;
    const { medium, radios, broadcastChannels } = this.shared;
    const serial = this.broadcasts++;
    const audience = medium.links.audienceOf(this.station);
    const size = audience.length / 3;
    for (let i = 0; i < size; i++) {
      const index = audience[i]!;
      if (broadcastChannels[index] !== transmission.channel) continue;
      const reception = medium.receiveAt(transmission, index, serial, audience[size + i]!, audience[2 * size + i]!);
      tag?.overheard(this.station, reception.loss, reception.rssiDbm);
      if (!reception.loss) radios[index]!.receive(this, serial, transmission, frame, reception);
    }
  }

  private deliverTo(addressee: Addressee, transmission: Transmission, frame: AirFrame, resends: number): void {
    const { bytes, tag } = frame;
    const receivers = this.shared.byAddressee.get(addressee) ?? NO_RADIOS;
    if (receivers.length === 0) tag?.hopFailed(this.station, addressee, 'not-listening', resends + 1);
    for (const receiver of receivers) {
      if (receiver === this) continue;
      const serial = this.serialOf(receiver, bytes.at(0) & FRAME_TYPE_BITS, resends);
      const reception = this.shared.medium.receive(transmission, receiver.station, serial);
      if (reception.loss) {
        tag?.hopFailed(this.station, receiver.station, reception.loss, resends + 1);
      } else {
        tag?.hopCrossed(this.station, receiver.station, reception.rssiDbm, resends + 1);
        receiver.receive(this, serial, transmission, frame, reception);
      }
    }
  }

  /** Polls and resends are counted apart, so that other nodes' traffic does not shift the fading of a link's data. */
  private serialOf(receiver: RadioChip, frameType: number, resends: number): number {
    let counts = this.unicasts.get(receiver);
    if (!counts) this.unicasts.set(receiver, (counts = [0, 0, 0, 0]));
    if (resends === 0) counts[frameType]!++;
    return mix(mix(frameType + 1, counts[frameType]!), resends);
  }

  private receive(from: RadioChip, serial: number, transmission: Transmission, frame: AirFrame, signal: Signal): void {
    if (frame.wantsAck) {
      this.heardFrom = from;
      this.heardSerial = serial;
    }
    this.receivingUs += durationUs(transmission);
    this.listener?.receive(frame.bytes, signal, frame.tag);
  }
}
