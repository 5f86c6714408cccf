// Pictures of tiles and palettes, for hovers.
import { encode } from 'fast-png';
import { Kind } from '../../asm/index/source-index';
import { unpackPhantasyStar } from '../../assets/compression/unpack';
import { decodeOutput } from '../../assets/decode-output';
import { formatOf } from '../../assets/output-formats';
import { shownColour } from '../../assets/pictures/colours';
import { MAX_TILES, TILE_SIZE } from '../../assets/pictures/options';
import { rgba } from '../../assets/pictures/picture';
import { plural } from '../../base/format';
import { escaped } from '../features/markdown';
import type { Model } from '../model';
import { type DataRun, holdsAddresses, isNamedAsPalette, paletteOf, runAt } from './data-runs';

const GREYS = Array.from({ length: 16 }, (_, at) => {
  // Neighbours in the palette are set far apart, since most pictures use only the first few colours.
  const level = 17 * [0, 15, 8, 12, 4, 10, 6, 14, 2, 9, 5, 13, 3, 11, 7, 1][at];
  return rgba(level, level, level);
});
const TILE_NAME = /tile|sprite|font|gfx|graphic|char|pattern|chr|glyph/i;
const OTHER_NAME = /map|name.?table|music|song|sound|sfx|sample|\.(psg|vgm|pcm\w*)(,|$)|pointer|text|level/i;
const NUMBERS_NAME = /table|lut|lookup|sine|values|buffer|layout|grid|settings/i;
const OTHER_COMPRESSION = /compr|\.(rle|aplib|apl|lz\w*|zx\d|pucrunch|exomizer|stm\w*)$/i;
const [TILES_ACROSS, MOST_PALETTES] = [16, 64];
/** VS Code truncates a longer hover. */
const MAX_IMAGE_LENGTH = 90_000;

interface Palette {
  title: string;
  colours: number[];
}

function shownPalette(model: Model, run: DataRun | undefined): Palette | undefined {
  const palette = run && paletteOf(model, run);
  const colours = palette?.colours.map((value) => shownColour(value, palette.isGameGear));
  return colours && { title: run!.title, colours };
}

/** The start of a name, without the words that say what kind of data it is. */
const stemOf = (name: string): string =>
  name.toLowerCase().replace(/pall?ett?es?|pal|tiles?|tileset|gfx|graphics|data|patterns?|\.\w+$|[^a-z\d]/g, '');

/** The palette whose name is most like the tiles', else the program's first. */
function paletteFor(model: Model, { names }: DataRun): Palette | undefined {
  const { symbols, fullNames } = model.index;
  const stems = names.split(', ').map(stemOf);
  const similarity = (name: string): number => {
    const other = stemOf(name);
    const common = (stem: string): number => [...stem, ''].findIndex((letter, at) => letter !== other[at]);
    return Math.max(...stems.map(common).map((length) => (length < 3 ? 0 : length)));
  };
  const ids = fullNames.flatMap((name, id) =>
    symbols.kind[id] === Kind.Data && /pal|colo|cram/i.test(name) && isNamedAsPalette(name) ? id : [],
  );
  const ranked = ids.map((id) => ({ id, score: similarity(fullNames[id]) })).sort((a, b) => b.score - a.score);
  for (const { id } of ranked.slice(0, MOST_PALETTES)) {
    const palette = shownPalette(model, runAt(model, symbols.file[id], symbols.line[id]));
    if (palette && new Set(palette.colours).size > 1) return palette;
  }
  return undefined;
}

function image(
  title: string,
  width: number,
  height: number,
  colours: number[],
  at: (x: number, y: number) => number,
): string {
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) data[y * width + x] = at(x, y);
  const palette = colours.map((colour) => [0, 8, 16].map((shift) => (colour >> shift) & 0xff));
  const png = encode({ width, height, data, channels: 1, depth: 8, palette }, { zlib: { level: 1 } });
  return `![${title}](data:image/png;base64,${Buffer.from(png).toString('base64')})`;
}

function paletteImage({ colours: all }: Palette): string[] {
  const colours = all.slice(0, 128);
  const [cell, across] = [16, Math.min(colours.length, 16)];
  const at = (x: number, y: number): number =>
    Math.min(Math.floor(y / cell) * across + Math.floor(x / cell), colours.length);
  return [
    image('Palette', across * cell, Math.ceil(colours.length / across) * cell, [...colours, GREYS[2]], at),
    plural(all.length, 'colour'),
  ];
}

/** Four planes to a row, or one for a font. */
function tilesOf({
  included = '',
  names,
  bytes,
}: DataRun): { tiles: Uint8Array; planes: number; note: string } | undefined {
  const isNamed = TILE_NAME.test(names.replace(/tile.?map/gi, ''));
  if (OTHER_NAME.test(included || names) && !/tiles|tileset|font/i.test(included || names)) return undefined;
  if (!included && NUMBERS_NAME.test(names) && !/tile|font/i.test(names)) return undefined;
  const { compression, planes: keptPlanes } = formatOf(included);
  if (compression === 'stmcompr' || (!compression && OTHER_COMPRESSION.test(included))) return undefined;
  if (compression === 'pscompr' && unpackPhantasyStar(bytes)?.planes !== 4) return undefined;
  const tiles = decodeOutput(included, bytes);
  const planes = !keptPlanes && /1.?bpp|1.?bit/i.test(names) ? 1 : 4;
  if (!tiles?.length) return undefined;
  const isWhole = tiles.length % (8 * planes) === 0;
  if (!isWhole && !(isNamed && included && tiles.length > TILE_SIZE)) return undefined;
  return { tiles, planes, note: compression ? `, unpacked from ${plural(bytes.length, 'byte')}` : '' };
}

/** The paragraphs that show the data of a line or a label; none if it is not art. */
export function pictureAt(model: Model, file: number, line: number): string[] {
  const run = runAt(model, file, line);
  const own = shownPalette(model, run);
  if (own && own.colours.length > 0) return paletteImage(own);
  const found = run && !holdsAddresses(model, run) && tilesOf(run);
  if (!found) return [];
  const { tiles, planes, note } = found;
  const total = Math.floor(tiles.length / (8 * planes));
  const count = Math.min(total, MAX_TILES);
  const palette = planes === 4 ? paletteFor(model, run) : undefined;
  const used = palette?.colours.slice(/sprite/i.test(run.names) && palette.colours.length > 16 ? 16 : 0) ?? [];
  const colours = GREYS.map((grey, at) => used[at] ?? grey);
  const across = Math.min(count, count > 256 ? 2 * TILES_ACROSS : TILES_ACROSS);
  const draw = (scale: number): string =>
    image('Tiles', across * 8 * scale, Math.ceil(count / across) * 8 * scale, colours, (wideX, wideY) => {
      const [x, y] = [(wideX / scale) | 0, (wideY / scale) | 0];
      const row = (((y >> 3) * across + (x >> 3)) * 8 + (y & 7)) * planes;
      let colour = 0;
      for (let plane = 0; plane < planes; plane++) colour |= ((tiles[row + plane] >> (7 - (x & 7))) & 1) << plane;
      return colour;
    });
  const large = draw(count <= 8 ? 4 : count <= 64 ? 3 : count <= 256 ? 2 : 1);
  const caption = `${count < total ? `The first ${count} of ` : ''}${plural(total, 'tile')}${note}`;
  return [
    large.length > MAX_IMAGE_LENGTH ? draw(1) : large,
    `${caption}${palette ? `, in the colours of ${escaped(palette.title)}` : ''}`,
  ];
}
