import {
  FrameDecoder,
  type ApiMode,
  type AtCommandFrame,
  type Fault,
  type Frame,
  type QueuedAtCommandFrame,
} from 'xbee-link';
import { FrameType } from '../../api-frame';
import { NO_BYTES } from '../../mac/bytes';
import { US_PER_MS, type Timer } from '../../time/clock';
import { UNCONFIRMED } from '../../unconfirmed';
import type { AtReply } from '../at-commands';
import type { SerialContext } from './context';

const FOR_THE_AIR: readonly number[] = [
  FrameType.Transmit,
  FrameType.ExplicitTransmit,
  FrameType.RemoteAtCommand,
  FrameType.Transmit64,
  FrameType.Transmit16,
];

/** Reads API frames from the host and acts on them. Anything else is ignored without a reply, as on a real module. */
export class ApiInput {
  private readonly decoder: FrameDecoder;
  /** Parsed, and waiting for the radio to have room. */
  private readonly frames: Frame[] = [];
  private unparsed: Buffer = NO_BYTES;
  private quietTimer: Timer | undefined;
  private isWorking = false;

  constructor(
    private readonly module: SerialContext,
    apiMode: ApiMode,
  ) {
    this.decoder = new FrameDecoder({ apiMode });
  }

  get room(): number {
    return UNCONFIRMED.inputBufferBytes - this.unparsed.length;
  }

  receive(bytes: Buffer): void {
    if (this.frames.length === 0) return this.parse(bytes);
    if (bytes.length > this.room) this.module.inputOverflowed();
    this.unparsed = Buffer.concat([this.unparsed, bytes.subarray(0, this.room)]);
  }

  resume(): void {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let frame = this.frames[0]; frame; frame = this.frames[0]) {
      if (FOR_THE_AIR.includes(frame.type) && this.module.network.isFull) break;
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
    if (frame.type === FrameType.AtCommand || frame.type === FrameType.QueuedAtCommand) this.command(frame);
    else this.module.network.handle(frame);
  }

  private command({ type, frameId, command, parameter }: AtCommandFrame | QueuedAtCommandFrame): void {
    const { module } = this;
    const reply = ({ status, value = NO_BYTES, delayMs = 0, afterwards }: AtReply): void => {
      const response = { type: FrameType.AtResponse, frameId, command, status, value };
      if (frameId !== 0) module.emit(response, UNCONFIRMED.commandMs + delayMs);
      afterwards?.();
    };
    module.runAtCommand(command, parameter, { reply });
    // After the reply, which still goes at the old baud rate and in the old API mode.
    if (type === FrameType.AtCommand) module.applyChanges();
  }
}
