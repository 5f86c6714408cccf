import { yieldToEvents, type Host } from '../../host/host';

export interface Task {
  signal?: AbortSignal;
  progress?(share: number): void;
}

/** Short enough for the game to keep its pace between slices. */
const SLICE_MS = 4;

/** Does work that yields the share of it that is done, and lets the session do its own in between. */
export async function inSlices<T>(host: Host, work: Generator<number, T>, { signal, progress }: Task): Promise<T> {
  for (;;) {
    signal?.throwIfAborted();
    const began = host.clock.now();
    let step = work.next();
    while (!step.done && host.clock.now() - began < SLICE_MS) step = work.next();
    if (step.done) return step.value;
    progress?.(step.value);
    await yieldToEvents(host.clock);
  }
}
