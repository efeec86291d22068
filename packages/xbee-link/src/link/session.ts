import { asyncScheduler, type SchedulerLike } from 'rxjs';
import { type Fault, type Frame, FrameType, ModemStatus } from '../frames';
import type { Direction } from '../logs';
import { type PortSource, type Transport, transportFor } from '../transport/transport';
import { AddressCache } from './address-cache';
import { UNKNOWN_RADIO } from './identify';
import { Line } from './line';
import { Outlets } from './outlets';
import { isPacketFrame, toPacket } from './packet';
import { Requests } from './requests';
import { lastHop, noSignal, SignalReader } from './signal-reader';
import { Supervisor } from './supervisor';
import { FACTORY_TIMING, type RadioTiming } from './timeouts';
import type { LinkOptions, Packet, RadioIdentity } from './types';

const DEFAULT_MAX_QUEUED = 1024;
/** A packet waits this long for its DB reply. */
const RSSI_TIMEOUT_MS = 1000;
/** This many faults with no good frame between them suggest that the radio's baud rate has changed. */
const FAULTS_BEFORE_RESYNC = 8;

/** The parts of one link, and the way that each received frame takes through them. */
export class Session {
  readonly scheduler: SchedulerLike;
  readonly transport: Transport;
  readonly outlets: Outlets;
  readonly line: Line;
  readonly requests: Requests;
  readonly signal: SignalReader;
  readonly supervisor: Supervisor;
  readonly addresses = new AddressCache();

  identity: RadioIdentity = UNKNOWN_RADIO;
  timing: RadioTiming = { ...FACTORY_TIMING };
  /** Writes that wait in the radio for the next AT command, by name. */
  readonly queuedWrites = new Map<string, Buffer>();

  private faultsInARow = 0;

  constructor(
    port: PortSource,
    readonly options: LinkOptions,
  ) {
    const scheduler = (this.scheduler = options.scheduler ?? asyncScheduler);
    this.transport = transportFor(port, scheduler);
    this.outlets = new Outlets(scheduler);
    this.line = new Line(this.transport, scheduler, {
      frame: (frame) => this.onFrame(frame),
      fault: (fault) => this.onFault(fault),
      drained: () => (this.supervisor.isDisconnected ? this.signal.giveUp('port-lost') : this.signal.ask()),
      bytes: options.onBytes && ((direction, bytes) => this.onBytes(direction, bytes)),
      lost: (error) => this.supervisor.onLost(error),
    });
    this.requests = new Requests(this.line, scheduler, options.maxQueuedRequests ?? DEFAULT_MAX_QUEUED);
    this.signal = new SignalReader(this.requests, () => this.readType, options.timeoutMs ?? RSSI_TIMEOUT_MS);
    this.supervisor = new Supervisor(this);
  }

  /** The frame type for the link's own reads. Frame 08 would apply the caller's queued writes too early. */
  get readType(): typeof FrameType.AtCommand | typeof FrameType.QueuedAtCommand {
    return this.queuedWrites.size > 0 ? FrameType.QueuedAtCommand : FrameType.AtCommand;
  }

  private onFrame(frame: Frame): void {
    this.faultsInARow = 0;
    // Of all frames, only the reply to a local command shows that nothing came over the air.
    const isLocalReply = frame.type === FrameType.AtResponse && frame.command !== 'ND' && frame.command !== 'DN';
    if (!isLocalReply) this.signal.giveUp('overtaken');
    if ('source64' in frame && 'source16' in frame) this.addresses.learn(frame.source64, frame.source16);

    switch (frame.type) {
      case FrameType.AtResponse:
      case FrameType.RemoteAtResponse:
      case FrameType.TransmitStatus:
        this.requests.onReply(frame);
        break;
      case FrameType.ModemStatus:
        this.onModemStatus(frame.status);
        break;
      default:
        if (isPacketFrame(frame) && this.outlets.wantsPackets) this.onPacket(frame);
    }
    this.outlets.frames.next(frame);
  }

  private onPacket(frame: Packet['frame']): void {
    const { outlets } = this;
    const timeMs = this.scheduler.now();
    if ('rssi' in frame) outlets.emitPacket(toPacket(frame, timeMs, lastHop(frame.rssi)));
    else if (this.options.rssi === false) outlets.emitPacket(toPacket(frame, timeMs, noSignal('disabled')));
    else this.signal.claim((strength) => outlets.emitPacket(toPacket(frame, timeMs, strength)));
  }

  private onModemStatus(status: number): void {
    if (status === ModemStatus.LeftNetwork) this.addresses.clear();
    if (status !== ModemStatus.HardwareReset && status !== ModemStatus.WatchdogReset) return;
    this.queuedWrites.clear();
    this.supervisor.resyncIfChanged();
  }

  private onFault(fault: Fault): void {
    this.signal.giveUp('line-damage');
    this.outlets.faults.next(fault);
    if (fault.fault === 'api-mode' || ++this.faultsInARow === FAULTS_BEFORE_RESYNC) this.supervisor.resync();
  }

  private onBytes(direction: Direction, bytes: Buffer): void {
    try {
      this.options.onBytes?.({ timeMs: this.scheduler.now(), direction, port: this.transport.name, bytes });
    } catch (error) {
      this.outlets.reportThrown(error);
    }
  }
}
