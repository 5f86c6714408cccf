import type { Size } from '../common/hooks';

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
