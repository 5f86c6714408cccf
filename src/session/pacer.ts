import type { Host } from '../host/host';

/** Work is done in slices no longer than this, so that requests and views are served between them. */
const SLICE_MS = 6;
/** A longer delay, as after the computer has slept, is not caught up. */
const MAX_LAG_MS = 100;

/** Calls `work` repeatedly, at the rate that it asks for. */
export class Pacer {
  private cancel?: () => void;
  private due = 0;

  /** `work` returns the milliseconds until its next call (0 for at once), or undefined when it is done. */
  constructor(
    private readonly host: Host,
    private readonly work: () => number | undefined,
  ) {}

  /** When the present call of `work` was due. Unlike the calls, these times are even however coarse the timer. */
  get dueAt(): number {
    return this.due;
  }

  start(delay = 0): void {
    this.stop();
    this.due = this.host.clock.now() + delay;
    this.schedule(delay);
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
  }

  private schedule(delay: number): void {
    const { clock } = this.host;
    this.cancel = delay >= 1 ? clock.setTimer(this.slice, delay) : clock.defer(this.slice);
  }

  private readonly slice = (): void => {
    const { cancel } = this;
    const began = this.host.clock.now();
    for (;;) {
      const period = this.work();
      if (period === undefined || this.cancel !== cancel) return;
      const now = this.host.clock.now();
      this.due = period === 0 ? now : Math.max(this.due, now - MAX_LAG_MS) + period;
      if (this.due - now >= 1 || now - began >= SLICE_MS) return this.schedule(this.due - now);
    }
  };
}
