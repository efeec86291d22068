import type { SchedulerLike, Subscription } from 'rxjs';
import { XBeeError } from '../errors';
import { type ApiMode, type Fault, type Frame, FrameDecoder } from '../frames';
import { encodeFrame } from '../frames/encoder';
import type { Direction } from '../logs';
import type { Connection } from '../transport/connection';
import type { Transport } from '../transport/transport';

/** Longer than the pauses that USB adapters and TCP bridges make inside a frame. */
const QUIET_MS = 250;
/** After a stall, Node runs timers before it reads the port. A second wait lets the bytes come in. */
const RECHECK_MS = 50;
const MAX_HELD_BYTES = 64 * 1024;

export interface LineEvents {
  frame(frame: Frame): void;
  fault(fault: Fault): void;
  /** All the bytes at hand have been handled. */
  drained(): void;
  bytes?(direction: Direction, bytes: Buffer): void;
  lost(error: XBeeError): void;
}

/** Frames in and out of whichever connection is current. */
export class Line {
  /** Sees the raw input while the API mode is being found. */
  watcher: ((chunk: Buffer) => void) | undefined;

  private connection: Connection | undefined;
  private decoder = new FrameDecoder();
  /** Input that cannot be decoded until the API mode is known. */
  private held: Buffer | undefined;
  private quietTimer: Subscription | undefined;
  private readonly undelivered: (Frame | Fault)[] = [];
  private delivering = false;

  constructor(
    private readonly transport: Transport,
    private readonly scheduler: SchedulerLike,
    private readonly events: LineEvents,
  ) {}

  get apiMode(): ApiMode {
    return this.decoder.apiMode;
  }

  get baudRate(): number | null {
    return this.connection?.baudRate ?? null;
  }

  async connect(baudRate: number, signal: AbortSignal): Promise<void> {
    const { name } = this.transport;
    this.hold();
    const data = (chunk: Buffer): void => this.receive(chunk);
    const lost = (cause: unknown): void => {
      const detail = (cause as Partial<Error> | null | undefined)?.message ?? 'it was closed from the other side';
      this.events.lost(new XBeeError('PORT_LOST', `Lost ${name}: ${detail}.`, { cause }));
    };
    this.connection = await this.transport.connect({ data, lost }, baudRate, signal);
  }

  /** Whole frames that a false length was holding back are still delivered; a half frame becomes a fault. */
  disconnect(): Promise<void> {
    const closing = this.connection?.close();
    this.connection = undefined;
    this.release(this.apiMode);
    this.flush();
    return closing ?? Promise.resolve();
  }

  async setBaudRate(baudRate: number): Promise<void> {
    await this.connection?.setBaudRate(baudRate);
    // What came at the old rate is noise.
    if (this.held) this.held = Buffer.alloc(0);
  }

  /** Keeps the input undecoded until `release` tells its API mode. */
  hold(): void {
    this.held ??= Buffer.alloc(0);
  }

  /** Decodes from now on in that mode, starting with what was held. */
  release(apiMode: ApiMode): void {
    const { held } = this;
    this.held = undefined;
    if (apiMode !== this.apiMode) {
      this.flush();
      this.decoder = new FrameDecoder({ apiMode });
    }
    if (held) this.decode(held);
  }

  /** A preamble goes out in the same write, so that nothing can come between the two. */
  send(frame: Frame, preamble?: Frame): void {
    const framing = { apiMode: this.apiMode };
    const bytes = encodeFrame(frame, framing);
    this.write(preamble ? Buffer.concat([encodeFrame(preamble, framing), bytes]) : bytes);
  }

  write(bytes: Buffer): void {
    if (!this.connection) return;
    this.events.bytes?.('to-radio', bytes);
    this.connection?.write(bytes);
  }

  private receive(chunk: Buffer): void {
    this.events.bytes?.('from-radio', chunk);
    this.watcher?.(chunk);
    if (this.held) this.held = Buffer.concat([this.held, chunk]).subarray(-MAX_HELD_BYTES);
    else this.decode(chunk);
  }

  private decode(chunk: Buffer): void {
    const items = this.decoder.push(chunk);
    this.quietTimer?.unsubscribe();
    this.quietTimer =
      this.decoder.pendingBytes > 0 ? this.scheduler.schedule(() => this.recheckQuiet(), QUIET_MS) : undefined;
    this.deliver(items);
  }

  private recheckQuiet(): void {
    this.quietTimer?.unsubscribe();
    this.quietTimer = this.scheduler.schedule(() => this.flush(), RECHECK_MS);
  }

  private flush(): void {
    this.quietTimer?.unsubscribe();
    this.quietTimer = undefined;
    this.deliver(this.decoder.flush());
  }

  /** A stream may answer a write before the write returns. Those frames wait their turn behind the ones at hand. */
  private deliver(items: (Frame | Fault)[]): void {
    const { undelivered, events } = this;
    for (const item of items) undelivered.push(item);
    if (this.delivering) return;
    this.delivering = true;
    for (const item of undelivered) {
      if ('fault' in item) events.fault(item);
      else events.frame(item);
    }
    undelivered.length = 0;
    this.delivering = false;
    events.drained();
  }
}
