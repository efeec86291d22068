import { asyncScheduler, type SchedulerLike } from 'rxjs';
import { ANSWERED_OVER_THE_AIR } from '../at/names';
import type { Fault, Frame } from '../frames';
import { FrameType, ModemStatus } from '../frames/codes';
import type { Direction } from '../logs';
import { type PortSource, type Transport, transportFor } from '../transport/transport';
import { Line } from './line';
import { LocalRadio } from './local-radio';
import { NodeTable } from './node-table';
import { isPacketFrame, toPacket } from './packet';
import { Requests } from './requests';
import { lastHop, noSignal, SignalReader } from './signal-reader';
import { LinkStreams } from './streams';
import { Supervisor } from './supervisor';
import type { LinkOptions, Packet } from './types';

const DEFAULT_MAX_QUEUED = 1024;
/** A packet waits this long for its DB reply. */
const RSSI_TIMEOUT_MS = 1000;
/** This many faults with no good frame between them suggest that the radio's baud rate has changed. */
const FAULTS_BEFORE_RESYNC = 8;

/** The parts of one link, and the way that each received frame takes through them. */
export class Session {
  readonly scheduler: SchedulerLike;
  readonly transport: Transport;
  readonly streams: LinkStreams;
  readonly line: Line;
  readonly requests: Requests;
  readonly signalReader: SignalReader;
  readonly supervisor: Supervisor;
  readonly nodes = new NodeTable();
  readonly radio = new LocalRadio();

  private faultsInARow = 0;

  constructor(
    port: PortSource,
    readonly options: LinkOptions,
  ) {
    const scheduler = (this.scheduler = options.scheduler ?? asyncScheduler);
    this.transport = transportFor(port, scheduler);
    this.streams = new LinkStreams(scheduler);
    this.line = new Line(this.transport, scheduler, {
      frame: (frame) => this.onFrame(frame),
      fault: (fault) => this.onFault(fault),
      drained: () => (this.supervisor.isDisconnected ? this.signalReader.giveUp('port-lost') : this.signalReader.ask()),
      bytes: options.onBytes && ((direction, bytes) => this.onBytes(direction, bytes)),
      lost: (error) => this.supervisor.onLost(error),
    });
    this.requests = new Requests(this.line, scheduler, options.maxQueuedRequests ?? DEFAULT_MAX_QUEUED);
    this.signalReader = new SignalReader(
      this.requests,
      () => this.radio.readType,
      options.timeoutMs ?? RSSI_TIMEOUT_MS,
    );
    this.supervisor = new Supervisor(this);
  }

  private onFrame(frame: Frame): void {
    this.faultsInARow = 0;
    // Of all frames, only the reply to a local command shows that nothing came over the air.
    const isLocalReply = frame.type === FrameType.AtResponse && !ANSWERED_OVER_THE_AIR.includes(frame.command);
    if (!isLocalReply) this.signalReader.giveUp('overtaken');
    if ('source64' in frame && 'source16' in frame) this.nodes.learnAddress(frame.source64, frame.source16);

    switch (frame.type) {
      case FrameType.AtResponse:
      case FrameType.RemoteAtResponse:
      case FrameType.TransmitStatus:
      case FrameType.Series1TransmitStatus:
        this.requests.onReply(frame);
        break;
      case FrameType.RouteRecord:
        this.nodes.learnRoute(frame);
        break;
      case FrameType.ModemStatus:
        this.onModemStatus(frame.status);
        break;
      default:
        if (isPacketFrame(frame) && this.streams.wantsPackets) this.onPacket(frame);
    }
    this.streams.frames.next(frame);
  }

  private onPacket(frame: Packet['frame']): void {
    const { streams } = this;
    const timeMs = this.scheduler.now();
    if ('rssi' in frame) streams.emitPacket(toPacket(frame, timeMs, lastHop(frame.rssi)));
    else if (this.options.rssi === false) streams.emitPacket(toPacket(frame, timeMs, noSignal('disabled')));
    else this.signalReader.claim((strength) => streams.emitPacket(toPacket(frame, timeMs, strength)));
  }

  private onModemStatus(status: number): void {
    if (status === ModemStatus.LeftNetwork) this.nodes.clear();
    if (status !== ModemStatus.HardwareReset && status !== ModemStatus.WatchdogReset) return;
    this.radio.queuedWrites.clear();
    this.supervisor.resyncIfChanged();
  }

  private onFault(fault: Fault): void {
    this.signalReader.giveUp('line-damage');
    this.streams.faults.next(fault);
    if (fault.fault === 'api-mode' || ++this.faultsInARow === FAULTS_BEFORE_RESYNC) this.supervisor.resync();
  }

  private onBytes(direction: Direction, bytes: Buffer): void {
    try {
      this.options.onBytes?.({ timeMs: this.scheduler.now(), direction, port: this.transport.name, bytes });
    } catch (error) {
      this.streams.reportThrown(error);
    }
  }
}
