import type { Machine } from '../../src/core/machine';

/** The canvas. A console pixel is a whole number of device pixels on it, unless even one does not fit. */
export class Display {
  private image = new ImageData(1, 1);
  private readonly context: CanvasRenderingContext2D;

  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly stage: HTMLElement,
  ) {
    this.context = canvas.getContext('2d', { alpha: false })!;
    new ResizeObserver(() => this.fit()).observe(stage);
    this.followPixelRatio();
  }

  draw({ picture, frame }: Machine): void {
    const { x, y, width, height } = picture.area(false);
    if (width !== this.image.width || height !== this.image.height) {
      this.image = new ImageData(width, height);
      Object.assign(this.canvas, { width, height });
      this.fit();
    }
    const pixels = new Uint32Array(this.image.data.buffer);
    for (let row = 0; row < height; row++) {
      const start = (y + row) * picture.stride + x;
      pixels.set(picture.pixels.subarray(start, start + width), row * width);
    }
    this.context.putImageData(this.image, 0, 0);
    this.canvas.dataset.frame = String(frame);
  }

  /** In the picture's pixels. */
  placeOf({ clientX, clientY }: PointerEvent): { x: number; y: number } {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return { x: ((clientX - left) * this.canvas.width) / width, y: ((clientY - top) * this.canvas.height) / height };
  }

  private fit(): void {
    const { canvas } = this;
    const ratio = window.devicePixelRatio;
    const room = this.stage.getBoundingClientRect();
    const most = ratio * Math.min(room.width / canvas.width, room.height / canvas.height);
    // The sizes that a browser reports are rounded.
    const scale = (Math.floor(most + 0.002) || most) / ratio;
    const [width, height] = [canvas.width * scale, canvas.height * scale];
    const centred = (start: number, spare: number): number => Math.round((start + spare / 2) * ratio) / ratio - start;
    const [left, top] = [centred(room.left, room.width - width), centred(room.top, room.height - height)];
    for (const [name, pixels] of Object.entries({ left, top, width, height }))
      canvas.style.setProperty(name, `${pixels}px`);
    document.body.style.setProperty('--picture-width', `${width}px`);
  }

  /** It changes when the window moves to another display. */
  private followPixelRatio(): void {
    const onChange = (): void => {
      this.fit();
      this.followPixelRatio();
    };
    matchMedia(`(resolution: ${window.devicePixelRatio}dppx)`).addEventListener('change', onChange, { once: true });
  }
}
