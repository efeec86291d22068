import {
  FrameDecoder,
  FrameType,
  type ApiMode,
  type AtCommandFrame,
  type ExplicitTransmitFrame,
  type Fault,
  type Frame,
  type QueuedAtCommandFrame,
  type TransmitFrame,
} from 'xbee-link';
import { US_PER_MS, type Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { runAtCommand, type AtReply } from './at-commands';
import { Cluster, dataMessage } from './digi-profile';
import type { XBeeModule } from './module';
import { sendRemoteAt } from './remote-at';

const NO_BYTES = Buffer.alloc(0);
/** ZB manual, page 62. */
const MOST_SOURCE_RELAYS = 10;

const needsOutbox = ({ type }: Frame): boolean =>
  type === FrameType.Transmit || type === FrameType.ExplicitTransmit || type === FrameType.RemoteAtCommand;

/** Reads API frames from the host and acts on them. Anything else is ignored without a reply, as on a real module. */
export class ApiInput {
  private readonly decoder: FrameDecoder;
  /** Parsed, and waiting for the radio to have room. */
  private readonly frames: Frame[] = [];
  private unparsed: Buffer = NO_BYTES;
  private quietTimer: Timer | undefined;
  private isWorking = false;

  constructor(
    private readonly module: XBeeModule,
    apiMode: ApiMode,
  ) {
    this.decoder = new FrameDecoder({ apiMode });
  }

  get room(): number {
    return UNCONFIRMED.inputBufferBytes - this.unparsed.length;
  }

  receive(bytes: Buffer): void {
    if (this.frames.length === 0) return this.parse(bytes);
    if (bytes.length > this.room) this.module.observer.inputOverflowed();
    this.unparsed = Buffer.concat([this.unparsed, bytes.subarray(0, this.room)]);
  }

  resume(): void {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let frame = this.frames[0]; frame; frame = this.frames[0]) {
      if (needsOutbox(frame) && this.module.node.outbox.isFull) break;
      this.handle(this.frames.shift()!);
    }
    this.isWorking = false;
    if (this.frames.length > 0 || this.unparsed.length === 0) return;
    const bytes = this.unparsed;
    this.unparsed = NO_BYTES;
    this.parse(bytes);
  }

  stop(): void {
    this.quietTimer?.cancel();
  }

  private parse(bytes: Buffer): void {
    const items = this.decoder.push(bytes);
    this.quietTimer?.cancel();
    if (this.decoder.pendingBytes > 0) {
      const flush = (): void => {
        if (!this.module.uart.isReceiving) this.accept(this.decoder.flush());
      };
      this.quietTimer = this.module.clock.after(UNCONFIRMED.partialFrameMs * US_PER_MS, flush);
    }
    this.accept(items);
  }

  private accept(items: (Frame | Fault)[]): void {
    for (const item of items) if (!('fault' in item)) this.frames.push(item);
    this.resume();
  }

  private handle(frame: Frame): void {
    switch (frame.type) {
      case FrameType.Transmit:
      case FrameType.ExplicitTransmit:
        return this.transmit(frame);
      case FrameType.AtCommand:
      case FrameType.QueuedAtCommand:
        return this.command(frame);
      case FrameType.RemoteAtCommand:
        return sendRemoteAt(this.module, frame);
      case FrameType.CreateSourceRoute:
        if (frame.hops.length > MOST_SOURCE_RELAYS) return;
        this.module.node.routes.sourceRoute = { dest64: frame.dest64, relays: frame.hops };
    }
  }

  private command({ type, frameId, command, parameter }: AtCommandFrame | QueuedAtCommandFrame): void {
    const { module } = this;
    const reply = ({ status, value = NO_BYTES, delayMs = 0, afterwards }: AtReply): void => {
      const response = { type: FrameType.AtResponse, frameId, command, status, value };
      if (frameId !== 0) module.emit(response, UNCONFIRMED.commandMs + delayMs);
      afterwards?.();
    };
    runAtCommand(module, command, parameter, { reply });
    // After the reply, which still goes at the old baud rate and in the old API mode.
    if (type === FrameType.AtCommand) module.applyChanges();
  }

  private transmit(frame: TransmitFrame | ExplicitTransmitFrame): void {
    const { module } = this;
    const { frameId, dest64, dest16, options, data } = frame;
    const message = dataMessage(Cluster.Data, data);
    if (frame.type === FrameType.ExplicitTransmit) {
      const { sourceEndpoint, destEndpoint, clusterId, profileId } = frame;
      Object.assign(message, { sourceEndpoint, destEndpoint, clusterId, profileId });
    }
    const request = { dest64, dest16, message, options, radius: frame.radius, sketchPacket: module.sketchPacket };
    module.node.outbox.send(request, (report) => {
      if (frameId === 0) return;
      const { retries, deliveryStatus, discoveryStatus } = report;
      const status = { frameId, dest16: report.dest16, retries, deliveryStatus, discoveryStatus };
      // A refusal is made at once, and takes as long as a local command does.
      module.emit({ type: FrameType.TransmitStatus, ...status }, this.isWorking ? UNCONFIRMED.commandMs : 0);
    });
  }
}
