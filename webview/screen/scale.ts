import type { Size } from '../common/hooks';

type Area = Pick<Size, 'width' | 'height'>;

/** Beside the picture: both margins and a scroll bar. */
const MARGINS = 24;
/** The timeline and the keys. */
const FOOTER_HEIGHT = 60;
/** The part of that which a short panel may leave to be scrolled to. */
const KEYS_HEIGHT = 32;
/** Above and below the picture. */
const PADDING = 4;
/** Room for tiles at twice their size, and the least in which the selection's card can be read. */
const INSPECTORS = { full: { width: 540, height: 380 }, least: { width: 264, height: 130 } };
/** On a display of low density, the console's own size is too small to play at, and twice may not fit. */
const HALF_STEP = 1.5;
/** The most that a short panel asks room for, since the code needs room too. It is 2 device pixels at 125%. */
const SHORT_PANEL_SCALE = 1.6;

/** Device pixels per console pixel at a zoom of 2, rounded up. */
const doubleScale = (ratio: number): number => Math.ceil(2 * ratio - 0.01);

/** CSS pixels per console pixel. It is a whole number of device pixels, unless even one does not fit across. */
export function wholeScale(picture: Area, available: Size): number {
  const across = (available.width * available.ratio) / picture.width;
  if (across < 1) return Math.max(0, across) / available.ratio;
  const down = (available.height * available.ratio) / picture.height;
  return Math.floor(Math.min(across, Math.max(1, down))) / available.ratio;
}

function pictureScale(picture: Area, available: Size): number {
  const whole = wholeScale(picture, available);
  const between = HALF_STEP / available.ratio;
  const fits = picture.width * between <= available.width && picture.height * between <= available.height;
  return fits ? Math.max(whole, between) : whole;
}

/**
 * Where the inspectors go, so that the whole picture and the selection are both on view. `beside` and `split` give them
 * a scrolling pane of their own. With too little room for that they are `stacked` under it, and the page scrolls.
 */
export function arrange(
  picture: Area,
  available: Size,
  withInspectors = true,
): { arrangement: 'beside' | 'split' | 'stacked' | 'alone'; scale: number } {
  const leaving = ({ width = 0, height = 0 }): number =>
    pictureScale(picture, {
      width: available.width - MARGINS - width,
      height: available.height - FOOTER_HEIGHT - height,
      ratio: available.ratio,
    });
  // Twice the size is worth having to scroll to the timeline.
  const withoutFooter = Math.min(
    leaving({ height: PADDING - FOOTER_HEIGHT }),
    doubleScale(available.ratio) / available.ratio,
  );
  if (!withInspectors) return { arrangement: 'alone', scale: Math.max(leaving({}), withoutFooter) };

  const { full, least } = INSPECTORS;
  const [beside, split] = [leaving({ width: full.width }), leaving({ height: full.height })];
  if (beside >= Math.max(2, split)) return { arrangement: 'beside', scale: beside };
  const [narrow, stacked] = [leaving({ width: least.width, height: -KEYS_HEIGHT }), leaving({ height: least.height })];
  if (split >= Math.min(2, stacked) && picture.height * split + FOOTER_HEIGHT + full.height <= available.height)
    return { arrangement: 'split', scale: split };
  return narrow >= Math.max(stacked, 1 / available.ratio)
    ? { arrangement: 'beside', scale: narrow }
    : { arrangement: 'stacked', scale: stacked };
}

/** The width for twice the console's size. Where that is too tall, it is for less with the inspectors beside it. */
export function neededWidth(picture: Area, { height, ratio }: Size, withInspectors = true): number {
  const widthAt = (scale: number): number => Math.ceil(picture.width * scale) + MARGINS;
  const double = doubleScale(ratio) / ratio;
  const room = { width: picture.width * SHORT_PANEL_SCALE, height: height - FOOTER_HEIGHT + KEYS_HEIGHT, ratio };
  if (!withInspectors || picture.height * double + INSPECTORS.least.height + FOOTER_HEIGHT <= height)
    return widthAt(double);
  return Math.max(widthAt(double), widthAt(pictureScale(picture, room)) + INSPECTORS.least.width);
}
