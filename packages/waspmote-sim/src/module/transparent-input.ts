import { payloadLimitBytes } from '../network/packet-size';
import { broadcastAddressOf } from '../network/message';
import type { Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { DIGI_PROFILE } from './digi-profile';
import type { XBeeModule } from './module';

/** Transparent mode: bytes from the host go to DH and DL once a packet is full or the line has paused. */
export class TransparentInput {
  private buffered: Buffer = Buffer.alloc(0);
  private pauseTimer: Timer | undefined;
  private hasPaused = false;

  constructor(private readonly module: XBeeModule) {}

  get room(): number {
    return UNCONFIRMED.inputBufferBytes - this.buffered.length;
  }

  receive(bytes: Buffer): void {
    const { at, uart, clock, observer } = this.module;
    this.buffered = Buffer.concat([this.buffered, bytes]);
    this.hasPaused = false;
    this.resume();
    if (this.room < 0) observer.inputOverflowed();
    this.buffered = this.buffered.subarray(0, UNCONFIRMED.inputBufferBytes);

    this.pauseTimer?.cancel();
    this.pauseTimer = clock.after(at.number('RO') * uart.byteUs, () => {
      if (uart.isReceiving) return;
      this.hasPaused = true;
      this.resume();
      uart.resumeInput();
    });
  }

  resume(): void {
    const { at, node, destination } = this.module;
    const broadcast = broadcastAddressOf(destination) !== undefined;
    const limit = payloadLimitBytes({ networkSecurity: node.settings.secured, broadcast });
    while (this.buffered.length >= (this.hasPaused ? 1 : limit) && !node.outbox.isFull) {
      const data = this.buffered.subarray(0, limit);
      this.buffered = this.buffered.subarray(limit);
      const endpoints = { sourceEndpoint: at.number('SE'), destEndpoint: at.number('DE') };
      const message = { ...endpoints, clusterId: at.number('CI'), profileId: DIGI_PROFILE, data };
      node.outbox.send({ ...destination, message, options: 0, radius: at.number('BH') });
    }
  }

  stop(): void {
    this.pauseTimer?.cancel();
  }
}
