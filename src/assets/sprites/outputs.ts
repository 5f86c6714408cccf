// The outputs of a converted sprite sheet. lib/mode4/sprites.asm and its companions read the one called `sheet`.
import { plural, quoted } from '../../base/format';
import { constantName, constantPrefix, uniqueName, type Definition } from '../definitions';
import type { OutputContent } from '../encode-output';
import { paletteData } from '../pictures/outputs';
import type { Animation, SpriteArt } from './model';
import type { SpriteOutput } from './options';
import { spriteError } from './sheet';

/** In place of an x. This is SMSlib's mark. */
const METASPRITE_END = 0x80;
const SHEET_HEADER_SIZE = 6;
const MAX_BYTE = 255;
const MAX_OFFSET = 0xffff;

const bytesOfWords = (words: number[]): number[] => words.flatMap((word) => [word & 255, word >> 8]);
const isSignedByte = (value: number): boolean => value >= -128 && value <= 127;

/** `sourceName` is without its folder. Throws a `UserError` if a value does not fit. */
export function spriteContent(art: SpriteArt, kind: SpriteOutput, sourceName: string): OutputContent {
  const bytes = (values: number[], columns?: number): OutputContent => ({
    kind,
    values: Uint8Array.from(values),
    columns,
  });
  switch (kind) {
    case 'tiles':
      return { kind, values: art.tiles, firstTile: art.firstTile };
    case 'palette':
      return paletteData(art.palette, art.gg);
    case 'sheet':
      return bytes(sheet(art));
    case 'metasprites':
      return bytes(metasprites(art).flat());
    case 'frameOffsets':
      return { kind, values: Uint16Array.from(offsetsOf(metasprites(art), 0)) };
    case 'animationTable':
      return bytes(animationTable(art));
    case 'hitBoxTable':
      return bytes(hitBoxTable(art), 4);
    case 'definitions':
      return definitions(art, sourceName);
  }
}

function frameText({ frameCount, sheet: { frames } }: SpriteArt, frame: number): string {
  return `${frame < frameCount ? '' : 'mirrored '}frame ${(frame % frameCount) + (frames?.first ?? 0)}`;
}

/** Where each part starts, if they follow one another from `start`. */
function offsetsOf(parts: number[][], start: number): number[] {
  let end = start;
  const offsets = parts.map(({ length }) => (end += length) - length);
  if (end <= MAX_OFFSET) return offsets;
  const message = `A table would have ${plural(end, 'byte')}, which is more than its offsets can reach.`;
  throw spriteError('sprite-table', message, 'Split the sheet.');
}

function metasprites(art: SpriteArt): number[][] {
  return art.frames.map(({ sprites, origin }, frame) => {
    const far = sprites.find(({ x, y }) => Math.abs(x) > 127 || !isSignedByte(y));
    if (far) {
      const message = `The part at x ${far.x + origin.x}, y ${far.y + origin.y} of ${frameText(art, frame)} is too far from the origin: a metasprite reaches 127 pixels each way.`;
      const remedy = 'Set "frame" if this is several frames, or move "origin" to the middle.';
      throw spriteError('sprite-too-large', message, remedy);
    }
    return [...sprites.flatMap(({ x, y, tile }) => [x, y, art.firstTile + tile]), METASPRITE_END];
  });
}

/** Ticks and frame for each step; then 0, and the number of steps to go back. */
function animationBytes({ name, steps, loops }: Animation): number[] {
  const pairs = steps.flatMap(({ frame, ticks }) =>
    Array.from({ length: Math.ceil(ticks / MAX_BYTE) }, (_, part) => [
      Math.min(MAX_BYTE, ticks - part * MAX_BYTE),
      frame,
    ]),
  );
  if (loops && pairs.length > MAX_BYTE) {
    const message = `The animation ${quoted(name)} has ${pairs.length} steps, and one that loops can have ${MAX_BYTE}.`;
    throw spriteError('sprite-table', message, 'Shorten it.');
  }
  return [...pairs.flat(), 0, loops ? pairs.length : 0];
}

function animationTable({ animations, frames }: SpriteArt): number[] {
  for (const [count, noun] of [
    [frames.length, 'frames, counting any mirrored ones'],
    [animations.length, 'animations'],
  ] as const) {
    if (count <= MAX_BYTE + 1) continue;
    throw spriteError('sprite-table', `There are ${count} ${noun}, and the tables can name 256.`, 'Split the sheet.');
  }
  const parts = animations.map(animationBytes);
  return [...bytesOfWords(offsetsOf(parts, 2 * parts.length)), ...parts.flat()];
}

function hitBoxTable(art: SpriteArt): number[] {
  return art.frames.flatMap(({ hitBoxes }, frame) =>
    hitBoxes.flatMap(({ x, y, width, height }, index) => {
      if (isSignedByte(x) && isSignedByte(y) && width <= MAX_BYTE && height <= MAX_BYTE) return [x, y, width, height];
      const message = `The hit box ${quoted(art.hitBoxNames[index])} in ${frameText(art, frame)} is ${width} x ${height} pixels at x ${x}, y ${y} from the origin, which does not fit in bytes.`;
      throw spriteError('hit-box', message, 'Keep it within 127 pixels of the origin, and 255 a side.');
    }),
  );
}

/** All the tables in one, which works at any address. */
function sheet(art: SpriteArt): number[] {
  const parts = [animationTable(art), hitBoxTable(art), ...metasprites(art)];
  const [animations, boxes, ...frames] = offsetsOf(parts, SHEET_HEADER_SIZE + 2 * art.frames.length);
  const firstMirrored = art.frames.length - art.frameCount;
  const header = [...bytesOfWords([animations, boxes]), firstMirrored, art.hitBoxNames.length];
  return [...header, ...bytesOfWords(frames), ...parts.flat()];
}

function definitions(art: SpriteArt, sourceName: string): Definition[] {
  const prefix = constantPrefix(sourceName, 'sprite');
  const taken = new Set<string>();
  const define = (name: string, value: number, comment?: string): Definition => ({
    name: uniqueName(`${prefix}_${name}`, taken),
    value,
    comment,
  });
  const named = (kind: string, name: string, index: number): Definition =>
    define(constantName(`${kind} ${name}`, kind), index, name);
  const values = {
    FIRST_TILE: art.firstTile,
    TILE_COUNT: art.tileCount,
    COLOURS: art.palette.length,
    WIDTH: art.frameWidth,
    HEIGHT: art.frameHeight,
    FRAME_COUNT: art.frameCount,
    ANIMATION_COUNT: art.animations.length,
    BOX_COUNT: art.hitBoxNames.length,
  };
  const general = Object.entries(values).map(([name, value]) => define(name, value));
  const animations = art.animations.map(({ name }, index) => named('anim', name, index));
  const boxes = art.hitBoxNames.map((name, index) => named('box', name, index));
  // For collisions with the map, where a game uses one box for every frame.
  const sizes = boxes.flatMap(({ name }, index) => {
    const box = art.frames.map(({ hitBoxes }) => hitBoxes[index]).find(({ width }) => width > 0) ?? {};
    const start = name.slice(prefix.length + 1);
    return Object.entries<number>(box).map(([part, value]) => define(`${start}_${part.toUpperCase()}`, value));
  });
  return [...general, ...animations, ...boxes, ...sizes];
}
