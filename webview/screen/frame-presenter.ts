import type { RefObject } from 'preact';
import type { Beam, Outline, Picture } from '../../src/views/screen-messages';
import { decodePixels, hasSamePixels } from './decode-picture';
import { PictureSchedule } from './picture-schedule';

export interface ShownPicture {
  width: number;
  height: number;
  stop?: { frame: number; beam: Beam };
}

/** Puts each picture on the canvas at its time, without involving Preact. */
export class FramePresenter {
  private readonly schedule = new PictureSchedule<Picture>();
  private image: ImageData | undefined;
  private drawn: Picture | undefined;
  private request: number | undefined;
  private framesDrawn = 0;
  private wasStopped = false;

  constructor(
    private readonly canvas: RefObject<HTMLCanvasElement | null>,
    private readonly onShown: (shown: ShownPicture) => void,
    private readonly onOutlines: (outlines: Outline[] | undefined) => void,
  ) {}

  present(picture: Picture): void {
    if (this.framesDrawn === 0 && this.canvas.current) return this.draw(picture, this.canvas.current);
    this.schedule.add(picture, performance.now());
    this.request ??= requestAnimationFrame(this.onRefresh);
  }

  noteInput(): void {
    this.schedule.noteInput(performance.now());
  }

  dispose(): void {
    if (this.request !== undefined) cancelAnimationFrame(this.request);
  }

  private readonly onRefresh = (now: number): void => {
    const picture = this.schedule.take(now);
    if (picture && this.canvas.current) this.draw(picture, this.canvas.current);
    this.request = this.schedule.isEmpty ? undefined : requestAnimationFrame(this.onRefresh);
  };

  private draw(picture: Picture, canvas: HTMLCanvasElement): void {
    const { frame, width, height, beam } = picture;
    const resized = this.image?.width !== width || this.image.height !== height;
    if (resized || !this.image) {
      this.image = new ImageData(width, height);
      Object.assign(canvas, { width, height });
    }
    // Compositing costs far more than all else here, and many games stand still for much of the time.
    if (resized || !this.drawn || !hasSamePixels(picture, this.drawn)) {
      decodePixels(picture, new Uint32Array(this.image.data.buffer));
      canvas.getContext('2d', { alpha: false })?.putImageData(this.image, 0, 0);
    }
    this.drawn = picture;
    Object.assign(canvas.dataset, { framesDrawn: ++this.framesDrawn, frame });

    this.onOutlines(picture.outlines);
    if (resized || beam || this.wasStopped) this.onShown({ width, height, stop: beam && { frame, beam } });
    this.wasStopped = beam !== undefined;
  }
}
