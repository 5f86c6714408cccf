// A picture as an asset: tiles, a tilemap and a palette.
import { OUTPUT_KINDS } from '../../assets/pictures/options';
import type { Picture } from '../../assets/pictures/picture';
import { UserError } from '../../base/errors';
import type { Host } from '../../host/host';
import type { Step, StepFiles } from '../build/step';
import { optionsInBuild, readArtSettings } from './art-settings';
import { convertPicture, outputsOf, picturesOf, type PictureAsset } from './convert-picture';
import type { AssetKind, AssetResult, AssetSource, DeclaredAsset } from './asset-kind';
import { artOutputs, withFileNames } from './conversion';
import { pictureSchema, type PictureSettings } from './picture-schema';
import { readPicture as tryToDecode } from './shared-palette';
import { tilesetMember } from './shared-tileset';

export interface DeclaredPicture extends PictureAsset, DeclaredAsset {
  /** Its tiles follow those of the previous asset. */
  isNext: boolean;
}

export const pictureKind: AssetKind<PictureSettings> = { key: 'image', schema: pictureSchema, read: readPicture };

export const isPicture = (asset: DeclaredAsset): asset is DeclaredPicture => 'image' in asset;

function decode(files: StepFiles, path: string): Picture {
  const picture = tryToDecode(files, path);
  if (picture instanceof UserError) throw picture;
  return picture;
}

function readPicture(settings: PictureSettings, source: AssetSource): DeclaredPicture | undefined {
  const { json, place, pathOf } = source;
  const { image } = settings;
  if (image === undefined) return undefined;
  const outputs: PictureAsset['outputs'] = {};
  for (const kind of OUTPUT_KINDS) if (settings[kind]) outputs[kind] = pathOf(settings[kind]);
  const imagePlace = [...place, 'image'];
  if (!json.keysAt(place).some(({ value }) => OUTPUT_KINDS.includes(value))) {
    json.report(imagePlace, 'This asset makes no file.', 'Name one with "tiles", "tilemap" or "palette".', 'warning');
  }
  const art = readArtSettings(settings, source);
  const { options, paletteFrom, isNext, followsConsole } = art;
  const picture = { image: pathOf(image), paletteFrom, outputs, options };
  return {
    ...picture,
    isNext,
    followsConsole,
    span: json.spanOf(imagePlace),
    outputFiles: outputsOf(picture),
    tileset: tilesetMember(settings, {
      ...art,
      source: picture.image,
      picture: (files) => decode(files, picture.image),
    }),
    async step(context) {
      const inBuild: PictureAsset = {
        ...picture,
        options: await optionsInBuild(art, context),
        share: context.tileset?.share,
      };
      if (outputs.definitions && context.isIncludedByAssembly(outputs.definitions)) inBuild.language = 'assembly';
      return pictureStep(context.host, inBuild);
    },
  };
}

const pictureStep = (host: Host, picture: PictureAsset): Step<AssetResult> => ({
  name: 'picture',
  inputs: picturesOf(picture),
  outputs: outputsOf(picture).map(({ path }) => path),
  settings: picture,
  run(reader) {
    const { picture: decoded, art, files, problems } = convertPicture(host, picture, reader);
    return {
      files: artOutputs(files),
      nextTile: picture.options.tileOffset + (art?.tileCount ?? 0),
      model: { picture: decoded, art },
      problems: withFileNames(problems, picture.image),
    };
  },
});
