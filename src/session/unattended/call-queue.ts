import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { yieldToEvents, type Clock } from '../../host/host';
import { isCancellation } from '../../host/processes';

/** A loop of short calls would otherwise keep timers, and so every signal, waiting for ever. */
const YIELD_MS = 20;

/** Runs a client's calls one at a time. Each has a time limit, which includes its wait, and can be cancelled. */
export class CallQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly unanswered = new Set<AbortController>();
  private closedBy?: Error;
  private yieldedAt: number;
  /** That of a call that has ended in time. A new signal would be a quarter of the cost of a short call. */
  private spare?: AbortController;

  /** `remedy` says how to get a longer limit. */
  constructor(
    private readonly clock: Clock,
    private readonly limitSeconds: number,
    private readonly remedy: string,
  ) {
    this.yieldedAt = clock.now();
  }

  /** `work` must end soon after its signal is aborted. A call that is cancelled while it waits rejects at once. */
  async run<T>(work: (signal: AbortSignal) => T | Promise<T>, cancelled?: AbortSignal): Promise<T> {
    if (this.closedBy) throw this.closedBy;
    cancelled?.throwIfAborted();
    const controller = this.spare ?? new AbortController();
    this.spare = undefined;
    const { signal } = controller;
    const cancel = (): void => controller.abort(cancelled?.reason);
    const stopTimer = this.clock.setTimer(() => controller.abort(this.timeLimitError()), this.limitSeconds * 1000);
    cancelled?.addEventListener('abort', cancel);
    const previous = this.last;
    const answer = this.takeTurn(this.unanswered.size > 0 ? previous : undefined, signal).then(() => work(signal));
    this.last = previous.then(() => answer).then(ignore, ignore);
    this.unanswered.add(controller);
    try {
      return await answer;
    } catch (error) {
      throw signal.aborted && isCancellation(error) ? signal.reason : error;
    } finally {
      stopTimer();
      cancelled?.removeEventListener('abort', cancel);
      this.unanswered.delete(controller);
      if (!signal.aborted) this.spare = controller;
    }
  }

  /** Waits for the calls that have been made. */
  async idle(): Promise<void> {
    await this.last;
  }

  /** Cancels those calls, refuses later ones, and waits until none is running. */
  close(reason: Error): Promise<void> {
    this.closedBy ??= reason;
    for (const controller of this.unanswered) controller.abort(reason);
    return this.idle();
  }

  private async takeTurn(previous: Promise<unknown> | undefined, signal: AbortSignal): Promise<void> {
    const { clock } = this;
    if (previous) {
      await new Promise((resolve) => void previous.then((signal.onabort = resolve)));
      signal.onabort = null;
    }
    if (clock.now() - this.yieldedAt > YIELD_MS) {
      await yieldToEvents(clock);
      this.yieldedAt = clock.now();
    }
    signal.throwIfAborted();
  }

  private timeLimitError(): UserError {
    const message = `The call was stopped at its limit of ${plural(this.limitSeconds, 'second')}.`;
    return new UserError(message, { code: 'time-limit', remedy: this.remedy });
  }
}

const ignore = (): void => {};
