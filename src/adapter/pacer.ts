/** Work is done in slices no longer than this, so that requests and views are served between them. */
const SLICE_MS = 6;
/** Further behind than this, as after the machine has slept, the lost time is not made up. */
const MAX_LAG_MS = 100;

/** Calls `work` again and again at the pace that it asks for. */
export class Pacer {
  private cancel?: () => void;
  private due = 0;

  /** `work` gives the milliseconds that it stands for (0 for as fast as possible), or undefined when it is done. */
  constructor(private readonly work: () => number | undefined) {}

  start(): void {
    this.stop();
    this.due = performance.now();
    this.schedule(0);
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
  }

  private schedule(delay: number): void {
    if (delay >= 1) {
      const timer = setTimeout(this.slice, delay);
      this.cancel = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(this.slice);
      this.cancel = () => clearImmediate(immediate);
    }
  }

  private readonly slice = (): void => {
    const { cancel } = this;
    const began = performance.now();
    for (;;) {
      const period = this.work();
      if (period === undefined || this.cancel !== cancel) return;
      const now = performance.now();
      this.due = period === 0 ? now : Math.max(this.due, now - MAX_LAG_MS) + period;
      if (this.due - now >= 1 || now - began >= SLICE_MS) return this.schedule(this.due - now);
    }
  };
}
