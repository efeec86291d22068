import { Subject } from 'rxjs';
import type { Position } from '../air/station';
import { Cluster, DATA_ENDPOINT, DIGI_PROFILE } from '../module/digi-profile';
import type { SerialDirection } from '../module/uart';
import { ZDO_ENDPOINT } from '../module/zdo';
import type { Journey } from '../network/journey';
import { LOSS_REASONS, type LossReason } from '../network/loss';
import { broadcastAddressOf, type Message, type Service } from '../network/message';
import type { Action } from '../scenario/types';
import { US_PER_MS, type Clock } from '../time/clock';

export type PacketKind = 'data' | 'loopback' | 'io-sample' | 'identification' | 'zdo' | Service['kind'];

/** One hop of one copy of a packet, or of its end-to-end acknowledgement, after the MAC's resends. */
export interface HopTrace {
  from: string;
  to: string;
  isAck: boolean;
  /** Null if it arrived. */
  reason: LossReason | null;
  /** The true signal, before DB rounds it. Null if it did not arrive. */
  rssiDbm: number | null;
  /** How often the frame went on the air until it arrived, or the sender gave up. */
  sends: number;
}

/** What became of one packet. It is written when its sender has finished and no copy is left on the way. */
export interface PacketTrace {
  event: 'packet';
  timeMs: number;
  id: number;
  sentMs: number;
  from: string;
  /** The destination's name, or the address given if no node has it. Null for a broadcast. */
  to: string | null;
  kind: PacketKind;
  /** The payload in hex. */
  data: string;
  /** Whether it arrived. Its sender may think otherwise: see `deliveryStatus`. */
  outcome: 'delivered' | 'lost';
  reason: LossReason | null;
  /** The reason in words. */
  explanation: string | null;
  /** What the sender's module reported. Null if it was reset first. */
  deliveryStatus: number | null;
  /** End-to-end attempts. Each fragment takes at least one. */
  attempts: number;
  /** For a unicast, more than 1 means a duplicate. For a broadcast, how many nodes it reached. */
  deliveries: number;
  /** What DB showed at the first delivery. */
  rssiDbm: number | null;
  /** Of the last attempt, with both ends. */
  route: string[];
  /** The first 64. */
  hops: HopTrace[];
}

export type NoticeCode =
  'EXTRAPOLATED' | 'NO_LINK_BUDGET' | 'NOT_JOINED' | 'BROADCAST_LIMIT' | 'INPUT_OVERFLOW' | 'EVENT_SKIPPED';

/** Something that may make the results differ from what their reader expects. */
export interface Notice {
  code: NoticeCode;
  message: string;
}

export type TraceEvent =
  | PacketTrace
  | { event: 'membership'; timeMs: number; node: string; joined: boolean; parent: string | null }
  | { event: 'action'; timeMs: number; action: Action }
  | { event: 'arrived'; timeMs: number; node: string; position: Position }
  | { event: 'log'; timeMs: number; node: string; message: string }
  | ({ event: 'notice'; timeMs: number } & Notice);

/** Bytes that have crossed the serial line of a node with `host`. */
export interface SerialChunk {
  timeMs: number;
  node: string;
  direction: SerialDirection;
  bytes: Buffer;
}

const DIGI_KINDS: Record<number, PacketKind> = {
  [Cluster.Loopback]: 'loopback',
  [Cluster.IoSample]: 'io-sample',
  [Cluster.NodeIdentification]: 'identification',
};

function kindOf({ service, destEndpoint, profileId, clusterId }: Message): PacketKind {
  if (service) return service.kind;
  if (destEndpoint === ZDO_ENDPOINT) return 'zdo';
  return (destEndpoint === DATA_ENDPOINT && profileId === DIGI_PROFILE && DIGI_KINDS[clusterId]) || 'data';
}

const reasonOf = (journey: Journey): LossReason | null =>
  journey.deliveries > 0 ? null : (journey.loss ?? 'interrupted');

function packetTrace(journey: Journey, timeMs: number): PacketTrace {
  const { request, target, deliveryStatus, attempts, deliveries, rssiDbm } = journey;
  const reason = reasonOf(journey);
  return {
    event: 'packet',
    timeMs,
    id: journey.id,
    sentMs: journey.startUs / US_PER_MS,
    from: journey.origin.station.name,
    to: broadcastAddressOf(request) ? null : (target?.station.name ?? request.dest64),
    kind: kindOf(request.message),
    data: request.message.data.toString('hex').toUpperCase(),
    outcome: reason ? 'lost' : 'delivered',
    reason,
    explanation: reason && LOSS_REASONS[reason],
    deliveryStatus,
    attempts,
    deliveries,
    rssiDbm,
    route: journey.route.map((node) => node.station.name),
    hops: journey.hops.map(({ from, to, isAck, loss, rssiDbm, sends }) => ({
      from: from.station.name,
      to: to.station.name,
      isAck,
      reason: loss,
      rssiDbm,
      sends,
    })),
  };
}

const MOST_KEPT_NOTICES = 100;

/** Tells subscribers what happens, and keeps the totals. */
export class Tracer {
  readonly events$ = new Subject<TraceEvent>();
  readonly serial$ = new Subject<SerialChunk>();
  readonly notices: Notice[] = [];
  readonly totals = { delivered: 0, lost: {} as Partial<Record<LossReason, number>> };
  private readonly noticed = new Set<string>();

  constructor(private readonly clock: Clock) {}

  /** For the middle of an event. Subscribers hear of it once that is over, so they may change the simulation. */
  report(event: TraceEvent): void {
    this.clock.after(0, () => this.reportNow(event));
  }

  reportNow(event: TraceEvent): void {
    if (!this.events$.observed) return;
    this.clock.requestYield();
    this.events$.next(event);
  }

  packetEnded(journey: Journey): void {
    const reason = reasonOf(journey);
    if (reason) this.totals.lost[reason] = (this.totals.lost[reason] ?? 0) + 1;
    else this.totals.delivered++;
    if (this.events$.observed) this.report(packetTrace(journey, this.clock.nowMs));
  }

  /** Each notice is given once for its subject. */
  notice(code: NoticeCode, message: string, subject = ''): void {
    if (this.noticed.has(code + subject) || this.notices.length >= MOST_KEPT_NOTICES) return;
    this.noticed.add(code + subject);
    this.notices.push({ code, message });
    this.report({ event: 'notice', timeMs: this.clock.nowMs, code, message });
  }

  complete(): void {
    this.events$.complete();
    this.serial$.complete();
  }
}
