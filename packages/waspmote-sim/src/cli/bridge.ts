import type { Duplex } from 'node:stream';
import { finished } from 'node:stream/promises';
import { UNREAD_LIMIT_BYTES } from '../ports/host-line';

/**
 * Real time that a client gets to start waiting, however fast the simulation runs. digi-xbee sits out its whole
 * timeout if a reply comes first. A USB adapter's latency timer is longer than this.
 */
const HEAD_START_MS = 10;
/** It starts to wait for this frame only once it has read the reply to a reset. */
const MODEM_STATUS = Buffer.from([0x7e, 0x00, 0x02, 0x8a]);
const LONGEST_FAREWELL_MS = 1000;

/** Carries bytes between a module's UART and a program outside this process. Either's closing closes the other. */
export class Bridge {
  private readonly held: { bytes: Buffer; dueMs: number }[] = [];
  private heldBytes = 0;
  private notBeforeMs = 0;
  private lastDueMs = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly uart: Duplex,
    private readonly client: Duplex,
    private readonly onOverrun: () => void,
  ) {
    client.on('data', () => (this.notBeforeMs = performance.now() + HEAD_START_MS));
    client.pipe(uart, { end: false });
    uart.on('data', (bytes: Buffer) => this.hold(bytes));
    for (const stream of [uart, client]) stream.on('error', () => this.cut()).on('close', () => this.cut());
  }

  cut(): void {
    clearTimeout(this.timer);
    this.uart.destroy();
    this.client.destroy();
  }

  /** Lets the client read the last bytes first, if it is quick. */
  async finish(): Promise<void> {
    clearTimeout(this.timer);
    this.release(Infinity);
    const signal = AbortSignal.timeout(LONGEST_FAREWELL_MS);
    await finished(this.client.end(), { readable: false, signal }).catch(() => undefined);
    this.cut();
  }

  private hold(bytes: Buffer): void {
    if (this.heldBytes + this.client.writableLength >= UNREAD_LIMIT_BYTES) return this.onOverrun();
    const nowMs = performance.now();
    const isStatus = bytes.subarray(0, MODEM_STATUS.length).equals(MODEM_STATUS);
    const afterLastMs = isStatus ? Math.min(this.lastDueMs, nowMs + HEAD_START_MS) + HEAD_START_MS : 0;
    this.lastDueMs = Math.max(nowMs, this.notBeforeMs, this.lastDueMs, afterLastMs);
    this.held.push({ bytes, dueMs: this.lastDueMs });
    this.heldBytes += bytes.length;
    if (this.held.length === 1) this.release(nowMs);
  }

  private release(nowMs: number): void {
    const firstLater = this.held.findIndex(({ dueMs }) => dueMs > nowMs);
    const due = Buffer.concat(this.held.splice(0, firstLater < 0 ? Infinity : firstLater).map(({ bytes }) => bytes));
    this.heldBytes -= due.length;
    if (due.length > 0 && this.client.writable) this.client.write(due);
    const [next] = this.held;
    if (next) this.timer = setTimeout(() => this.release(performance.now()), Math.ceil(next.dueMs - nowMs));
  }
}
