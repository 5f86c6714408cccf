// A picture as an asset: tiles, a tilemap and a palette.
import { DEFAULT_OPTIONS, OUTPUT_KINDS, readTileNumber, SWITCH_NAMES } from '../../assets/pictures/options';
import type { Host } from '../../host/host';
import type { Step } from '../build/step';
import { artOutputs, convertAsset, outputsOf, picturesOf, type Asset } from './asset';
import type { AssetKind, AssetResult, AssetSource, DeclaredAsset } from './asset-kind';
import { withFileNames } from './conversion';
import { pictureSchema, type PictureSettings } from './picture-schema';
import { mapPaletteSource } from './shared-palette';

export interface DeclaredPicture extends Asset, DeclaredAsset {
  /** Its tiles follow those of the previous asset. */
  isNext: boolean;
}

export const pictureKind: AssetKind<PictureSettings> = { key: 'image', schema: pictureSchema, read: readPicture };

export const isPicture = (asset: DeclaredAsset): asset is DeclaredPicture => 'image' in asset;

/** The picture with its tiles from `firstTile` on. A tall sprite must start at an even tile. */
export function startingAt(picture: Asset, firstTile: number): Asset {
  const tileOffset = picture.options['8x16'] ? firstTile + (firstTile % 2) : firstTile;
  return { ...picture, options: { ...picture.options, tileOffset } };
}

function readPicture(settings: PictureSettings, source: AssetSource): DeclaredPicture | undefined {
  const { json, place, pathOf } = source;
  const { image, paletteFrom, tileOffset } = settings;
  if (image === undefined) return undefined;
  const options = { ...DEFAULT_OPTIONS, gg: source.isGameGear, tileOffset: readTileNumber(String(tileOffset)) ?? 0 };
  for (const name of SWITCH_NAMES) options[name] = settings[name] ?? options[name];
  const outputs: Asset['outputs'] = {};
  for (const kind of OUTPUT_KINDS) if (settings[kind]) outputs[kind] = pathOf(settings[kind]);
  const imagePlace = [...place, 'image'];
  if (!json.keysAt(place).some(({ value }) => OUTPUT_KINDS.includes(value))) {
    json.report(imagePlace, 'This asset makes no file.', 'Name one with "tiles", "tilemap" or "palette".', 'warning');
  }
  const picture = { image: pathOf(image), paletteFrom: mapPaletteSource(paletteFrom, pathOf), outputs, options };
  const isNext = tileOffset === 'next';
  const followsConsole = settings.gg === undefined && !options.gg;
  return {
    ...picture,
    isNext,
    followsConsole,
    span: json.spanOf(imagePlace),
    outputFiles: outputsOf(picture),
    async step({ host, isGameGear, isIncludedByAssembly, nextTile }) {
      const coloured: Asset = { ...picture, options: followsConsole ? { ...options, gg: isGameGear } : options };
      if (outputs.definitions && isIncludedByAssembly(outputs.definitions)) coloured.language = 'assembly';
      return pictureStep(host, isNext ? startingAt(coloured, await nextTile()) : coloured);
    },
  };
}

const pictureStep = (host: Host, picture: Asset): Step<AssetResult> => ({
  name: 'picture',
  inputs: picturesOf(picture),
  outputs: outputsOf(picture).map(({ path }) => path),
  settings: picture,
  run(reader) {
    const { picture: decoded, art, files, problems } = convertAsset(host, picture, reader);
    return {
      files: artOutputs(files),
      nextTile: picture.options.tileOffset + (art?.tileCount ?? 0),
      model: { picture: decoded, art },
      problems: withFileNames(problems, picture.image),
    };
  },
});
