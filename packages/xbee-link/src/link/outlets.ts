import { BehaviorSubject, Observable, type SchedulerLike, Subject } from 'rxjs';
import type { Frame } from '../frames';
import { guarded } from './guarded-stream';
import type { LinkFault, LinkState, Packet } from './types';

const MAX_EARLY_PACKETS = 1024;
/** How long after opening a first subscriber still gets the packets that came before it could subscribe. */
const EARLY_PACKETS_MS = 1000;

/** The link's streams. */
export class Outlets {
  readonly frames = new Subject<Frame>();
  readonly faults = new Subject<LinkFault>();
  readonly state = new BehaviorSubject<LinkState>({ status: 'reconnecting' });
  readonly packets = new Subject<Packet>();

  /** `packets`, with the early ones first. */
  readonly packetsSinceOpening = new Observable<Packet>((subscriber) => {
    const early = this.keepsEarly() ? this.early! : [];
    this.early = undefined;
    for (const packet of early) subscriber.next(packet);
    return this.packets.subscribe(subscriber);
  });

  /** Unlike `state` itself, it still gives the last state after the link has closed. */
  readonly currentState = new Observable<LinkState>((subscriber) => {
    if (this.state.value.status !== 'closed') return this.state.subscribe(subscriber);
    subscriber.next(this.state.value);
    return subscriber.complete();
  });

  private early: Packet[] | undefined = [];
  private earlyUntilMs = Infinity;
  private reporting = false;

  constructor(private readonly scheduler: SchedulerLike) {}

  /** While this is false, a DB query would be wasted. */
  get wantsPackets(): boolean {
    return this.packets.observed || this.keepsEarly();
  }

  emitPacket(packet: Packet): void {
    if (this.keepsEarly() && this.early!.length < MAX_EARLY_PACKETS) this.early!.push(packet);
    this.packets.next(packet);
  }

  setState(state: LinkState): void {
    if (state.status === 'open')
      this.earlyUntilMs = Math.min(this.earlyUntilMs, this.scheduler.now() + EARLY_PACKETS_MS);
    this.state.next(state);
    if (state.status !== 'closed') return;
    for (const subject of [this.packets, this.frames, this.faults, this.state]) subject.complete();
  }

  guard<T>(source: Observable<T>): Observable<T> {
    return guarded(source, (error) => this.reportThrown(error));
  }

  /** With nobody to tell on `faults`, it becomes a process warning, so that it is never silent. */
  reportThrown(error: unknown): void {
    const message = `A subscriber failed: ${(error as Partial<Error> | null | undefined)?.message ?? String(error)}`;
    if (this.reporting || !this.faults.observed) return process.emitWarning(message, 'XBeeWarning');
    this.reporting = true;
    this.faults.next({ fault: 'subscriber', message, error });
    this.reporting = false;
  }

  private keepsEarly(): boolean {
    if (this.early && this.scheduler.now() > this.earlyUntilMs) this.early = undefined;
    return this.early !== undefined;
  }
}
