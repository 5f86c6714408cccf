// "paletteFrom", for every kind of asset that has tiles.
import type { ArtOptions } from '../../assets/pictures/options';
import { paletteOf } from '../../assets/pictures/palette';
import type { Picture } from '../../assets/pictures/picture';
import { poolPalette } from '../../assets/pictures/pool';
import type { Problem } from '../../assets/pictures/problem';
import { attempt, UserError } from '../../base/errors';
import type { Files } from '../../host/files';
import { problemOf, readInput } from './conversion';

/** One picture's palette, or a list of pictures that pool their colours. */
export type PaletteSource = string | string[];

export const palettePictures = (source: PaletteSource | undefined): string[] => [source ?? []].flat();

export const mapPaletteSource = (
  source: PaletteSource | undefined,
  change: (path: string) => string,
): PaletteSource | undefined => (Array.isArray(source) ? source.map(change) : source && change(source));

/** The palette that any member of a pool writes serves them all. */
export const withWholePool = (options: ArtOptions, source: PaletteSource | undefined): ArtOptions =>
  Array.isArray(source) ? { ...options, fullPalette: true } : options;

/** `frames` is for an Aseprite file. */
export function readPicture(files: Pick<Files, 'read'>, path: string, frames?: 'all'): Picture | UserError {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- The inflater would slow the start of every build.
  const { decodePicture } = require('../../assets/pictures/decode') as typeof import('../../assets/pictures/decode');
  return attempt(() => decodePicture(readInput(files, path, 'picture'), frames));
}

/** Without a source there is neither a palette nor an error. */
export function readSharedPalette(
  files: Pick<Files, 'read'>,
  source: PaletteSource | undefined,
  options: ArtOptions,
): { palette?: number[]; error?: Problem & { file: string } } {
  const paths = palettePictures(source);
  const pictures: Picture[] = [];
  for (const file of paths) {
    const picture = readPicture(files, file, 'all');
    if (picture instanceof UserError) return { error: { ...problemOf(picture), file } };
    pictures.push(picture);
  }
  if (paths.length === 0) return {};
  if (Array.isArray(source)) {
    const pooled = poolPalette(pictures, options);
    return Array.isArray(pooled) ? { palette: pooled } : { error: { ...pooled.problem, file: paths[pooled.picture] } };
  }
  const errors: Problem[] = [];
  const palette = paletteOf(pictures[0], options, errors);
  return palette ? { palette } : { error: { ...errors[0], file: paths[0] } };
}
