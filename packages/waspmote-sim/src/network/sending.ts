import { DeliveryStatus } from 'xbee-link';
import { US_PER_MS, type Timer } from '../time/clock';
import { UNCONFIRMED } from '../unconfirmed';
import { Journey } from './journey';
import type { LossReason } from './loss';
import type { SendReport, SendRequest } from './message';
import type { NetworkNode } from './node';

/** A message from when a node accepts it until it reports what happened. */
export abstract class Sending {
  readonly journey: Journey;
  /** Undefined while it waits for its turn. */
  startedUs: number | undefined;
  protected isOver = false;
  protected retries = 0;
  protected discoveryStatus = 0;
  private timer: Timer | undefined;

  constructor(
    protected readonly origin: NetworkNode,
    readonly request: SendRequest,
    private readonly onOver: (sending: Sending, report: SendReport | undefined) => void,
  ) {
    this.journey = new Journey(origin, request);
  }

  /** Whether the next message to the same node has to wait for all of this one. */
  get isExclusive(): boolean {
    return false;
  }

  abstract start(): void;

  /** The node was reset or switched off, so nobody is told. */
  abort(): void {
    this.journey.loss ??= 'interrupted';
    this.end(undefined);
  }

  fail(deliveryStatus: number, loss?: LossReason): void {
    if (loss) this.journey.loss = loss;
    this.report(UNCONFIRMED.failedAddress16, deliveryStatus);
  }

  protected succeed(dest16: string): void {
    this.report(dest16, DeliveryStatus.Success);
  }

  /** Replaces whatever it was waiting for. */
  protected wait(delayMs: number, action: () => void): void {
    this.timer?.cancel();
    this.timer = this.origin.network.clock.after(delayMs * US_PER_MS, action);
  }

  private report(dest16: string, deliveryStatus: number): void {
    this.end({ dest16, retries: this.retries, deliveryStatus, discoveryStatus: this.discoveryStatus });
  }

  private end(report: SendReport | undefined): void {
    if (this.isOver) return;
    this.isOver = true;
    this.timer?.cancel();
    this.journey.deliveryStatus = report?.deliveryStatus ?? null;
    this.onOver(this, report);
    this.journey.release();
  }
}
