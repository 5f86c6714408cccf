import { colourAt, rgba, type Picture } from '../assets/pictures/picture';
import { plural } from '../base/format';
import type { Failure, Screenshot } from './test-case';

const OPAQUE = 0xff000000;
const CHANGED = rgba(255, 0, 255);

const colourOf = (picture: Picture, x: number, y: number): number | undefined =>
  x < picture.width && y < picture.height ? colourAt(picture, y * picture.width + x) | OPAQUE : undefined;

/** Magenta where the pictures differ, over a dim grey copy of the rest. Pixels that only one of them has differ. */
export function differenceOf(expected: Picture, actual: Picture): { picture: Picture; changed: number[] } {
  const [width, height] = [Math.max(expected.width, actual.width), Math.max(expected.height, actual.height)];
  const changed: number[] = [];
  const pixels = Uint32Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const colour = colourOf(actual, x, y);
    if (colour === undefined || colour !== colourOf(expected, x, y)) return changed.push(at) && CHANGED;
    const grey = ((colour & 0xff) + ((colour >> 8) & 0xff) + ((colour >> 16) & 0xff)) >> 3;
    return rgba(grey, grey, grey);
  });
  return { picture: { width, height, pixels }, changed };
}

export function checkScreenshot(screenshot: Screenshot, actual: Picture): Failure | undefined {
  const { name, span, expected } = screenshot;
  const failure = (message: string): Failure => ({ kind: 'screenshot', span, message });
  if (typeof expected === 'string') return failure(`Cannot compare the screen with ${name}: ${expected}.`);
  const sizeOf = ({ width, height }: Picture): string => `${width} x ${height}`;
  if (sizeOf(expected) !== sizeOf(actual))
    return failure(`The screen is ${sizeOf(actual)} pixels, but ${name} is ${sizeOf(expected)}.`);
  const { changed } = differenceOf(expected, actual);
  if (changed.length === 0) return undefined;
  const columns = changed.map((at) => at % actual.width).sort((a, b) => a - b);
  const rows = changed.map((at) => Math.floor(at / actual.width));
  const area = `from (${columns[0]}, ${rows[0]}) to (${columns.at(-1)}, ${rows.at(-1)})`;
  return failure(`The screen differs from ${name} in ${plural(changed.length, 'pixel')}, ${area}.`);
}
