// A picture as a grid of cells of 8 x 8 pixels.
import type { Picture } from './picture';
import type { Point } from './problem';

type Size = Pick<Picture, 'width' | 'height'>;

const pointOf = ({ width }: Size, pixel: number): Point => ({ x: pixel % width, y: Math.floor(pixel / width) });

export const columnsOf = ({ width }: Size): number => Math.ceil(width / 8);

export function cornerOf(size: Size, cell: number): Point {
  return { x: (cell % columnsOf(size)) * 8, y: Math.floor(cell / columnsOf(size)) * 8 };
}

/** The pixels that pass a test: how many, the first, and the cells that hold them. */
export function findPixels(
  size: Size,
  test: (pixel: number) => boolean,
): { count: number; first: number; at: Point; cells: number[] } | undefined {
  const cells = new Set<number>();
  const columns = columnsOf(size);
  let [count, first] = [0, 0];
  for (let y = 0, pixel = 0; y < size.height; y++) {
    for (let x = 0, last = -1; x < size.width; x++, pixel++) {
      if (!test(pixel)) continue;
      if (count++ === 0) first = pixel;
      if (last !== x >> 3) cells.add((y >> 3) * columns + (last = x >> 3));
    }
  }
  return count === 0 ? undefined : { count, first, at: pointOf(size, first), cells: [...cells] };
}
