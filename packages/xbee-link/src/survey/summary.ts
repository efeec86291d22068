/** Readings in brief. Figures that need more readings than there are, are null. */
export interface RssiSummary {
  count: number;
  meanDbm: number | null;
  /** The sample standard deviation. */
  spreadDb: number | null;
  minDbm: number | null;
  maxDbm: number | null;
}

/** Summarises readings in constant memory, by Welford's method. */
export class RssiTally {
  private count = 0;
  private mean = 0;
  private squares = 0;
  private min = Infinity;
  private max = -Infinity;

  add(rssiDbm: number | null): void {
    if (rssiDbm === null) return;
    const step = rssiDbm - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (rssiDbm - this.mean);
    this.min = Math.min(this.min, rssiDbm);
    this.max = Math.max(this.max, rssiDbm);
  }

  summary(): RssiSummary {
    const { count } = this;
    if (count === 0) return { count, meanDbm: null, spreadDb: null, minDbm: null, maxDbm: null };
    const spreadDb = count > 1 ? Math.sqrt(this.squares / (count - 1)) : null;
    return { count, meanDbm: this.mean, spreadDb, minDbm: this.min, maxDbm: this.max };
  }
}
