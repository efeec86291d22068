// Sending: retries, broadcasts, and packets held for sleepers. Digi 90000982, pages 23 and 53.
import { Series1Status } from 'xbee-link';
import type { Span } from '../../air/span';
import { DeliveryStatus } from '../../api-frame';
import { NO_BYTES } from '../../mac/bytes';
import type { MacResult } from '../../mac/channel-access';
import { BROADCAST, MacFrameType, type MacAddress } from '../../mac/frames';
import type { Mac } from '../../mac/mac';
import type { PacketFaults } from '../../mac/packet-fault';
import { Arrivals } from '../../time/arrivals';
import { US_PER_MS, type Timer } from '../../time/clock';
import { delay, launch, until, type Procedure } from '../../time/procedure';
import type { Random } from '../../time/random';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { ModuleServices } from '../network-firmware';
import { encodePacket, hasDigiHeader, Kind, wantsMacAcks, type Packet } from './packets';

const DIGI_ACK_WAIT_MS = 200;
const LONGEST_RETRY_PAUSE_MS = 48;
const HELD_SLEEP_PERIODS = 2.5;
const MOST_HELD_PACKETS = 2;
const MS_PER_SP = 10;
const REMEMBERED_WAKERS = 64;

const STATUSES: Record<MacResult, number> = {
  sent: Series1Status.Success,
  'no-ack': Series1Status.NoAck,
  'channel-busy': Series1Status.ChannelBusy,
  'not-collected': Series1Status.Purged,
  'out-of-buffers': DeliveryStatus.OutOfBuffers,
  interrupted: DeliveryStatus.InternalError,
};

export interface Outgoing {
  dest: MacAddress;
  kind: number;
  data: Buffer;
  tag: Tag;
  noAck?: boolean;
  toEveryPan?: boolean;
  /** Its receiver has just asked for it, and so is awake. */
  isReply?: boolean;
  /** Not called if the radio is reset first. */
  done?: (status: number) => void;
}

type Module = Pick<ModuleServices, 'address64' | 'at' | 'clock' | 'resumeInput'>;

/** A Series 1 sends one packet at a time. Only those that wait for a sleeper's poll are out of the way. */
export class SendQueue {
  /** EA counts the frames that got no acknowledgement, and EC those that found the channel busy. */
  readonly counts = { EA: 0, EC: 0 };
  private readonly queue: Outgoing[] = [];
  private readonly held = new Map<Outgoing, Timer>();
  /** Until when a sleeper that has been heard from stays awake. */
  private readonly awakeUntilUs = new Map<MacAddress, number>();
  private readonly acks: Arrivals<number>;
  private task: Timer | undefined;
  private serial: number;

  constructor(
    private readonly module: Module,
    private readonly mac: Mac,
    private readonly faults: PacketFaults,
    private readonly random: Random,
  ) {
    this.acks = new Arrivals(module.clock);
    this.serial = random.below(256);
  }

  get isBusy(): boolean {
    return this.queue.length > 0;
  }

  send(outgoing: Outgoing): void {
    const { queue } = this;
    if (queue.length >= UNCONFIRMED.openReplies) {
      outgoing.tag.lost('out-of-buffers');
      return this.finish(outgoing, DeliveryStatus.OutOfBuffers);
    }
    if (this.mustHold(outgoing)) return this.hold(outgoing);
    if (queue.push(outgoing) === 1) this.task = launch(this.module.clock, this.sendQueued());
  }

  /** Digi's own acknowledgement goes ahead of the queue, which may be waiting for one itself. */
  acknowledge(dest: MacAddress, counter: number): void {
    const payload = this.encode({ kind: Kind.Ack, counter, wantsAck: false, data: NO_BYTES });
    this.mac.sendData(dest, payload, UNCONFIRMED.series1FrameUs, undefined, undefined, {
      wantsAck: wantsMacAcks(this.module.at),
    });
  }

  acknowledged(counter: number): void {
    this.acks.push(counter);
  }

  /** A sleeper stays up for ST after any packet. The coordinator takes its own ST for the sleeper's. */
  heardFrom(source: MacAddress): void {
    if (!this.holdsForSleepers) return;
    const { awakeUntilUs, module } = this;
    awakeUntilUs.delete(source);
    awakeUntilUs.set(source, module.clock.nowUs + module.at.number('ST') * US_PER_MS);
    if (awakeUntilUs.size > REMEMBERED_WAKERS) awakeUntilUs.delete(awakeUntilUs.keys().next().value!);
  }

  /** Call it before the MAC is stopped. */
  stop(): void {
    this.task?.cancel();
    this.awakeUntilUs.clear();
    this.counts.EA = this.counts.EC = 0;
    const open = [...this.queue.splice(0), ...this.held.keys()];
    this.held.clear();
    for (const { tag } of open) {
      tag.lost('interrupted');
      tag.finished(null);
    }
  }

  private get holdsForSleepers(): boolean {
    const { at } = this.module;
    return at.number('SP') > 0 && at.number('CE') === 1;
  }

  private mustHold({ dest, isReply }: Outgoing): boolean {
    if (!this.holdsForSleepers || isReply || dest === BROADCAST) return false;
    return (this.awakeUntilUs.get(dest) ?? 0) <= this.module.clock.nowUs;
  }

