// The outputs of a converted picture.
import { constantPrefix, type Definition } from '../definitions';
import { encodeOutput, type OutputContent, type OutputData } from '../encode-output';
import type { Art } from './convert';
import type { OutputKind } from './options';

/** A colour is a byte, or a word on a Game Gear. */
export const paletteData = (palette: number[], gg: boolean): OutputData => ({
  kind: 'palette',
  values: gg ? Uint16Array.from(palette) : Uint8Array.from(palette),
});

/** `pictureName` is without its folder. */
export const outputFile = (art: Art, kind: OutputKind, fileName: string, pictureName: string): Uint8Array =>
  encodeOutput(contentOf(art, kind, pictureName), fileName, pictureName);

function contentOf(art: Art, kind: OutputKind, pictureName: string): OutputContent {
  if (kind === 'tiles') return { kind, values: art.tiles, firstTile: art.options.tileOffset };
  if (kind === 'tilemap') return { kind, values: art.tilemap, columns: art.columns };
  return kind === 'palette' ? paletteData(art.palette, art.options.gg) : definitions(art, pictureName);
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
