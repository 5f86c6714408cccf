import type { Size } from '../common/hooks';

/** Beside the picture: both margins and a scroll bar. */
export const MARGINS = 24;
/** The timeline and the keys. */
const UNDER_PICTURE = 60;
const LEAST_INSPECTORS = { width: 540, height: 380, glimpse: 130 };

/** Device pixels to one of the console's when it is shown at twice its size or just above. */
const doubleScale = (ratio: number): number => Math.ceil(2 * ratio - 0.01);

/** The CSS pixels that a picture needs to be shown at twice its size. */
export function doubleWidth(width: number, ratio: number): number {
  return Math.ceil((width * doubleScale(ratio)) / ratio);
}

/**
 * CSS pixels to one of the console's. It is a whole number of device pixels unless even one is too many. A short
 * panel scrolls rather than show less than twice the size.
 */
export function pictureScale(picture: { width: number; height: number }, room: Size): number {
  const across = (room.width * room.ratio) / picture.width;
  if (across < 1) return Math.max(0, across) / room.ratio;
  const down = (room.height * room.ratio) / picture.height;
  return Math.floor(Math.min(across, Math.max(down, doubleScale(room.ratio)))) / room.ratio;
}

/**
 * Where the inspectors go. `beside` and `split` give them a scrolling pane of their own, so that the picture stays in
 * view; with too little room for that they are `stacked` under it, and the page scrolls.
 */
export function arrange(
  picture: { width: number; height: number },
  room: Size,
): { arrangement: 'beside' | 'split' | 'stacked'; scale: number } {
  const [width, height] = [room.width - MARGINS, room.height - UNDER_PICTURE];
  const beside = pictureScale(picture, { ...room, width: width - LEAST_INSPECTORS.width, height });
  const above = pictureScale(picture, { ...room, width, height: height - LEAST_INSPECTORS.glimpse });
  if (beside >= Math.max(2, above)) return { arrangement: 'beside', scale: beside };
  return {
    arrangement: height - picture.height * above >= LEAST_INSPECTORS.height ? 'split' : 'stacked',
    scale: above,
  };
}
