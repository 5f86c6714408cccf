import type { RefObject } from 'preact';
import type { Beam, Outline, Picture } from '../../src/views/screen-messages';
import { decodePixels } from './decode-picture';

export interface ShownPicture {
  width: number;
  height: number;
  stop?: { frame: number; beam: Beam };
}

/** Pictures arrive unevenly. A queue of this length gives each its own display refresh. */
const MAX_QUEUED = 3;
/** A queue that has not emptied in this many refreshes only adds latency. */
const MAX_REFRESHES_BEHIND = 180;

/** Puts one picture on the canvas at each refresh of the display, without involving Preact. */
export class FramePresenter {
  private readonly queue: Picture[] = [];
  private image: ImageData | undefined;
  private request: number | undefined;
  private refreshesBehind = 0;
  private framesDrawn = 0;
  private wasStopped = false;

  constructor(
    private readonly canvas: RefObject<HTMLCanvasElement | null>,
    private readonly onShown: (shown: ShownPicture) => void,
    private readonly onOutlines: (outlines: Outline[] | undefined) => void,
  ) {}

  present(picture: Picture): void {
    if (this.framesDrawn === 0 && this.canvas.current) return this.draw(picture, this.canvas.current);
    if (picture.beam) this.queue.length = 0;
    if (this.queue.push(picture) > MAX_QUEUED) this.queue.shift();
    this.request ??= requestAnimationFrame(this.onRefresh);
  }

  dispose(): void {
    if (this.request !== undefined) cancelAnimationFrame(this.request);
  }

  private readonly onRefresh = (): void => {
    this.refreshesBehind = this.queue.length > 1 ? this.refreshesBehind + 1 : 0;
    if (this.refreshesBehind > MAX_REFRESHES_BEHIND) {
      this.queue.shift();
      this.refreshesBehind = 0;
    }
    const picture = this.queue.shift();
    if (picture && this.canvas.current) this.draw(picture, this.canvas.current);
    this.request = this.queue.length > 0 ? requestAnimationFrame(this.onRefresh) : undefined;
  };

  private draw(picture: Picture, canvas: HTMLCanvasElement): void {
    const { frame, width, height, beam } = picture;
    const resized = this.image?.width !== width || this.image.height !== height;
    if (resized || !this.image) {
      this.image = new ImageData(width, height);
      Object.assign(canvas, { width, height });
    }
    decodePixels(picture, new Uint32Array(this.image.data.buffer));
    canvas.getContext('2d', { alpha: false })?.putImageData(this.image, 0, 0);
    Object.assign(canvas.dataset, { framesDrawn: ++this.framesDrawn, frame });

    this.onOutlines(picture.outlines);
    if (resized || beam || this.wasStopped) this.onShown({ width, height, stop: beam && { frame, beam } });
    this.wasStopped = beam !== undefined;
  }
}
