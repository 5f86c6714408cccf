const PROGRESS_ID = 'search';
/** A search that ends sooner shows no progress at all. */
const PATIENCE_MS = 200;

/** Shows how a search of the past is going, with a button that cancels it. */
export class SearchProgress {
  private reportedAt?: number;
  private shown = false;

  constructor(private readonly send: (event: string, body: object) => void) {}

  static owns(progressId: string | undefined): boolean {
    return progressId === PROGRESS_ID;
  }

  update(share: number): void {
    const now = performance.now();
    this.reportedAt ??= now;
    if (now - this.reportedAt < PATIENCE_MS) return;
    const progress = { progressId: PROGRESS_ID, percentage: Math.round(share * 100) };
    if (this.shown) this.send('progressUpdate', progress);
    else this.send('progressStart', { ...progress, title: 'Searching the past', cancellable: true });
    this.shown = true;
    this.reportedAt = now;
  }

  end(): void {
    if (this.shown) this.send('progressEnd', { progressId: PROGRESS_ID });
    this.shown = false;
    this.reportedAt = undefined;
  }
}
