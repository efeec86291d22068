/** One for each bit of `filled`. */
const SLOTS = 32;
const SLOT_US = 512;

/** A wheel holds only events that are due within this time, so that no slot has those of two turns. */
export const WHEEL_SPAN_US = (SLOTS - 1) * SLOT_US;

export interface WheelEvent {
  /** -1 while it is not in a wheel. */
  slot: number;
  timeUs: number;
  previous: WheelEvent | undefined;
  next: WheelEvent | undefined;
  readonly action: () => void;
}

/** A timing wheel: a ring of short stretches of time, each with a sorted list of its events. */
export class EventWheel {
  /** Infinity if it is empty. */
  firstTimeUs = Infinity;
  private firstSlot = 0;
  /** A bit for each slot that has an event. */
  private filled = 0;
  private readonly heads = new Array<WheelEvent | undefined>(SLOTS).fill(undefined);
  private readonly tails = new Array<WheelEvent | undefined>(SLOTS).fill(undefined);

  /** The wheel must not be empty. */
  takeFirst(): WheelEvent {
    const event = this.heads[this.firstSlot]!;
    this.remove(event);
    return event;
  }

  /** Events at the same time come out in the order that they were added. */
  add(event: WheelEvent, timeUs: number): void {
    const slot = (timeUs / SLOT_US) & (SLOTS - 1);
    let previous = this.tails[slot];
    let next: WheelEvent | undefined;
    for (; previous !== undefined && previous.timeUs > timeUs; previous = previous.previous) next = previous;
    event.slot = slot;
    event.timeUs = timeUs;
    if (previous === undefined) this.heads[slot] = event;
    else (event.previous = previous).next = event;
    if (next === undefined) this.tails[slot] = event;
    else (event.next = next).previous = event;
    this.filled |= 1 << slot;
    if (timeUs >= this.firstTimeUs) return;
    this.firstTimeUs = timeUs;
    this.firstSlot = slot;
  }

  remove(event: WheelEvent): void {
    const { slot, previous, next } = event;
    event.slot = -1;
    event.previous = event.next = undefined;
    if (next === undefined) this.tails[slot] = previous;
    else next.previous = previous;
    if (previous !== undefined) return void (previous.next = next);
    this.heads[slot] = next;
    if (next === undefined) this.filled &= ~(1 << slot);
    if (slot === this.firstSlot) this.findFirst();
  }

  clear(): void {
    while (this.filled !== 0) this.takeFirst();
  }

  private findFirst(): void {
    const { filled, firstSlot } = this;
    if (filled === 0) return void (this.firstTimeUs = Infinity);
    // The search goes on from the slot that was first, and then round from the start.
    const ahead = filled & (-1 << firstSlot) || filled;
    this.firstSlot = SLOTS - 1 - Math.clz32(ahead & -ahead);
    this.firstTimeUs = this.heads[this.firstSlot]!.timeUs;
  }
}
