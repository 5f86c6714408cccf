// Slices, and the "hitBoxes" and "origin" of mode4.json, in each frame. Places are from the frame's top left.
import { listOf, quoted } from '../../base/format';
import { addTo, lastAtOrBefore } from '../../base/lists';
import type { Slice, SliceKey } from '../aseprite/document';
import type { Point } from '../pictures/problem';
import type { Box } from './model';
import type { SpriteOptions } from './options';
import { frameName, spriteError, type Sheet } from './sheet';

const MAX_HIT_BOXES = 63;

export interface HitBox {
  name: string;
  in(frame: number): Box | undefined;
}

/** In a canvas that is cut into frames, a slice belongs to the one that holds its centre. */
function keyIn(sheet: Sheet, { keys }: Slice, frame: number): SliceKey | undefined {
  const canvas = Math.floor(frame / sheet.framesPerCanvas);
  const key: SliceKey | undefined = keys[lastAtOrBefore(keys, canvas, (each) => each.frame)];
  if (!key?.width || !key.height) return undefined;
  if (sheet.framesPerCanvas === 1) return key;
  const place = sheet.places[frame];
  const [x, y] = [key.x - place.x, key.y - (place.y % sheet.canvasHeight)];
  const isInside = (centre: number, size: number): boolean => centre >= 0 && centre < size;
  const belongs = isInside(x + key.width / 2, sheet.frameWidth) && isInside(y + key.height / 2, sheet.frameHeight);
  return belongs ? { ...key, x, y } : undefined;
}

const firstKeyIn = (sheet: Sheet, slices: Slice[], frame: number): SliceKey | undefined =>
  slices.reduce<SliceKey | undefined>((found, slice) => found ?? keyIn(sheet, slice, frame), undefined);

/** The slices come first. In a canvas that is cut into frames, those of one name are one box. */
export function hitBoxesOf(sheet: Sheet, { hitBoxes = [] }: SpriteOptions): HitBox[] {
  const groups = new Map<string | Slice, Slice[]>();
  for (const slice of sheet.slices) addTo(groups, sheet.framesPerCanvas > 1 ? slice.name : slice, slice);
  const boxes: HitBox[] = [
    ...[...groups.values()].map((slices) => ({
      name: slices[0].name,
      in: (frame: number) => firstKeyIn(sheet, slices, frame),
    })),
    ...hitBoxes.map(([name, [x, y, width, height]]) => ({ name, in: () => ({ x, y, width, height }) })),
  ];
  if (boxes.length <= MAX_HIT_BOXES) return boxes;
  const message = `There are ${boxes.length} slices and hit boxes, and the limit is ${MAX_HIT_BOXES}.`;
  throw spriteError('hit-box', message, 'Delete some.');
}

/** A slice gives its pivot, or else its top left. */
export function originIn(sheet: Sheet, { origin = [0, 0] }: SpriteOptions, frame: number): Point {
  if (typeof origin !== 'string') return { x: origin[0], y: origin[1] };
  const slices = sheet.slices.filter(({ name }) => name === origin);
  const key = firstKeyIn(sheet, slices, frame);
  if (key) return { x: key.x + (key.pivot?.x ?? 0), y: key.y + (key.pivot?.y ?? 0) };
  if (slices.length > 0) {
    const message = `The slice ${quoted(origin)} is the origin, but ${frameName(sheet, frame)} does not have it.`;
    throw spriteError('origin', message, 'Give every frame that slice.');
  }
  const names = [...new Set(sheet.slices.map(({ name }) => quoted(name)))];
  const remedy = `Write a pixel like [8, 24]${names.length > 0 ? `, or name ${listOf(names, 'or')}` : ''}.`;
  throw spriteError('origin', `The "origin" is ${quoted(origin)}, but no slice has that name.`, remedy);
}
