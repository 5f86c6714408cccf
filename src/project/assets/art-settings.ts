// The options that every asset with tiles takes.
import { DEFAULT_OPTIONS, readTileNumber, SWITCH_NAMES, type ArtOptions } from '../../assets/pictures/options';
import type { AssetContext, AssetSource } from './asset-kind';
import type { PictureSettings } from './picture-schema';
import { mapPaletteSource, type PaletteSource } from './shared-palette';

export interface ArtSettings {
  options: ArtOptions;
  /** Its tiles follow those of the previous asset. */
  isNext: boolean;
  followsConsole: boolean;
  paletteFrom?: PaletteSource;
}

export function readArtSettings(settings: PictureSettings, { isGameGear, pathOf }: AssetSource): ArtSettings {
  const { tileOffset, paletteFrom, gg } = settings;
  const options = { ...DEFAULT_OPTIONS, gg: isGameGear, tileOffset: readTileNumber(String(tileOffset)) ?? 0 };
  for (const name of SWITCH_NAMES) options[name] = settings[name] ?? options[name];
  return {
    options,
    isNext: tileOffset === 'next',
    followsConsole: gg === undefined && !options.gg,
    paletteFrom: mapPaletteSource(paletteFrom, pathOf),
  };
}

/** A tall sprite must start at an even tile. */
const withFirstTile = (options: ArtOptions, firstTile: number): ArtOptions => ({
  ...options,
  tileOffset: options['8x16'] ? firstTile + (firstTile % 2) : firstTile,
});

/** The options, with what only the build knows: the console, the first free tile, and those of a shared tileset. */
export async function optionsInBuild(art: ArtSettings, context: AssetContext): Promise<ArtOptions> {
  if (context.tileset) return { ...art.options, ...context.tileset.options };
  const options = art.followsConsole ? { ...art.options, gg: context.isGameGear } : art.options;
  return art.isNext ? withFirstTile(options, await context.nextTile()) : options;
}
