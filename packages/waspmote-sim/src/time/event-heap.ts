export interface ScheduledEvent {
  /** Its place in the heap, or -1 once it has been taken out. */
  index: number;
  /** Decides between events at the same time. */
  readonly order: number;
  readonly action: () => void;
}

/** A binary heap whose entries know their place, so that a cancelled timeout leaves it at once. */
export class EventHeap {
  /** Infinity if it is empty. */
  firstTimeUs = Infinity;
  private readonly events: ScheduledEvent[] = [];
  /** The time of the event at each place. Kept side by side, they are compared without a visit to the events. */
  private readonly timesUs: number[] = [];

  get first(): ScheduledEvent | undefined {
    return this.events[0];
  }

  add(event: ScheduledEvent, timeUs: number): void {
    this.siftUp(event, timeUs, this.events.length);
  }

  remove(event: ScheduledEvent): void {
    const { index } = event;
    const last = this.events.pop()!;
    const lastTimeUs = this.timesUs.pop()!;
    event.index = -1;
    if (this.events.length === 0) this.firstTimeUs = Infinity;
    if (last === event) return;
    this.siftDown(last, lastTimeUs, index);
    if (last.index === index) this.siftUp(last, lastTimeUs, index);
  }

  clear(): void {
    for (const event of this.events.splice(0)) event.index = -1;
    this.timesUs.length = 0;
    this.firstTimeUs = Infinity;
  }

  /** Whether the entry at `index` is due before `event`, whose time is `timeUs`. */
  private precedes(index: number, event: ScheduledEvent, timeUs: number): boolean {
    const entryUs = this.timesUs[index]!;
    return entryUs < timeUs || (entryUs === timeUs && this.events[index]!.order < event.order);
  }

  private siftUp(event: ScheduledEvent, timeUs: number, index: number): void {
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (this.precedes(parent, event, timeUs)) break;
      this.place(this.events[parent]!, this.timesUs[parent]!, index);
      index = parent;
    }
    this.place(event, timeUs, index);
  }

  private siftDown(event: ScheduledEvent, timeUs: number, index: number): void {
    const { events, timesUs } = this;
    for (let child = 2 * index + 1; child < events.length; child = 2 * index + 1) {
      if (child + 1 < events.length && this.precedes(child + 1, events[child]!, timesUs[child]!)) child++;
      if (!this.precedes(child, event, timeUs)) break;
      this.place(events[child]!, timesUs[child]!, index);
      index = child;
    }
    this.place(event, timeUs, index);
  }

  private place(event: ScheduledEvent, timeUs: number, index: number): void {
    this.events[index] = event;
    this.timesUs[index] = timeUs;
    event.index = index;
    if (index === 0) this.firstTimeUs = timeUs;
  }
}
