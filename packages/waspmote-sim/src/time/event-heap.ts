export interface HeapEvent {
  /** The number by which its heap knows it, or -1 once it has been taken out. */
  ticket: number;
  readonly action: () => void;
}

/** With four, a heap has half the levels of a binary one, and a level is still one read from memory. */
const CHILDREN = 4;

/**
 * A heap that knows the place of each event, so that a cancelled timeout leaves it at once. It sorts tickets
 * and times alone, because a visit to each event would cost a large network far more than the sorting.
 */
export class EventHeap {
  /** Infinity if it is empty. */
  firstTimeUs = Infinity;
  // These two are indexed by place in the heap.
  private readonly tickets: number[] = [];
  private readonly timesUs: number[] = [];
  // These three are indexed by ticket.
  private readonly events: (HeapEvent | undefined)[] = [];
  private readonly places: number[] = [];
  /** Events at the same time come out in the order that they were added. */
  private readonly orders: number[] = [];
  private readonly freeTickets: number[] = [];
  private added = 0;

  /** The heap must not be empty. */
  takeFirst(): HeapEvent {
    const event = this.events[this.tickets[0]!]!;
    this.remove(event);
    return event;
  }

  add(event: HeapEvent, timeUs: number): void {
    const ticket = (event.ticket = this.freeTickets.pop() ?? this.events.length);
    this.events[ticket] = event;
    this.orders[ticket] = this.added++;
    this.siftUp(ticket, timeUs, this.tickets.length);
  }

  remove(event: HeapEvent): void {
    const { ticket } = event;
    const place = this.places[ticket]!;
    const last = this.tickets.pop()!;
    const lastTimeUs = this.timesUs.pop()!;
    event.ticket = -1;
    this.events[ticket] = undefined;
    this.freeTickets.push(ticket);
    if (this.tickets.length === 0) this.firstTimeUs = Infinity;
    if (last === ticket) return;
    this.siftDown(last, lastTimeUs, place);
    if (this.places[last] === place) this.siftUp(last, lastTimeUs, place);
  }

  clear(): void {
    for (const event of this.events) if (event) this.remove(event);
  }

  /** Whether the entry at `place` is due before the one with this ticket and time. */
  private precedes(place: number, ticket: number, timeUs: number): boolean {
    const entryUs = this.timesUs[place]!;
    return entryUs < timeUs || (entryUs === timeUs && this.orders[this.tickets[place]!]! < this.orders[ticket]!);
  }

  private siftUp(ticket: number, timeUs: number, place: number): void {
    while (place > 0) {
      const parent = ((place - 1) / CHILDREN) | 0;
      if (this.precedes(parent, ticket, timeUs)) break;
      this.put(this.tickets[parent]!, this.timesUs[parent]!, place);
      place = parent;
    }
    this.put(ticket, timeUs, place);
  }

  private siftDown(ticket: number, timeUs: number, place: number): void {
    const { tickets, timesUs } = this;
    for (let child = CHILDREN * place + 1; child < tickets.length; child = CHILDREN * place + 1) {
      const end = Math.min(child + CHILDREN, tickets.length);
      for (let other = child + 1; other < end; other++)
        if (this.precedes(other, tickets[child]!, timesUs[child]!)) child = other;
      if (!this.precedes(child, ticket, timeUs)) break;
      this.put(tickets[child]!, timesUs[child]!, place);
      place = child;
    }
    this.put(ticket, timeUs, place);
  }

  private put(ticket: number, timeUs: number, place: number): void {
    this.tickets[place] = ticket;
    this.timesUs[place] = timeUs;
    this.places[ticket] = place;
    if (place === 0) this.firstTimeUs = timeUs;
  }
}
