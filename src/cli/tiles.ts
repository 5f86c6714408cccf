import { resolve } from 'node:path';
import { count } from '../asm/reporting/wording';
import { DEFAULT_OPTIONS, type ArtOptions, type OutputKind } from '../assets/options';
import { artOutputs, convertAsset, outputFaults, picturesOf, type Asset } from '../project/assets/asset';
import { libraryFolder } from '../project/assets/library';
import { startOf } from '../project/faults';
import { Disk } from '../project/files/disk';
import { write } from './outputs';
import { ExitStatus, print, printError, report, reportFault, shown } from './terminal';

export type TilesFlags = Partial<ArtOptions & Record<OutputKind | 'paletteFrom', string>>;

function assetFor(image: string, { tiles, tilemap, palette, definitions, paletteFrom, ...options }: TilesFlags): Asset {
  const named = Object.entries({ tiles, tilemap, palette, definitions });
  return {
    image: resolve(image),
    paletteFrom: paletteFrom && resolve(paletteFrom),
    outputs: Object.fromEntries(named.map(([kind, path]) => [kind, path && resolve(path)])),
    options: { ...DEFAULT_OPTIONS, ...options },
  };
}

export function tiles(image: string, flags: TilesFlags): void {
  const asset = assetFor(image, flags);
  const [wrongCall] = outputFaults(asset);
  if (wrongCall) {
    printError(`mode4: error: ${wrongCall.message} ${wrongCall.remedy}\n`);
    process.exitCode = ExitStatus.WrongCall;
    return;
  }
  const { art, files, problems } = convertAsset(new Disk(), asset);
  report(problems.map((problem) => ({ ...problem, span: startOf(problem.file) })));
  if (!art || problems.some(({ severity }) => severity === 'error')) return;
  if (!write(artOutputs(files), picturesOf(asset))) return;
  // Data that is piped onward must stay pure.
  if (files.some(({ path }) => path === '/dev/stdout')) return;
  const counts = `${count(art.tileCount, 'tile')} and ${count(art.colourCount, 'colour')}`;
  print(`${shown(asset.image)} has ${counts}, in a map of ${art.columns} x ${art.rows}.\n`);
  for (const { path, data } of files) print(`Wrote ${shown(path)} (${count(data.length, 'byte')}).\n`);
}

export function printLibraryFolder(): void {
  const folder = libraryFolder();
  if (folder) print(`${folder}\n`);
  else reportFault(__dirname, 'The folder of Z80 routines is missing. Install Mode 4 again.');
}
