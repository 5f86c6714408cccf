// A sprite sheet to tiles, metasprites, animations and hit boxes.
import { plural } from '../../base/format';
import { TILE_SIZE, USUAL_TILES } from '../pictures/options';
import { usedIndexes } from '../pictures/palette';
import { placeText, type Point, type Problem } from '../pictures/problem';
import { TileSet } from '../pictures/tile-set';
import { animationsOf } from './animations';
import { hitBoxesOf, originIn, type HitBox } from './boxes';
import { indexSheet } from './colours';
import { cutFrame, fullestLine, spritePixels, type FramePixels } from './cut';
import type { SpriteArt, SpriteConversion, SpriteFrame, TileSource } from './model';
import { DEFAULT_RATE, MAX_SPRITES, SPRITE_TILES, SPRITES_PER_LINE, type SpriteOptions } from './options';
import { frameName, readSheet, type Sheet } from './sheet';

export { spriteContent } from './outputs';

export interface SpriteContext {
  /** A palette to match, in place of the sheet's own. */
  sharedPalette?: number[];
  /** Without metasprites there may be more tiles than sprites can name, for a game that loads a few at a time. */
  withoutMetasprites?: boolean;
}

interface CutFrame {
  pixels: FramePixels;
  places: Point[];
}

/** Throws a `UserError` if the file cannot be read, or does not suit the options. */
export function convertSprite(file: Uint8Array, options: SpriteOptions, context: SpriteContext = {}): SpriteConversion {
  const sheet = readSheet(file, options.frame);
  const animations = animationsOf(sheet, options);
  const boxes = hitBoxesOf(sheet, options);
  const problems: Problem[] = [];
  const indexed = indexSheet(sheet, options, context.sharedPalette, problems);
  if (!indexed) return { problems };

  const spriteHeight = options['8x16'] ? 16 : 8;
  const cuts = sheet.places.map((place): CutFrame => {
    const pixels = framePixels(sheet, indexed.numbers, place);
    return { pixels, places: cutFrame(pixels, spriteHeight, options.tight ?? false) };
  });
  const builder = new FrameBuilder(sheet, options, boxes, spriteHeight);
  const frames = [false, ...(options.flipped ? [true] : [])].flatMap((mirrored) =>
    cuts.map((cut, frame) => builder.frame(cut, frame, mirrored)),
  );
  const tiles = builder.tileSet.bytes;
  const colours = options.fullPalette ? 16 : usedIndexes(indexed.numbers).at(-1)! + 1;
  const art: SpriteArt = {
    frameWidth: sheet.frameWidth,
    frameHeight: sheet.frameHeight,
    frameCount: cuts.length,
    frames,
    animations,
    hitBoxNames: boxes.map(({ name }) => name),
    rate: options.rate ?? DEFAULT_RATE,
    spriteHeight,
    firstTile: options.tileOffset,
    tileCount: tiles.length / TILE_SIZE,
    tiles,
    tileSources: builder.tileSources,
    palette: Array.from({ length: colours }, (_, number) => indexed.palette[number] ?? 0),
    gg: options.gg,
    sheet: sheet.picture,
    framePlaces: sheet.places,
  };
  return { art, problems: [...tileProblems(art, options, context), ...crowdedFrames(sheet, cuts), ...problems] };
}

function framePixels(sheet: Sheet, all: Uint8Array, { x, y }: Point): FramePixels {
  const { frameWidth: width, frameHeight: height } = sheet;
  const numbers = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * sheet.picture.width + x;
    numbers.set(all.subarray(start, start + width), row * width);
  }
  return { width, height, numbers };
}

class FrameBuilder {
  readonly tileSet: TileSet;
  readonly tileSources: TileSource[] = [];

  constructor(
    private readonly sheet: Sheet,
    private readonly options: SpriteOptions,
    private readonly boxes: HitBox[],
    private readonly spriteHeight: number,
  ) {
    // The VDP cannot flip a sprite.
    this.tileSet = new TileSet({ ...options, mirror: false });
  }

  frame({ pixels, places }: CutFrame, frame: number, mirrored: boolean): SpriteFrame {
    const { sheet, options } = this;
    const leftOf = (x: number, width: number): number => (mirrored ? sheet.frameWidth - x - width : x);
    const drawn = originIn(sheet, options, frame);
    // A slice is part of the drawing, and turns with it.
    const origin = typeof options.origin === 'string' ? { x: leftOf(drawn.x, 0), y: drawn.y } : drawn;
    const ordered = mirrored ? [...places].sort((a, b) => a.y - b.y || b.x - a.x) : places;
    const sprites = ordered.map((place) => ({
      x: leftOf(place.x, 8) - origin.x,
      y: place.y - origin.y,
      tile: this.addTile(pixels, { ...place, frame, mirrored }),
    }));
    const hitBoxes = this.boxes.map((each) => {
      const box = each.in(frame);
      if (!box) return { x: 0, y: 0, width: 0, height: 0 };
      return { x: leftOf(box.x, box.width) - origin.x, y: box.y - origin.y, width: box.width, height: box.height };
    });
    return { sprites, origin, hitBoxes, spritesPerLine: fullestLine(places).count };
  }

