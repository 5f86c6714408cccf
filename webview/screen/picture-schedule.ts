/** Two seconds of pictures. */
const WINDOW = 120;
/** The share of pictures that should arrive in time. Those of a stall do not count: no short delay would hide it. */
const IN_TIME = 0.97;
/** The most that a picture is held back. It covers Windows' timer, which ticks every 15.6 ms. */
const MAX_HOLD_MS = 20;
/** Smaller differences are noise in the clocks. Acting on them would itself repeat and drop pictures. */
const NOISE_MS = 3;
/** After a stall, pictures are skipped at once until they are no later than this. */
const MAX_LATE_MS = 34;
/** A smaller backlog hides the next stall, so it gets this many refreshes before a picture is skipped. */
const MAX_REFRESHES_BEHIND = 80;
/** But a player feels it. There is none for this long after an input, which covers the way to the game and back. */
const HURRY_MS = 150;
/** A hidden page has no refreshes. */
const MAX_QUEUED = 8;

/**
 * Chooses the picture for each refresh of the display. Pictures are due at even times but arrive unevenly, so each
 * is shown a constant delay after its own time: the shortest by which nearly all have lately arrived.
 */
export class PictureSchedule<Picture extends { time?: number }> {
  private queue: Picture[] = [];
  /** Like `delay`, these include the difference between the session's clock and the page's. */
  private readonly transits: number[] = [];
  private delay = -Infinity;
  private refreshesBehind = 0;
  private hurryUntil = -Infinity;

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  /** A picture without a time is of a stopped machine. It replaces all that wait. */
  add(picture: Picture, now: number): void {
    if (picture.time === undefined) this.queue = [];
    else this.noteTransit(now - picture.time);
    if (this.queue.push(picture) > MAX_QUEUED) this.queue.shift();
  }

  noteInput(now: number): void {
    this.hurryUntil = now + HURRY_MS;
  }

  /** The picture for a refresh at this time, if there is a new one. */
  take(now: number): Picture | undefined {
    const nextIsLateBy = (ms: number): boolean => this.queue.length > 1 && now - this.dueAt(this.queue[1]) > ms;
    while (nextIsLateBy(now < this.hurryUntil ? NOISE_MS : MAX_LATE_MS)) this.queue.shift();
    this.refreshesBehind = nextIsLateBy(NOISE_MS) ? this.refreshesBehind + 1 : 0;
    if (this.refreshesBehind > MAX_REFRESHES_BEHIND) {
      this.queue.shift();
      this.refreshesBehind = 0;
    }
    return !this.isEmpty && this.dueAt(this.queue[0]) <= now ? this.queue.shift() : undefined;
  }

  private dueAt({ time }: Picture): number {
    return time === undefined ? -Infinity : time + this.delay;
  }

  private noteTransit(transit: number): void {
    if (this.transits.push(transit) > WINDOW) this.transits.shift();
    const latest = Math.min(...this.transits) + MAX_HOLD_MS;
    const sorted = this.transits.filter((each) => each <= latest).sort((a, b) => a - b);
    const needed = sorted[Math.floor(sorted.length * IN_TIME)];
    if (needed > this.delay || needed < this.delay - 2 * NOISE_MS) this.delay = needed + NOISE_MS / 2;
  }
}
