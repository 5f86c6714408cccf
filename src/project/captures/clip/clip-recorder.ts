// Turns the console's frames into a GIF that plays at the console's speed.
import { plural } from '../../../base/format';
import { BLACK } from '../../../core/vdp/palette';
import type { Area } from '../../../core/vdp/picture';
import { GifWriter, MIN_DELAY } from './gif';

/** As much of the console's picture as a clip needs. */
export interface ClipSource {
  pixels: Uint32Array;
  stride: number;
}

export interface ClipOptions {
  framesPerSecond: number;
  scale: number;
}

/**
 * A GIF shows at most 50 pictures a second, so it falls behind a console that changes its picture 60 times. A picture
 * is left out when the GIF would be later than this, in hundredths of a second. With one limit that would be every
 * sixth, and a sprite that flickers in step would never be seen. Two in turn leave out the fifth, then the seventh.
 */
const MAX_LAGS = [1.5, 1.83];
/** A game chooses its number of lines before it shows anything, so this many plain frames do not set the clip's size. */
const MAX_LEADING_BLANKS = 3600;

function isBlank({ pixels, stride }: ClipSource, { x, y, width, height }: Area): boolean {
  const colour = pixels[y * stride + x];
  for (let row = y; row < y + height; row++) {
    for (let at = row * stride + x, end = at + width; at < end; at++) if (pixels[at] !== colour) return false;
  }
  return true;
}

function isSame(one: Int32Array, other: Int32Array): boolean {
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

export class ClipRecorder {
  frames = 0;
  private gif?: GifWriter;
  /** The colours of the plain frames that came before `gif` was made. */
  private readonly blanks: number[] = [];
  private lastArea?: Area;
  /** The newest picture. It is written once its length is known. */
  private waiting = new Int32Array(0);
  private incoming = new Int32Array(0);
  private framesTimed = 0;
  /** The sum of the delays so far. */
  private written = 0;
  private leftOut = 0;
  private croppedFrames = 0;

  /** The bytes that `write` gets are valid only during the call. */
  constructor(
    private readonly options: ClipOptions,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  /** Takes each frame in turn. */
  add(source: ClipSource, area: Area): void {
    this.frames++;
    this.lastArea = area;
    if (!this.gif && this.blanks.length < MAX_LEADING_BLANKS && isBlank(source, area)) {
      this.blanks.push(source.pixels[area.y * source.stride + area.x]);
      return;
    }
    const gif = this.gif ?? this.start(area);
    this.copyCentred(source, area, gif);
    this.takeIncoming(gif);
  }

  /** Needs at least one frame. Returns a warning for each way in which the clip differs from the screen. */
  finish(): string[] {
    const gif = this.gif ?? this.start(this.lastArea!);
    gif.add(this.waiting, this.delayUntilNow());
    gif.finish();
    const cropped = `The game changed to a taller screen mode, so the top and bottom of ${plural(this.croppedFrames, 'frame')} are cut off. Start the clip after the change, or include the border.`;
    const inexact = `A GIF can bring in only 255 colours at a time, so ${plural(gif.inexactImages, 'picture')} of the clip had to use some near colours.`;
    return [...(this.croppedFrames > 0 ? [cropped] : []), ...(gif.inexactImages > 0 ? [inexact] : [])];
  }

  private start({ width, height }: Area): GifWriter {
    const gif = (this.gif = new GifWriter(width, height, this.options.scale, this.write));
    this.waiting = new Int32Array(width * height);
    this.incoming = new Int32Array(width * height);
    for (const colour of this.blanks) {
      this.incoming.fill(colour);
      this.takeIncoming(gif);
    }
    return gif;
  }

  /** Only the number of lines can change while a game runs. */
  private copyCentred({ pixels, stride }: ClipSource, area: Area, { width, height }: GifWriter): void {
    const rows = Math.min(height, area.height);
    if (rows < height) this.incoming.fill(BLACK);
    if (rows < area.height) this.croppedFrames++;
    const [fromRow, toRow] = [area.y + ((area.height - rows) >> 1), (height - rows) >> 1];
    for (let row = 0; row < rows; row++) {
      const from = (fromRow + row) * stride + area.x;
      this.incoming.set(pixels.subarray(from, from + width), (toRow + row) * width);
    }
  }

  private takeIncoming(gif: GifWriter): void {
    if (this.framesTimed > 0 && !isSame(this.incoming, this.waiting)) {
      const delay = this.delayUntilNow();
      if (this.written + delay - this.now > MAX_LAGS[this.leftOut % MAX_LAGS.length]) {
        this.leftOut++;
      } else {
        gif.add(this.waiting, delay);
        this.written += delay;
      }
    }
    [this.waiting, this.incoming] = [this.incoming, this.waiting];
    this.framesTimed++;
  }

  /** The console's time, in hundredths of a second. */
  private get now(): number {
    return (100 * this.framesTimed) / this.options.framesPerSecond;
  }

  private delayUntilNow(): number {
    return Math.max(MIN_DELAY, Math.round(this.now) - this.written);
  }
}
