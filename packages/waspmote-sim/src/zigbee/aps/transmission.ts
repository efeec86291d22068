import { DeliveryStatus } from '../../api-frame';
import type { PacketFaults } from '../../mac/packet-fault';
import { US_PER_MS, type Timer } from '../../time/clock';
import type { LossReason } from '../../trace/loss';
import type { Tag } from '../../trace/tag';
import { UNCONFIRMED } from '../../unconfirmed';
import type { Nib } from '../nib';
import type { NwkResult } from '../nwk/forwarding';
import type { NetworkLayer } from '../nwk/network-layer';
import type { AddressTable } from './address-table';
import type { Delivery, SendReport, SendRequest } from './messages';

/** What a transmission needs of its node. */
export interface SendingNode {
  readonly nib: Nib;
  readonly nwk: Pick<NetworkLayer, 'broadcasts' | 'children' | 'forwarding' | 'poller' | 'routes' | 'sourceRoutes'>;
  readonly addresses: AddressTable;
  readonly faults: PacketFaults;
  /** Calls back once the answer is in the address table, or it has waited in vain. */
  discoverAddress(address64: string, done: () => void): void;
  deliver(delivery: Delivery): void;
}

/** The status for a failure that the sender's own radio can name. */
export const LOCAL_FAILURES: Partial<Record<NwkResult, number>> = {
  'channel-busy': DeliveryStatus.ChannelBusy,
  'out-of-buffers': DeliveryStatus.OutOfBuffers,
};

export function failureReport(deliveryStatus: number): SendReport {
  return { dest16: UNCONFIRMED.failedAddress16, retries: 0, deliveryStatus, discoveryStatus: 0 };
}

/** A message from when a node accepts it until it reports what happened. */
export abstract class Transmission {
  /** Undefined while it waits for its turn. */
  startedUs: number | undefined;
  protected isOver = false;
  protected retries = 0;
  protected discoveryStatus = 0;
  private timer: Timer | undefined;

  constructor(
    protected readonly node: SendingNode,
    readonly request: SendRequest,
    protected readonly tag: Tag | undefined,
    private readonly onOver: (transmission: Transmission, report: SendReport | undefined) => void,
  ) {}

  /** Whether the next message to the same node has to wait for all of this one. */
  get isExclusive(): boolean {
    return false;
  }

  abstract start(): void;

  /** The node was reset or switched off, so nobody is told. */
  abort(): void {
    this.tag?.lost('interrupted');
    this.end(undefined);
  }

  fail(deliveryStatus: number, loss?: LossReason): void {
    if (loss && !this.isOver) this.tag?.lost(loss);
    this.report(UNCONFIRMED.failedAddress16, deliveryStatus);
  }

  protected has(option: number): boolean {
    return ((this.request.options ?? 0) & option) !== 0;
  }

  protected succeed(dest16: number): void {
    this.report(dest16, DeliveryStatus.Success);
  }

  /** Replaces whatever it was waiting for. */
  protected wait(delayMs: number, action: () => void): void {
    this.timer?.cancel();
    this.timer = this.node.nib.clock.after(delayMs * US_PER_MS, action);
  }

  private report(dest16: number, deliveryStatus: number): void {
    this.end({ dest16, retries: this.retries, deliveryStatus, discoveryStatus: this.discoveryStatus });
  }

  private end(report: SendReport | undefined): void {
    if (this.isOver) return;
    this.isOver = true;
    this.timer?.cancel();
    this.onOver(this, report);
    this.tag?.finished(report?.deliveryStatus ?? null);
  }
}
