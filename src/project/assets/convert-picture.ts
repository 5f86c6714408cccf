// Converts one picture to the contents of its outputs, for the command line, the build and the editor alike.
import type { DefinitionsLanguage } from '../../assets/definitions';
import { convert, type Art, type TilesetShare } from '../../assets/pictures/convert';
import { OUTPUT_KINDS, type ArtOptions, type OutputKind } from '../../assets/pictures/options';
import { outputFile } from '../../assets/pictures/outputs';
import type { Picture } from '../../assets/pictures/picture';
import type { Problem } from '../../assets/pictures/problem';
import { attempt, UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import type { Files } from '../../host/files';
import type { Host } from '../../host/host';
import { checkOutputNames, problemOf } from './conversion';
import { palettePictures, readPicture, readSharedPalette, withWholePool, type PaletteSource } from './shared-palette';

/** Paths are absolute. */
export interface PictureAsset {
  image: string;
  paletteFrom?: PaletteSource;
  outputs: Partial<Record<OutputKind, string>>;
  options: ArtOptions;
  /** Of the definitions, whatever their file's name. */
  language?: DefinitionsLanguage;
  share?: TilesetShare;
}

interface ArtFile {
  kind: OutputKind;
  path: string;
  data: Uint8Array;
}

export interface ConvertedPicture {
  picture?: Picture;
  art?: Art;
  /** None if a problem is an error. */
  files: ArtFile[];
  /** `file` is the picture that has the problem. */
  problems: (Problem & { file: string })[];
}

export const picturesOf = ({ image, paletteFrom }: PictureAsset): string[] => [image, ...palettePictures(paletteFrom)];

export const outputsOf = ({ outputs }: PictureAsset): { kind: OutputKind; path: string }[] =>
  OUTPUT_KINDS.flatMap((kind) => (outputs[kind] === undefined ? [] : { kind, path: outputs[kind] }));

/** What is wrong with the names of the outputs, whatever the picture holds. */
export const outputNameProblems = (host: Host, asset: PictureAsset): Problem[] =>
  checkOutputNames(host, outputsOf(asset), picturesOf(asset), 'picture');

/** A build reads pictures through its graph. */
type Reader = Pick<Files, 'read'>;

/** Writes nothing. */
export function convertPicture(host: Host, asset: PictureAsset, reader: Reader = host.files): ConvertedPicture {
  const { image, paletteFrom, outputs, options } = asset;
  const picture = readPicture(reader, image);
  if (picture instanceof UserError) return { files: [], problems: [{ ...problemOf(picture), file: image }] };

  const { palette: sharedPalette, error } = readSharedPalette(reader, paletteFrom, options);
  if (error) return { picture, files: [], problems: [error] };

  const withoutTilemap = outputs.tilemap === undefined && outputsOf(asset).length > 0;
  const { art, problems } = convert(picture, withWholePool(options, paletteFrom), {
    sharedPalette,
    withoutTilemap,
    tileset: asset.share,
  });
  problems.push(...outputNameProblems(host, asset));
  const failed = (): boolean => problems.some(({ severity }) => severity === 'error');
  const files: ArtFile[] = [];
  for (const { kind, path } of outputsOf(asset)) {
    if (!art || failed()) break;
    const data = attempt(() => outputFile(art, kind, path, basename(image), { problems, language: asset.language }));
    if (data instanceof UserError) problems.push(problemOf(data));
    else files.push({ kind, path, data });
  }
  return { picture, art, files: failed() ? [] : files, problems: problems.map((each) => ({ ...each, file: image })) };
}