  /** The oldest packet gives way to a third. */
  private hold(outgoing: Outgoing): void {
    const { dest, tag } = outgoing;
    if (this.held.size >= MOST_HELD_PACKETS) this.held.values().next().value!.cancel();
    const packet = this.newPacket(outgoing, false);
    const done = (result: MacResult): void => {
      if (!this.held.delete(outgoing)) return;
      if (result === 'sent') this.heardFrom(dest);
      this.finish(outgoing, STATUSES[result]);
    };
    const holdUs = HELD_SLEEP_PERIODS * MS_PER_SP * this.module.at.number('SP') * US_PER_MS;
    tag.attempted();
    const frame = {
      dest,
      type: MacFrameType.Data,
      payload: () => this.encode(packet),
      preparationUs: 0,
      holdUs,
      tag,
      done,
    };
    this.held.set(outgoing, this.mac.hold(frame));
  }

  private *sendQueued(): Procedure {
    const outgoing = this.queue[0]!;
    const isDropped = outgoing.kind !== Kind.Discover && this.faults.drop.strikes();
    const status = isDropped ? this.drop(outgoing) : yield* this.deliver(outgoing);
    this.queue.shift();
    if (this.queue.length > 0) this.task = launch(this.module.clock, this.sendQueued());
    this.finish(outgoing, status);
    this.module.resumeInput();
  }

  /** Gives the status that the sender sees for a packet that a fault has taken. */
  private drop(outgoing: Outgoing): number {
    outgoing.tag.lost('dropped');
    return this.wantsMacAck(outgoing) ? Series1Status.NoAck : Series1Status.Success;
  }

  private deliver(outgoing: Outgoing): Procedure<number> {
    const { at } = this.module;
    const retries = hasDigiHeader(at) && !outgoing.noAck ? at.number('RR') : 0;
    if (outgoing.dest === BROADCAST) return this.broadcast(outgoing, retries > 0 ? retries + 2 : 1);
    return this.faults.duplicate.strikes() ? this.unicastTwice(outgoing, retries) : this.unicast(outgoing, retries);
  }

  private *broadcast(outgoing: Outgoing, copies: number): Procedure<number> {
    const packet = this.newPacket(outgoing, false);
    const statuses: number[] = [];
    while (statuses.length < copies) statuses.push(yield* this.transmit(outgoing, packet));
    return Math.min(...statuses);
  }

  private *unicastTwice(outgoing: Outgoing, retries: number): Procedure<number> {
    yield* this.unicast(outgoing, retries);
    return yield* this.unicast(outgoing, retries);
  }

  private unicast(outgoing: Outgoing, retries: number): Procedure<number> {
    const packet = this.newPacket(outgoing, retries > 0);
    return packet.wantsAck ? this.transmitUntilAcked(outgoing, packet, retries) : this.transmit(outgoing, packet);
  }

  private *transmitUntilAcked(outgoing: Outgoing, packet: Packet, retries: number): Procedure<number> {
    const isAck = (counter: number): true | undefined => counter === packet.counter || undefined;
    for (let retry = 0; ; retry++) {
      const status = yield* this.transmit(outgoing, packet);
      if (yield* this.acks.first(DIGI_ACK_WAIT_MS * US_PER_MS, isAck)) return Series1Status.Success;
      if (retry === retries) return status || Series1Status.NoAck;
      yield* delay(this.module.clock, this.random.between(0, LONGEST_RETRY_PAUSE_MS) * US_PER_MS);
    }
  }

  private transmit(outgoing: Outgoing, packet: Packet): Procedure<number> {
    const { mac, counts } = this;
    const { dest, tag, toEveryPan } = outgoing;
    const wantsAck = this.wantsMacAck(outgoing);
    const destPan = toEveryPan ? BROADCAST : mac.panId;
    const isOrdinary = wantsAck && !toEveryPan;
    const header = isOrdinary ? undefined : { wantsAck, destPan };
    tag.attempted();
    // This stands until the air reports a hop, which it does not if the only radio with that address is the sender.
    if (dest !== BROADCAST) tag.lost('not-listening');
    return until((resume) => {
      const done = (result: MacResult): void => {
        if (result === 'no-ack') counts.EA = Math.min(0xffff, counts.EA + 1);
        if (result === 'channel-busy') counts.EC = Math.min(0xffff, counts.EC + 1);
        resume(STATUSES[result]);
      };
      mac.sendData(dest, this.encode(packet), UNCONFIRMED.series1FrameUs, tag, done, header);
    });
  }

  private wantsMacAck({ dest, noAck }: Outgoing): boolean {
    return dest !== BROADCAST && !noAck && wantsMacAcks(this.module.at);
  }

  private newPacket({ kind, data }: Outgoing, wantsAck: boolean): Packet {
    return { kind, counter: this.serial++ & 0xff, wantsAck, data };
  }

  private encode(packet: Packet): Span {
    return encodePacket(this.module.at, this.module.address64, this.serial, packet);
  }

  private finish({ tag, done }: Outgoing, status: number): void {
    done?.(status);
    tag.finished(status);
  }
}
