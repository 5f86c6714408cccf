import { resolve } from 'node:path';
import { DEFAULT_OPTIONS, type ArtOptions, type OutputKind } from '../assets/pictures/options';
import { startOf } from '../base/diagnostic';
import { plural } from '../base/format';
import type { Host } from '../host/host';
import { convertPicture, outputNameProblems, picturesOf, type PictureAsset } from '../project/assets/convert-picture';
import { artOutputs } from '../project/assets/conversion';
import { mapPaletteSource } from '../project/assets/shared-palette';
import { printWritten, write } from './outputs';
import { ExitStatus, fail, print, report, shown } from './terminal';

export type TilesFlags = Partial<ArtOptions & Record<OutputKind, string> & { paletteFrom: string[] }>;

function assetFor(
  image: string,
  { tiles, tilemap, palette, definitions, paletteFrom, ...options }: TilesFlags,
): PictureAsset {
  const named = Object.entries({ tiles, tilemap, palette, definitions });
  return {
    image: resolve(image),
    paletteFrom: mapPaletteSource(paletteFrom?.length === 1 ? paletteFrom[0] : paletteFrom, (path) => resolve(path)),
    outputs: Object.fromEntries(named.map(([kind, path]) => [kind, path && resolve(path)])),
    options: { ...DEFAULT_OPTIONS, ...options },
    // Some WLA-DX projects keep their definitions in .h files.
    language: 'assembly',
  };
}

export function tiles(host: Host, image: string, flags: TilesFlags): void {
  const asset = assetFor(image, flags);
  const [problem] = outputNameProblems(host, asset);
  if (problem) return fail(ExitStatus.UsageError, `${problem.message} ${problem.remedy}`);
  const { art, files, problems } = convertPicture(host, asset);
  report(
    host,
    problems.map((problem) => ({ ...problem, span: startOf(problem.file) })),
  );
  if (!art || problems.some(({ severity }) => severity === 'error')) return;
  if (!write(host, artOutputs(files), picturesOf(asset))) return;
  // A summary would be mixed into the data.
  if (files.some(({ path }) => path === '/dev/stdout')) return;
  const counts = `${plural(art.tileCount, 'tile')} and ${plural(art.colourCount, 'colour')}`;
  print(`${shown(host, asset.image)} has ${counts}, in a map of ${art.columns} x ${art.rows}.\n`);
  for (const { path, data } of files) printWritten(host, path, data.length);
}
