import { setImmediate } from 'node:timers/promises';

export interface Task {
  signal?: AbortSignal;
  progress?(share: number): void;
}

/** Short enough for the game to keep its pace between slices. */
const SLICE_MS = 4;

/** Does work that yields the share of it that is done, and lets the session do its own in between. */
export async function inSlices<T>(work: Generator<number, T>, { signal, progress }: Task): Promise<T> {
  for (;;) {
    signal?.throwIfAborted();
    const began = performance.now();
    let step = work.next();
    while (!step.done && performance.now() - began < SLICE_MS) step = work.next();
    if (step.done) return step.value;
    progress?.(step.value);
    await setImmediate();
  }
}
