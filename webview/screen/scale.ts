import type { Size } from '../common/hooks';

/** Beside the picture: both margins and a scroll bar. */
export const MARGINS = 24;
/** The timeline and the keys. */
const FOOTER_HEIGHT = 60;
const MIN_INSPECTORS_SIZE = { width: 540, height: 380, previewHeight: 130 };

/** Device pixels per console pixel at a zoom of 2, rounded up. */
const doubleScale = (ratio: number): number => Math.ceil(2 * ratio - 0.01);

/** The CSS pixels that a picture needs to be shown at twice its size. */
export function doubleWidth(width: number, ratio: number): number {
  return Math.ceil((width * doubleScale(ratio)) / ratio);
}

/**
 * CSS pixels per console pixel. It is a whole number of device pixels, unless even one does not fit. A short
 * panel scrolls rather than show less than twice the size.
 */
export function pictureScale(picture: { width: number; height: number }, available: Size): number {
  const across = (available.width * available.ratio) / picture.width;
  if (across < 1) return Math.max(0, across) / available.ratio;
  const down = (available.height * available.ratio) / picture.height;
  return Math.floor(Math.min(across, Math.max(down, doubleScale(available.ratio)))) / available.ratio;
}

/**
 * Where the inspectors go. `beside` and `split` give them a scrolling pane of their own, so that the picture stays in
 * view; with too little room for that they are `stacked` under it, and the page scrolls.
 */
export function arrange(
  picture: { width: number; height: number },
  available: Size,
): { arrangement: 'beside' | 'split' | 'stacked'; scale: number } {
  const [width, height] = [available.width - MARGINS, available.height - FOOTER_HEIGHT];
  const beside = pictureScale(picture, { ...available, width: width - MIN_INSPECTORS_SIZE.width, height });
  const above = pictureScale(picture, { ...available, width, height: height - MIN_INSPECTORS_SIZE.previewHeight });
  if (beside >= Math.max(2, above)) return { arrangement: 'beside', scale: beside };
  return {
    arrangement: height - picture.height * above >= MIN_INSPECTORS_SIZE.height ? 'split' : 'stacked',
    scale: above,
  };
}
