// Covers a frame's visible pixels with hardware sprites.
import type { Point } from '../pictures/problem';

/** One frame's colour numbers. */
export interface FramePixels {
  width: number;
  height: number;
  numbers: Uint8Array;
}

/** Which columns have a visible pixel in the lines from `top` on. */
function filledColumns({ width, height, numbers }: FramePixels, top: number, lines: number): Uint8Array {
  const filled = new Uint8Array(width);
  for (let y = top; y < Math.min(height, top + lines); y++) {
    for (let x = 0; x < width; x++) filled[x] |= numbers[y * width + x];
  }
  return filled;
}

/** On a grid from the top left, or else with each row and each sprite moved up to its first visible pixel. */
function cover(frame: FramePixels, spriteHeight: number, slides: boolean): Point[] {
  const places: Point[] = [];
  for (let y = 0; y < frame.height; y += spriteHeight) {
    while (slides && y < frame.height && !filledColumns(frame, y, 1).some(Boolean)) y++;
    const filled = filledColumns(frame, y, spriteHeight);
    for (let x = 0; x < frame.width; x++) {
      if (!filled[x]) continue;
      if (!slides) x -= x % 8;
      places.push({ x, y });
      x += 7;
    }
  }
  return places;
}

/** The top left of each sprite, in reading order. The grid wins a tie, since more of its tiles repeat. */
export function cutFrame(frame: FramePixels, spriteHeight: number, tight: boolean): Point[] {
  const grid = cover(frame, spriteHeight, false);
  const slid = tight ? cover(frame, spriteHeight, true) : grid;
  return slid.length < grid.length ? slid : grid;
}

/** The pixels of the sprite at a place, eight to a row. Those outside the frame are transparent. */
export function spritePixels(frame: FramePixels, place: Point, spriteHeight: number, mirrored: boolean): Uint8Array {
  const pixels = new Uint8Array(8 * spriteHeight);
  for (let y = 0; y < Math.min(spriteHeight, frame.height - place.y); y++) {
    for (let x = 0; x < Math.min(8, frame.width - place.x); x++) {
      pixels[y * 8 + (mirrored ? 7 - x : x)] = frame.numbers[(place.y + y) * frame.width + place.x + x];
    }
  }
  return pixels;
}

/** Rows of sprites never overlap, so the fullest line is the first of the longest row. */
export function fullestLine(places: Point[]): { y: number; count: number } {
  let fullest = { y: 0, count: 0 };
  let count = 0;
  places.forEach(({ y }, index) => {
    count = places[index - 1]?.y === y ? count + 1 : 1;
    if (count > fullest.count) fullest = { y, count };
  });
  return fullest;
}
