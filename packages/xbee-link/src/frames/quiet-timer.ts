/** Calls back once a line has been quiet for a time. It never keeps the process alive. */
export class QuietTimer {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly quietMs: number,
    private readonly onQuiet: () => void,
  ) {}

  /** Waits in two halves. After a stall, timers fire before waiting input is read, and the second half lets it in. */
  restart(): void {
    this.stop();
    const waitHalf = (then: () => void): void => void (this.timer = setTimeout(then, this.quietMs / 2).unref());
    waitHalf(() => waitHalf(this.onQuiet));
  }

  stop(): void {
    clearTimeout(this.timer);
  }
}
