import { UserError } from '../base/errors';
import { yieldToEvents, type Host } from '../host/host';
import type { SessionEvents, TaskName } from './events';

export interface Task {
  signal?: Pick<AbortSignal, 'throwIfAborted'>;
  sliceMs?: number;
  progress?(share: number): void;
}

/** Short enough for the game to keep its pace between slices. */
const SLICE_MS = 4;

/** Runs a generator that yields its progress from 0 to 1, and lets the game run between slices. */
export async function inSlices<T>(host: Host, work: Generator<number, T>, task: Task): Promise<T> {
  const { signal, progress, sliceMs = SLICE_MS } = task;
  for (;;) {
    signal?.throwIfAborted();
    const began = host.clock.now();
    let step = work.next();
    while (!step.done && host.clock.now() - began < sliceMs) step = work.next();
    if (step.done) return step.value;
    progress?.(step.value);
    await yieldToEvents(host.clock);
  }
}

/** Runs long work, reports its progress as events, and cancels it by name. */
export class Tasks {
  private readonly controllers = new Map<TaskName, AbortController>();

  constructor(private readonly events: SessionEvents) {}

  run<T>(task: TaskName, work: (task: Task) => Promise<T>): Promise<T> {
    const controller = this.controllers.get(task) ?? new AbortController();
    this.controllers.set(task, controller);
    const progress = (share?: number): void => this.events.emit({ kind: 'progress', task, share });
    return work({ signal: controller.signal, progress }).finally(progress);
  }

  cancel(task: TaskName): void {
    this.controllers.get(task)?.abort(new UserError('cancelled'));
    this.controllers.delete(task);
  }
}
