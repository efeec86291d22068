import type { Span } from '../air/span';
import {
  shortAddressee,
  type Addressee,
  type Signal,
  type Transceiver,
  type TransceiverListener,
} from '../air/transceiver';
import { Arrivals } from '../time/arrivals';
import { US_PER_MS, type Clock, type Timer } from '../time/clock';
import type { Random } from '../time/random';
import type { Tag } from '../trace/tag';
import { ChannelAccess, type AccessRules, type MacDone } from './channel-access';
import { decodeMacCommand, encodeMacCommand, MacCommandId, type MacCommand } from './commands';
import {
  BROADCAST,
  decodeMacFrame,
  encodeAck,
  encodeMacFrame,
  MacFrameType,
  type MacAddress,
  type MacFrame,
} from './frames';
import { HeldFrames, type HeldFrame } from './held-frames';
import { RecentFrames } from './recent-frames';

/** Longer than four sends can take, and too short for a sender's sequence number to come round again. */
const DUPLICATE_WINDOW_US = 200 * US_PER_MS;

export interface MacListener {
  receiveData(frame: MacFrame, signal: Signal, tag: Tag | undefined): void;
  /** Any command but a poll. */
  receiveCommand(command: MacCommand, frame: MacFrame, signal: Signal): void;
  /** Called before a poll is acknowledged, so that a frame held now is announced. False if the poller is no child. */
  polled(address16: number, isOnAir: boolean): boolean;
}

export interface Heard {
  frame: MacFrame;
  signal: Signal;
}

/** The header fields that differ from those of a frame from this node's short address to its own PAN. */
export type Addressing = Pick<MacFrame, 'dest'> & Partial<Pick<MacFrame, 'destPan' | 'source' | 'sourcePan'>>;

/** Undefined for a frame to all. */
function addresseeOf(panId: number, dest: MacAddress | undefined): Addressee | undefined {
  if (typeof dest !== 'number') return dest;
  return dest === BROADCAST || panId === BROADCAST ? undefined : shortAddressee(panId, dest);
}

/** The last three bytes of a 64-bit address are enough to tell neighbours apart. */
const keyOf = ({ source = 0, sequence }: MacFrame): number =>
  ((typeof source === 'number' ? source : parseInt(source.slice(-6), 16)) << 8) | sequence;

/** One node's IEEE 802.15.4 MAC. */
export class Mac implements TransceiverListener {
  /** Undefined while no network layer runs. Scans and association read `arrivals` instead. */
  listener: MacListener | undefined;
  readonly arrivals: Arrivals<Heard>;
  panId: number = BROADCAST;
  address16: number = BROADCAST;
  /** Told of each frame for this node alone, which is what a poll waits for. */
  onUnicast: ((isMorePending: boolean) => void) | undefined;

  /** Told of each beacon, in place of `arrivals`. */
  onBeacon: ((heard: Heard) => void) | undefined;
  sendsFromAddress64 = false;

  private readonly access: ChannelAccess;
  private readonly held: HeldFrames;
  private readonly recent: RecentFrames;
  private sequence: number;

  constructor(
    readonly clock: Clock,
    readonly radio: Transceiver,
    readonly address64: string,
    random: Random,
  ) {
    this.sequence = random.below(256);
    this.recent = new RecentFrames(clock, DUPLICATE_WINDOW_US);
    this.arrivals = new Arrivals(clock);
    this.access = new ChannelAccess(clock, radio, random);
    this.held = new HeldFrames(clock, {
      send: (frame, isMorePending, done) => this.sendHeld(frame, isMorePending, done),
      reportUnsent: ({ dest, tag }, loss) =>
        radio.reportUnsent({ addressee: addresseeOf(this.panId, dest), tag }, loss),
    });
    radio.listener = this;
  }

  get isBusy(): boolean {
    return this.access.isBusy;
  }

  get counts(): Readonly<ChannelAccess['counts']> {
    return this.access.counts;
  }

  set accessRules(rules: AccessRules) {
    this.access.rules = rules;
  }

  /** Starts to listen on a channel, as a member of a PAN or of none. */
  start(channel: number, panId: number = BROADCAST, address16: number = BROADCAST): void {
    this.radio.tune(channel);
    this.setAddress(panId, address16);
    this.radio.listen(true);
  }

  setAddress(panId: number, address16: number): void {
    this.panId = panId;
    this.address16 = address16;
    // With no short address of its own it is named by its 64-bit one, which the radio always answers to.
    this.radio.setShortAddress(address16 === BROADCAST ? undefined : shortAddressee(panId, address16));
  }

