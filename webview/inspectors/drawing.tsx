import type { VNode, RenderableProps } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Outline } from '../../src/views/screen-messages';

export interface Image {
  /** A colour index for each pixel. */
  pixels: Uint8Array;
  colours: Uint32Array;
}

export type Box = Omit<Outline, 'style'>;

export const TILE = 8;

interface RasterProps {
  class?: string;
  /** Without one, it is hidden from screen readers. */
  label?: string;
  width: number;
  height: number;
  /** Draws into a transparent image, whenever one of `inputs` has changed. */
  draw(out: Uint32Array): void;
  inputs: unknown[];
}

export function Raster({ class: name, label, width, height, draw, inputs }: RasterProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const image = new ImageData(width, height);
    draw(new Uint32Array(image.data.buffer));
    canvas.current?.getContext('2d')?.putImageData(image, 0, 0);
  }, [width, height, ...inputs]);
  return (
    <canvas
      ref={canvas}
      class={name}
      width={width}
      height={height}
      role="img"
      aria-label={label}
      aria-hidden={!label}
    />
  );
}

/** Copies `to.width * to.height` pixels, from `start` on, into a box of an image that is `stride` wide. */
export function blit({ pixels, colours }: Image, start: number, out: Uint32Array, stride: number, to: Box): void {
  for (let y = 0, from = start; y < to.height; y++) {
    for (let at = (to.y + y) * stride + to.x, end = at + to.width; at < end; at++) out[at] = colours[pixels[from++]];
  }
}

/** An image with one of its two palettes selected. The TMS modes have only one. */
export function inPalette({ pixels, colours }: Image, palette: number, mode4: boolean): Image {
  return { pixels, colours: mode4 ? colours.subarray(palette * 16) : colours };
}

export function TilePreview({ image, tile, class: name }: { image: Image; tile: number; class: string }): VNode {
  const draw = (out: Uint32Array): void =>
    blit(image, tile * TILE * TILE, out, TILE, { x: 0, y: 0, width: TILE, height: TILE });
  return <Raster class={name} width={TILE} height={TILE} draw={draw} inputs={[image, tile]} />;
}

/** Shapes that lie over an image, in its pixels. */
export function Overlay({ width, height, children }: RenderableProps<Pick<Box, 'width' | 'height'>>): VNode {
  return (
    <svg class="overlay" viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden="true">
      {children}
    </svg>
  );
}

export function boxesPath(boxes: readonly Box[]): string {
  return boxes.map(({ x, y, width, height }) => `M${x} ${y}h${width}v${height}h${-width}z`).join('');
}

/** For an overlay whose unit is a cell. */
export function cellsPath(cells: readonly number[], columns: number): string {
  return boxesPath(cells.map((cell) => ({ x: cell % columns, y: Math.floor(cell / columns), width: 1, height: 1 })));
}

export function indicesWhere(count: number, test: (index: number) => unknown): number[] {
  return Array.from({ length: count }, (_, index) => index).filter(test);
}
