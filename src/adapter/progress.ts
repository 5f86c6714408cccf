const TITLES = {
  origins: 'Tracing the pixel to its code',
  analysis: 'Analysing what has been played',
  search: 'Searching the past',
  replay: 'Replaying your input on the new build',
};

export type Work = keyof typeof TITLES;

/** Work that ends sooner shows no progress at all. */
const PATIENCE_MS = 200;

/** Shows how long work is going, with a button that cancels it. The client knows each by its name. */
export class Progress {
  private readonly going = new Map<Work, { reportedAt: number; shown: boolean }>();

  constructor(private readonly send: (event: string, body: object) => void) {}

  update(progressId: Work, share: number): void {
    const now = performance.now();
    const state = this.going.get(progressId);
    if (!state) return void this.going.set(progressId, { reportedAt: now, shown: false });
    if (now - state.reportedAt < PATIENCE_MS) return;
    const progress = { progressId, percentage: Math.round(share * 100) };
    if (state.shown) this.send('progressUpdate', progress);
    else this.send('progressStart', { ...progress, title: TITLES[progressId], cancellable: true });
    this.going.set(progressId, { reportedAt: now, shown: true });
  }

  end(progressId: Work): void {
    if (this.going.get(progressId)?.shown) this.send('progressEnd', { progressId });
    this.going.delete(progressId);
  }
}
