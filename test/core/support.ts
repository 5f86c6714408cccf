import type { Machine } from '../../src/core/machine';

/** What the screen shows, as $RRGGBB. */
export function shown({ picture }: Machine, border = false) {
  const { x, y, width, height } = picture.area(border);
  const rgb = Array.from({ length: width * height }, (_, at) => {
    const pixel = picture.pixels[(y + Math.floor(at / width)) * picture.stride + x + (at % width)];
    return ((pixel & 0xff) << 16) | (pixel & 0xff00) | ((pixel >> 16) & 0xff);
  });
  return { width, height, rgb, row: (line: number) => rgb.slice(line * width, (line + 1) * width) };
}
