// Makes the preview of a conversion.
import { basename } from 'node:path';
import { cornerOf } from '../../assets/pictures/cells';
import { colourText, consoleColour, isTransparent, shownColour } from '../../assets/pictures/colours';
import type { Art } from '../../assets/pictures/convert';
import { TILE_SIZE } from '../../assets/pictures/options';
import { colourAt, type Picture } from '../../assets/pictures/picture';
import type { Point } from '../../assets/pictures/problem';
import { SPRITE_PALETTE, TILE_BITS } from '../../assets/pictures/tiles';
import { hex } from '../../base/format';
import type { Asset, ConvertedAsset } from '../../project/assets/asset';
import type { Bitmap, Preview } from '../../views/art-messages';

const [MAX_WIDTH, MAX_HEIGHT] = [1024, 1024];
const MAX_SHEET_TILES = 1024;

export function previewOf(asset: Asset, converted: ConvertedAsset, isDeclared: boolean): Preview {
  const { picture, art, files, problems } = converted;
  const { gg } = asset.options;
  const focus = problems.find(({ at, file }) => at && file === asset.image)?.at ?? { x: 0, y: 0 };
  const shown = picture && partAround(picture, focus, gg);
  const isShown = ({ x, y }: Point): boolean =>
    !!shown &&
    [(x - shown.corner.x) / shown.width, (y - shown.corner.y) / shown.height].every((at) => at >= 0 && at < 1);
  return {
    picture: picture && shown && { width: picture.width, height: picture.height, shown },
    art: art && {
      columns: art.columns,
      rows: art.rows,
      firstTile: art.options.tileOffset,
      tileCount: art.tileCount,
      colourCount: art.colourCount,
      palette: art.palette.map((value) => ({
        value: hex(value, gg ? 3 : 2),
        colour: colourText(shownColour(value, gg)),
      })),
      sheet: sheetOf(art),
    },
    sizes: Object.fromEntries(files.map(({ kind, data }) => [kind, data.length])),
    findings: problems.map(({ severity, message, remedy, at, cells = [], file }) =>
      picture && file === asset.image
        ? {
            severity,
            text: `${message} ${remedy}`,
            at,
            cells: cells.map((cell) => cornerOf(picture, cell)).filter(isShown),
          }
        : { severity, text: `${basename(file)}: ${message} ${remedy}`, cells: [] },
    ),
    isDeclared,
  };
}

/** In the console's colours. */
function partAround(picture: Picture, focus: Point, gg: boolean): Bitmap {
  const [width, height] = [Math.min(picture.width, MAX_WIDTH), Math.min(picture.height, MAX_HEIGHT)];
  const start = (middle: number, size: number, whole: number): number =>
    Math.max(0, Math.min((middle - size / 2) & ~7, whole - size));
  const corner = { x: start(focus.x, width, picture.width), y: start(focus.y, height, picture.height) };
  const pixels = new Uint32Array(width * height).map((_, at) => {
    const colour = colourAt(picture, (corner.y + Math.floor(at / width)) * picture.width + corner.x + (at % width));
    return isTransparent(colour) ? 0 : shownColour(consoleColour(colour, gg), gg);
  });
  return { corner, width, height, pixels };
}

/** The tiles as they are stored, with the halves of a tall sprite one above the other. */
function sheetOf({ tiles, tileCount, tilemap, palette, options }: Art): Bitmap {
  const tall = options['8x16'] ? 2 : 1;
  const count = Math.min(tileCount, MAX_SHEET_TILES);
  const columns = Math.min(count / tall, count > 128 ? 32 : 16);
  const [width, height] = [columns * 8, Math.ceil(count / tall / columns) * tall * 8];
  const upper = new Set(palette.length > 16 ? tilemap.filter((e) => e & SPRITE_PALETTE).map((e) => e & TILE_BITS) : []);
  const pixels = new Uint32Array(width * height);
  for (let tile = 0; tile < count; tile++) {
    const place = Math.floor(tile / tall);
    const first = (Math.floor(place / columns) * tall + (tile % tall)) * 8 * width + (place % columns) * 8;
    for (let at = 0; at < 64; at++) {
      const [x, y] = [at & 7, at >> 3];
      let number = upper.has(options.tileOffset + tile) ? 16 : 0;
      for (let plane = 0; plane < 4; plane++)
        number |= ((tiles[tile * TILE_SIZE + y * 4 + plane] >> (7 - x)) & 1) << plane;
      pixels[first + y * width + x] = shownColour(palette[number] ?? 0, options.gg);
    }
  }
  return { corner: { x: 0, y: 0 }, width, height, pixels };
}
