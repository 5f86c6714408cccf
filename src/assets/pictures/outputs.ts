// The outputs of a converted picture.
import { constantPrefix, type Definition } from '../definitions';
import { encodeOutput, type EncodingOptions, type OutputContent, type OutputData } from '../encode-output';
import type { Art } from './convert';
import { MAX_TILES, type OutputKind } from './options';
import { placeText } from './problem';

/** A colour is a byte, or a word on a Game Gear. */
export const paletteData = (palette: number[], gg: boolean): OutputData => ({
  kind: 'palette',
  values: gg ? Uint16Array.from(palette) : Uint8Array.from(palette),
});

/** `pictureName` is without its folder. */
export const outputFile = (
  art: Art,
  kind: OutputKind,
  fileName: string,
  pictureName: string,
  options?: EncodingOptions,
): Uint8Array => encodeOutput(contentOf(art, kind, pictureName), fileName, pictureName, options);

function contentOf(art: Art, kind: OutputKind, pictureName: string): OutputContent {
  const { tilemap, columns, options } = art;
  const placeOfTile = (tile: number): string => {
    const cell = tilemap.findIndex((entry) => (entry - options.tileOffset - tile) % MAX_TILES === 0);
    return placeText({ x: (cell % columns) * 8, y: Math.floor(cell / columns) * 8 });
  };
  if (kind === 'tiles') return { kind, values: art.tiles, firstTile: options.tileOffset, placeOfTile };
  if (kind === 'tilemap') return { kind, values: tilemap, columns };
  return kind === 'palette' ? paletteData(art.palette, options.gg) : definitions(art, pictureName);
}

function definitions({ options, tileCount, columns, rows, palette }: Art, pictureName: string): Definition[] {
  const prefix = constantPrefix(pictureName, 'picture');
  const values = {
    FIRST_TILE: options.tileOffset,
    TILE_COUNT: tileCount,
    COLUMNS: columns,
    ROWS: rows,
    COLOURS: palette.length,
  };
  return Object.entries(values).map(([name, value]) => ({ name: `${prefix}_${name}`, value }));
}
