/** The settings that are on or off, with their defaults. The names are the keys of an asset in mode4.json. */
export const SWITCHES = {
  dedupe: true,
  mirror: true,
  '8x16': false,
  gg: false,
  spritePalette: false,
  priority: false,
  fullPalette: false,
  bothPalettes: false,
};

export type Switch = keyof typeof SWITCHES;

export type ArtOptions = Record<Switch, boolean> & { tileOffset: number };

export const SWITCH_NAMES = Object.keys(SWITCHES) as Switch[];

export const DEFAULT_OPTIONS: ArtOptions = { ...SWITCHES, tileOffset: 0 };

/** A tilemap entry has nine bits for the tile. */
export const MAX_TILES = 512;

/** The tilemap and the sprite table usually take video RAM from $3800 on. */
export const USUAL_TILES = 448;

export const TILE_SIZE = 32;

export const OUTPUT_KINDS = ['tiles', 'tilemap', 'palette', 'definitions'] as const;

export type OutputKind = (typeof OUTPUT_KINDS)[number];

/** A tile number as assembly or C has it: 256, $100 or 0x100. */
export function readTileNumber(text: string): number | undefined {
  const digits = text.trim().replace(/^\$/, '0x');
  return /^(\d+|0x[\da-f]+)$/i.test(digits) && Number(digits) < MAX_TILES ? Number(digits) : undefined;
}
