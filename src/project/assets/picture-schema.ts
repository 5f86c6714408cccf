// The keys of a picture in the "assets" of mode4.json.
import * as v from 'valibot';
import { MAX_TILES, readTileNumber, SWITCH_NAMES, SWITCHES, type Switch } from '../../assets/pictures/options';
import { between, explain } from '../../base/schema';
import { booleanSchema, pathSchema, setting, settings, type Schema, type Setting } from '../settings-schema';

export const PICTURE_EXAMPLE = '{ "image": "title.png", "tiles": "title.tiles.bin" }';

const SNIPPET = {
  image: '${1:title}.png',
  tiles: '${1:title}.tiles.bin',
  tilemap: '${1:title}.tilemap.bin',
  palette: '${1:title}.palette.bin',
};

const SWITCH_DESCRIPTIONS: Record<Switch, string> = {
  dedupe: 'Store a tile that repeats only once.',
  mirror: 'Count a mirrored tile as a repeat. Not for 8x16, since sprites cannot be flipped.',
  '8x16': 'Order the tiles for sprites of 8 x 16: each tile, then the one below it.',
  gg: 'Use the Game Gear\'s 12-bit colours. Default: true if "model" is gg or "output" ends in .gg.',
  spritePalette: 'Make the tilemap use the sprite palette.',
  priority: 'Put the tilemap in front of sprites.',
  fullPalette: 'Write every palette entry, not just up to the last that is used.',
  bothPalettes: 'Take entries 16 to 31 of the picture as the sprite palette. Each tile keeps to one palette.',
};

const switchSetting = (name: Switch): Setting<boolean> =>
  setting(booleanSchema(), SWITCH_DESCRIPTIONS[name], name === 'gg' ? {} : { default: SWITCHES[name] });

function tileOffsetSchema(): Schema<number | string> {
  const asText = v.pipe(
    v.string(),
    v.check((text) => readTileNumber(text) !== undefined),
    v.metadata({ pattern: '^(\\d+|(\\$|0[xX])[0-9a-fA-F]+)$' }),
  );
  const remedy = 'Write it like 256 or "$100", or "next" to follow the previous asset.';
  return v.message(
    v.union([between(0, MAX_TILES - 1), v.literal('next'), asText]),
    explain(`"tileOffset" must be a tile from 0 to ${MAX_TILES - 1}.`, remedy),
  );
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function artEntries() {
  const path = pathSchema();
  const notPictures = explain(
    '"paletteFrom" needs a picture or a list of them.',
    'Write it like ["hero.png", "bat.png"].',
  );
  return {
    tiles: setting(
      path,
      'The file for the tiles. Its name gives its form: .inc is source text, .zx0, .zx7, .psgcompr (Phantasy Star Gaiden) and .pscompr (Phantasy Star RLE) are compressed, .1bpp and .2bpp keep one or two bitplanes, and anything else is raw bytes.',
    ),
    tilemap: setting(
      path,
      'The file for the tilemap: .inc for source text, .zx0, .zx7, .stmcompr (STM) or .pscompr (Phantasy Star RLE) to compress it, and anything else for raw words.',
    ),
    palette: setting(
      path,
      'The file for the palette: .inc for source text, .zx0 or .zx7 to compress it, and anything else for raw bytes.',
    ),
    definitions: setting(
      path,
      "A source file that defines NAME_FIRST_TILE, NAME_TILE_COUNT, NAME_COLUMNS, NAME_ROWS and NAME_COLOURS, after the picture's name. A name that ends in .h gives a C header.",
    ),
    ...(Object.fromEntries(SWITCH_NAMES.map((name) => [name, switchSetting(name)])) as Record<
      Switch,
      Setting<boolean>
    >),
    tileOffset: setting(
      tileOffsetSchema(),
      'The number of the first tile, like 256 or "$100". "next" follows the tiles of the asset before.',
      { default: 0 },
    ),
    paletteFrom: setting(
      v.union([path, v.pipe(v.array(path), v.minLength(1, notPictures))], notPictures),
      'Another picture, whose palette this one uses; or a list of pictures that pool their colours in one palette.',
    ),
    tileset: setting(
      v.string(explain('"tileset" needs a name.', 'Write it like "caves".')),
      'Pictures and maps that have the same name here share one set of tiles and one palette.',
    ),
  };
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function pictureSchema() {
  const entries = { image: v.pipe(pathSchema(), v.description('A PNG, BMP or Aseprite file.')), ...artEntries() };
  const notObject = explain('An asset must be an object with an "image".', `Write it like ${PICTURE_EXAMPLE}.`);
  return v.pipe(
    settings(entries, { noun: 'asset setting', notObject, missingKey: notObject }),
    v.metadata({ defaultSnippets: [{ label: 'A picture', body: SNIPPET }] }),
  );
}

export type PictureSettings = v.InferOutput<ReturnType<typeof pictureSchema>>;