  private addTile(pixels: FramePixels, source: TileSource): number {
    const { tile } = this.tileSet.add(spritePixels(pixels, source, this.spriteHeight, source.mirrored), 0, 8);
    if (tile === this.tileSources.length) {
      this.tileSources.push(source);
      if (this.spriteHeight === 16) this.tileSources.push({ ...source, y: source.y + 8 });
    }
    return tile;
  }
}

function tileProblems(art: SpriteArt, options: SpriteOptions, { withoutMetasprites }: SpriteContext): Problem[] {
  const { firstTile, tileCount, spriteHeight } = art;
  const severity = withoutMetasprites ? 'warning' : 'error';
  if (tileCount === 0) {
    const remedy = 'Draw it, show its layers, or check "transparent".';
    return [{ severity: 'warning', code: 'empty-sprite', message: 'The sprite has no visible pixel.', remedy }];
  }
  if (spriteHeight === 16 && firstTile % 2 === 1) {
    const message = `The first tile is ${firstTile}, but a sprite of 8 x 16 starts at an even tile.`;
    return [{ severity, code: 'odd-tile-offset', message, remedy: 'Make "tileOffset" even.' }];
  }
  const halfEnd = firstTile < SPRITE_TILES ? SPRITE_TILES : 2 * SPRITE_TILES;
  const end = firstTile + tileCount;
  const limit = end > halfEnd || firstTile >= USUAL_TILES ? halfEnd : USUAL_TILES;
  if (end <= limit) return [];
  const { frame, x, y, mirrored } = art.tileSources[Math.max(0, limit - firstTile)];
  const at = { x: art.framePlaces[frame].x + x, y: art.framePlaces[frame].y + y };
  const room =
    limit === halfEnd
      ? `sprites can use either tiles 0 to 255 or tiles 256 to 511`
      : `those from ${USUAL_TILES} on lie where the tilemap and the sprite table usually are`;
  const remedies = [
    ...(options.dedupe ? [] : ['remove duplicates, ']),
    ...(firstTile % SPRITE_TILES > 0 ? ['lower "tileOffset", '] : []),
  ];
  return [
    {
      severity: limit === halfEnd ? severity : 'warning',
      code: 'too-many-tiles',
      message: `The sprite needs ${plural(tileCount, 'tile')} from tile ${firstTile} on, and ${room}. The first that does not fit is ${mirrored ? 'the mirrored copy of that ' : ''}at ${placeText(at, art.sheet)}.`,
      remedy: `Use fewer frames, ${remedies.join('')}or split the sheet.`,
      at,
    },
  ];
}

function crowdedFrames(sheet: Sheet, cuts: CutFrame[]): Problem[] {
  const problems: Problem[] = [];
  const others = (count: number): string =>
    count > 1 ? ` ${plural(count - 1, 'other frame')} also ${count > 2 ? 'need' : 'needs'} too many.` : '';
  const lines = cuts.map(({ places }, frame) => ({ ...fullestLine(places), frame }));
  const wide = lines.filter(({ count }) => count > SPRITES_PER_LINE);
  if (wide.length > 0) {
    const { frame, y, count } = wide[0];
    const { x } = cuts[frame].places.filter((place) => place.y === y)[SPRITES_PER_LINE];
    problems.push({
      severity: 'warning',
      code: 'sprites-per-line',
      message: `There are ${count} sprites on line ${y} of ${frameName(sheet, frame)}, and the console shows ${SPRITES_PER_LINE} on a line: those from x ${x} on will be missing.${others(wide.length)}`,
      remedy: 'Make the drawing narrower, set "frame" if this is several frames, or draw it in the background.',
      at: { x: sheet.places[frame].x + x, y: sheet.places[frame].y + y },
    });
  }
  const large = [...cuts.keys()].filter((frame) => cuts[frame].places.length > MAX_SPRITES);
  if (large.length > 0) {
    problems.push({
      severity: 'warning',
      code: 'too-many-sprites',
      message: `There are ${cuts[large[0]].places.length} sprites in ${frameName(sheet, large[0])}, and the console has ${MAX_SPRITES}.${others(large.length)}`,
      remedy: 'Make the drawing smaller, or use "8x16".',
      at: sheet.places[large[0]],
    });
  }
  return problems;
}