  /** Gives up every frame, and stops listening. */
  stop(): void {
    this.listener = undefined;
    this.access.clear();
    this.held.clear();
    this.radio.listen(false);
  }

  sendData(
    dest: MacAddress,
    payload: Span,
    preparationUs: number,
    tag: Tag | undefined,
    done?: MacDone,
    header?: Partial<Pick<MacFrame, 'destPan' | 'wantsAck'>>,
  ): void {
    const frame = this.frameTo(dest, MacFrameType.Data, payload);
    this.enqueue(header ? Object.assign(frame, header) : frame, preparationUs, tag, done);
  }

  sendCommand(command: MacCommand, addressing: Addressing, done?: MacDone): void {
    const frame = this.frameTo(addressing.dest, MacFrameType.Command, encodeMacCommand(command));
    this.enqueue(Object.assign(frame, addressing), 0, undefined, done);
  }

  sendBeacon(payload: Span): void {
    this.enqueue(this.frameTo(undefined, MacFrameType.Beacon, payload), 0, undefined, undefined);
  }

  /** Keeps a frame until its receiver polls. Cancelling the result gives it up. */
  hold(frame: HeldFrame): Timer {
    const holding = this.held.hold(frame);
    if (typeof frame.dest === 'number') this.radio.resumePollsFrom(frame.dest);
    return holding;
  }

  holdsFrameFor(dest: MacAddress): boolean {
    return this.held.has(dest);
  }

  receive(bytes: Span, signal: Signal, tag: Tag | undefined): void {
    const frame = decodeMacFrame(bytes);
    if (!frame) return;
    if (frame.type === MacFrameType.Beacon && this.onBeacon) return this.onBeacon({ frame, signal });
    if (!this.isAddressee(frame)) {
      if (frame.dest !== BROADCAST) tag?.lost('not-listening');
      return;
    }

    const command = frame.type === MacFrameType.Command ? decodeMacCommand(frame.payload) : undefined;
    if (command?.id === MacCommandId.DataRequest) return this.answerPoll(frame);
    if (frame.wantsAck) {
      this.radio.acknowledge(encodeAck(frame.sequence, false));
      if (this.recent.isRepeat(keyOf(frame))) return;
      this.onUnicast?.(frame.isPending);
    }
    if (!this.listener) this.arrivals.push({ frame, signal });
    else if (command) this.listener.receiveCommand(command, frame, signal);
    else if (frame.type === MacFrameType.Data) this.listener.receiveData(frame, signal, tag);
  }

  polledSilently(address16: number): boolean {
    return this.listener?.polled(address16, false) === true && !this.held.has(address16);
  }

  private frameTo(dest: MacAddress | undefined, type: number, payload: Span): MacFrame {
    const { panId } = this;
    this.sequence = (this.sequence + 1) & 0xff;
    return {
      type,
      isPending: false,
      wantsAck: dest !== undefined && dest !== BROADCAST,
      sequence: this.sequence,
      destPan: panId,
      dest,
      sourcePan: panId,
      // A node that has no short address yet is answered from the 64-bit one.
      source:
        this.sendsFromAddress64 || (typeof dest === 'string' && type === MacFrameType.Command)
          ? this.address64
          : this.address16,
      payload,
    };
  }

  private sendHeld(held: HeldFrame, isPending: boolean, done: MacDone): void {
    const frame = this.frameTo(held.dest, held.type, held.payload());
    this.enqueue(isPending ? { ...frame, isPending } : frame, held.preparationUs, held.tag, done, true);
  }

  private enqueue(
    frame: MacFrame,
    preparationUs: number,
    tag: Tag | undefined,
    done: MacDone | undefined,
    isUrgent = false,
  ): void {
    const addressee = addresseeOf(frame.destPan, frame.dest);
    const { wantsAck, sequence } = frame;
    this.access.send(
      { bytes: encodeMacFrame(frame), addressee, wantsAck, tag, sequence, preparationUs, done },
      isUrgent,
    );
  }

  /** The air has matched the address already, except in a frame for every PAN. */
  private isAddressee({ destPan, dest }: MacFrame): boolean {
    if (destPan !== BROADCAST) return destPan === this.panId;
    return typeof dest !== 'number' || dest === BROADCAST || dest === this.address16;
  }

  private answerPoll({ source, sequence }: MacFrame): void {
    if (source === undefined) return;
    if (typeof source === 'number') this.listener?.polled(source, true);
    this.radio.acknowledge(encodeAck(sequence, this.held.has(source)));
    this.held.handOver(source);
  }
}
