// Converts one picture to the contents of its outputs, for the command line, the build and the editor alike.
import { convert, type Art } from '../../assets/pictures/convert';
import { OUTPUT_KINDS, type ArtOptions, type OutputKind } from '../../assets/pictures/options';
import { outputFile } from '../../assets/pictures/outputs';
import { paletteOf } from '../../assets/pictures/palette';
import type { Picture } from '../../assets/pictures/picture';
import type { Problem } from '../../assets/pictures/problem';
import { attempt, UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import type { Files } from '../../host/files';
import type { Host } from '../../host/host';
import { checkOutputNames, problemOf, readInput } from './conversion';

export { artOutputs } from './conversion';

/** Paths are absolute. */
export interface Asset {
  image: string;
  /** A picture whose palette this one uses. */
  paletteFrom?: string;
  outputs: Partial<Record<OutputKind, string>>;
  options: ArtOptions;
}

export interface ArtFile {
  kind: OutputKind;
  path: string;
  data: Uint8Array;
}

export interface ConvertedAsset {
  picture?: Picture;
  art?: Art;
  /** None if a problem is an error. */
  files: ArtFile[];
  /** `file` is the picture that has the problem. */
  problems: (Problem & { file: string })[];
}

export const picturesOf = ({ image, paletteFrom }: Asset): string[] => (paletteFrom ? [image, paletteFrom] : [image]);

export const outputsOf = ({ outputs }: Asset): { kind: OutputKind; path: string }[] =>
  OUTPUT_KINDS.flatMap((kind) => (outputs[kind] === undefined ? [] : { kind, path: outputs[kind] }));

/** What is wrong with the names of the outputs, whatever the picture holds. */
export const outputNameProblems = (host: Host, asset: Asset): Problem[] =>
  checkOutputNames(host, outputsOf(asset), picturesOf(asset), 'picture');

/** A build reads pictures through its graph. */
type Reader = Pick<Files, 'read'>;

function readPicture(reader: Reader, path: string): Picture | UserError {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- The inflater would slow the start of every build.
  const { decodePicture } = require('../../assets/pictures/decode') as typeof import('../../assets/pictures/decode');
  return attempt(() => decodePicture(readInput(reader, path, 'picture')));
}

/** Writes nothing. */
export function convertAsset(host: Host, asset: Asset, reader: Reader = host.files): ConvertedAsset {
  const { image, paletteFrom, outputs, options } = asset;
  const picture = readPicture(reader, image);
  if (picture instanceof UserError) return { files: [], problems: [{ ...problemOf(picture), file: image }] };

  let sharedPalette: number[] | undefined;
  if (paletteFrom !== undefined) {
    const other = readPicture(reader, paletteFrom);
    const errors = other instanceof UserError ? [problemOf(other)] : [];
    if (!(other instanceof UserError)) sharedPalette = paletteOf(other, options, errors);
    if (!sharedPalette) return { picture, files: [], problems: errors.map((each) => ({ ...each, file: paletteFrom })) };
  }

  const withoutTilemap = outputs.tilemap === undefined && outputsOf(asset).length > 0;
  const { art, problems } = convert(picture, options, { sharedPalette, withoutTilemap });
  problems.push(...outputNameProblems(host, asset));
  const failed = (): boolean => problems.some(({ severity }) => severity === 'error');
  const files: ArtFile[] = [];
  for (const { kind, path } of outputsOf(asset)) {
    if (!art || failed()) break;
    const data = attempt(() => outputFile(art, kind, path, basename(image)));
    if (data instanceof UserError) problems.push(problemOf(data));
    else files.push({ kind, path, data });
  }
  return { picture, art, files: failed() ? [] : files, problems: problems.map((each) => ({ ...each, file: image })) };
}
