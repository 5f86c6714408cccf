// What a screen shows of the console's picture, and where.
import type { MachineConfig } from '../config';
import { SQUEEZE, squeezed, squeezedArea, squeezes } from './lcd';
import { Lcd, type Area, type Picture } from './picture';

/** How the user wants to see the picture. `lcd` counts only on a console that `squeezes`. */
export interface View {
  border: boolean;
  lcd?: boolean;
}

interface Screen {
  picture: Picture;
  config: MachineConfig;
}

const isSqueezed = (config: MachineConfig, view: View): boolean => !!view.lcd && squeezes(config);

/** The pixels that a view shows. They are the console's own unless they are squeezed. */
export function viewed({ picture, config }: Screen, view: View): { pixels: Uint32Array; stride: number; area: Area } {
  const { pixels, stride } = picture;
  if (!isSqueezed(config, view)) return { pixels, stride, area: picture.area(view.border) };
  return { pixels: squeezed(picture), stride: Lcd.Width, area: { x: 0, y: 0, width: Lcd.Width, height: Lcd.Height } };
}

/** Where a view has some origin, and how large it has a pixel. */
export interface Placement {
  x: number;
  y: number;
  scale: number;
}

/** For the corner of the picture without its border. */
export function placeInView({ picture, config }: Screen, view: View): Placement {
  const [shown, scale] = isSqueezed(config, view) ? [squeezedArea(picture), SQUEEZE] : [picture.area(view.border), 1];
  const inner = picture.area(false);
  return { x: (inner.x - shown.x) * scale, y: (inner.y - shown.y) * scale, scale };
}

/** An area of the console's pixels, in whole pixels of the view. */
export function scaled({ x, y, width, height }: Area, at: Placement): Area {
  const size = (length: number): number => Math.round(length * at.scale);
  return {
    x: Math.round(at.x + x * at.scale),
    y: Math.round(at.y + y * at.scale),
    width: size(width),
    height: size(height),
  };
}

/** The console's pixel that has most part in a pixel of the view. */
export function unscaled({ x, y }: { x: number; y: number }, at: Placement): [x: number, y: number] {
  return [Math.floor((x + 0.5 - at.x) / at.scale), Math.floor((y + 0.5 - at.y) / at.scale)];
}
