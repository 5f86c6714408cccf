/** A longer gap, as after the computer has slept, is not caught up. */
const MAX_GAP_MS = 250;
/** A display that is this close to the console's rate, or to a half or a third of it, gets an even number of frames. */
const EVEN_WITHIN = 0.2;
/** In frames: how far that may take the game from its true time. */
const MAX_DRIFT = 0.8;

/** Says how many frames to run at each refresh of the display, so that the game has its own speed on any display. */
export class FrameClock {
  private lastTime?: number;
  /** The frames that are due and have not run. */
  private owed = 0;

  constructor(private readonly framesPerSecond: number) {}

  /** The time until the next call does not count. */
  stop(): void {
    this.lastTime = undefined;
    this.owed = 0;
  }

  framesDue(timeMs: number): number {
    const passed = (Math.min(timeMs - (this.lastTime ?? timeMs), MAX_GAP_MS) * this.framesPerSecond) / 1000;
    this.lastTime = timeMs;
    this.owed += passed;
    // Rounding alone would give runs of 0 and 2 frames whenever the display's jitter straddles half a frame.
    const even = Math.round(passed);
    const isEven = even > 0 && Math.abs(passed - even) < EVEN_WITHIN && Math.abs(this.owed - even) < MAX_DRIFT;
    const frames = isEven ? even : Math.max(0, Math.round(this.owed));
    this.owed -= frames;
    return frames;
  }
}
