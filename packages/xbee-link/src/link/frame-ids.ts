/** 0 is left out: it tells the radio not to reply. */
export const FRAME_IDS = 255;

/** Hands out frame IDs in turn, so that a late reply does not meet a new request with its ID. */
export class FrameIds {
  /** By ID: when it may be used again. A live ID has Infinity. */
  private readonly freeAtMs = new Float64Array(FRAME_IDS + 1).fill(-Infinity);
  private last = 0;

  /** If every ID is live or resting, it takes the one whose rest ends first. At least one must not be live. */
  take(nowMs: number): number {
    const { freeAtMs } = this;
    let best = (this.last % FRAME_IDS) + 1;
    for (let step = 1; step < FRAME_IDS && freeAtMs[best]! > nowMs; step++) {
      const id = ((this.last + step) % FRAME_IDS) + 1;
      if (freeAtMs[id]! < freeAtMs[best]!) best = id;
    }
    freeAtMs[best] = Infinity;
    return (this.last = best);
  }

  /** Give `restUntilMs` if a reply may still come. */
  release(id: number, restUntilMs = -Infinity): void {
    this.freeAtMs[id] = restUntilMs;
  }

  /** Makes the IDs of the first requests the same however many queries it took to open the link. */
  rewind(): void {
    this.last = 0;
  }
}
