import type { TaskName } from '../session/events';

const TITLES: Record<TaskName, string> = {
  build: 'Building',
  origins: 'Tracing the pixel to its code',
  analysis: 'Analysing the history',
  search: 'Searching the history',
  replay: 'Replaying your input on the new build',
};

export const isTaskName = (name = ''): name is TaskName => Object.hasOwn(TITLES, name);

/** Between reports. A task that ends sooner shows no progress at all. */
const INTERVAL_MS = 200;

/** Shows the progress of a session's tasks, each with a button that cancels it. A task's name is its `progressId`. */
export class Progress {
  private readonly running = new Map<TaskName, { reportedAt: number; shown: boolean }>();

  constructor(private readonly send: (event: string, body: object) => void) {}

  /** Without a share, the task has ended. */
  update(progressId: TaskName, share?: number, message?: string): void {
    const now = performance.now();
    const state = this.running.get(progressId);
    if (share === undefined) {
      if (state?.shown) this.send('progressEnd', { progressId });
      return void this.running.delete(progressId);
    }
    if (!state) return void this.running.set(progressId, { reportedAt: now, shown: false });
    if (now - state.reportedAt < INTERVAL_MS) return;
    const progress = { progressId, ...(message && { message }), percentage: Math.round(share * 100) };
    if (state.shown) this.send('progressUpdate', progress);
    else this.send('progressStart', { ...progress, title: TITLES[progressId], cancellable: true });
    this.running.set(progressId, { reportedAt: now, shown: true });
  }
}
