import { ANSWER_EVERY } from './screen-messages';

/** Pictures allowed in flight beyond what the link's delay accounts for. They cover a short stall in the browser. */
const EXTRA_PICTURES = ANSWER_EVERY + 4;
/** About a second of frames. A view this far behind gets nothing more, not even sound. */
const MAX_IN_FLIGHT = 60;

/**
 * Decides whether another frame may be sent to a view. A fixed number of frames in flight would either starve a distant view or let
 * a queue build in front of a slow one. So the limit is what the view has taken within the shortest round trip.
 */
export class FlowControl {
  private serial = 0;
  private inFlight: { serial: number; sentAt: number; picture: boolean; frames: number }[] = [];
  private pictureArrivals: number[] = [];
  private shortestRoundTrip = Infinity;

  constructor(private readonly now: () => number) {}

  get hasRoomForSound(): boolean {
    return this.inFlight.reduce((sum, { frames }) => sum + frames, 0) < MAX_IN_FLIGHT;
  }

  get hasRoomForPicture(): boolean {
    const since = this.now() - this.shortestRoundTrip;
    this.pictureArrivals = this.pictureArrivals.filter((time) => time >= since);
    const pictures = this.inFlight.filter((sent) => sent.picture).length;
    return this.hasRoomForSound && pictures < this.pictureArrivals.length + EXTRA_PICTURES;
  }

  /** Returns the number with which the view will answer. */
  sent(picture: boolean, frames = 1): number {
    this.inFlight.push({ serial: ++this.serial, sentAt: this.now(), picture, frames });
    return this.serial;
  }

  /** An answer also acknowledges all earlier messages. */
  received(serial: number): void {
    const count = this.inFlight.findIndex((sent) => sent.serial === serial) + 1;
    const now = this.now();
    for (const sent of this.inFlight.splice(0, count)) {
      this.shortestRoundTrip = Math.min(this.shortestRoundTrip, now - sent.sentAt);
      if (sent.picture) this.pictureArrivals.push(now);
    }
  }

  forget(): void {
    this.inFlight = [];
    this.pictureArrivals = [];
    this.shortestRoundTrip = Infinity;
  }
}
