// The "assets" of mode4.json.
import * as v from 'valibot';
import { DEFAULT_OPTIONS, OUTPUT_KINDS, readTileNumber, SWITCH_NAMES } from '../../assets/options';
import type { Span } from '../../base/diagnostic';
import { extensionOf, foldName } from '../../base/paths';
import { explain, type KeyPath } from '../../base/schema';
import type { JsonFile } from '../json-file';
import type { ProjectFile } from '../project-file';
import type { Schema } from '../settings-schema';
import { outputsOf, type Asset } from './asset';
import { PICTURE_EXAMPLE, pictureSchema, type PictureSettings } from './picture-schema';

export interface DeclaredAsset extends Asset {
  /** Its tiles follow those of the asset before it. */
  isNext: boolean;
  /** It says nothing of "gg", so its colours are those of the ROM's console. */
  followsConsole: boolean;
  /** Where its picture is named. */
  span: Span;
}

export interface AssetContext {
  json: JsonFile;
  /** The absolute path for a name, whether or not there is such a file. */
  pathOf(name: string): string;
  /** The default for an asset without "gg". */
  gg: boolean;
}

/** As far as mode4.json says. A build may learn more: see `withGameGearArt`. */
export const isGameGearProject = (project: ProjectFile | undefined): boolean =>
  project?.console.model === 'gg' || extensionOf(project?.output ?? '') === '.gg';

/** The project as it is once its ROM is known to be for a Game Gear. */
export const withGameGearArt = (project: ProjectFile): ProjectFile => ({
  ...project,
  console: { ...project.console, model: 'gg' },
  assets: project.assets?.map((asset) =>
    asset.followsConsole ? { ...asset, options: { ...asset.options, gg: true } } : asset,
  ),
});

export const assetsSchema = (): Schema<PictureSettings[]> =>
  v.array(pictureSchema(), explain('"assets" must be a list.', `Write it like [${PICTURE_EXAMPLE}].`));

export function readAssets(list: PictureSettings[], context: AssetContext): DeclaredAsset[] {
  const owners = new Map<string, DeclaredAsset>();
  return list.flatMap((settings, index) => {
    const asset = readPicture(settings, ['assets', index], context);
    if (!asset) return [];
    for (const { kind, path } of outputsOf(asset)) {
      const owner: DeclaredAsset = owners.get(foldName(path)) ?? asset;
      owners.set(foldName(path), owner);
      if (owner === asset) continue;
      const message = `This asset's ${kind} would be written over a file of the asset on line ${owner.span.line}.`;
      context.json.report(['assets', index], message, 'Give it a name of its own.');
    }
    return asset;
  });
}

function readPicture(
  settings: PictureSettings,
  place: KeyPath,
  { json, pathOf, gg }: AssetContext,
): DeclaredAsset | undefined {
  const { image, paletteFrom, tileOffset } = settings;
  if (image === undefined) return undefined;
  const options = { ...DEFAULT_OPTIONS, gg, tileOffset: readTileNumber(String(tileOffset)) ?? 0 };
  for (const name of SWITCH_NAMES) options[name] = settings[name] ?? options[name];
  const outputs: Asset['outputs'] = {};
  for (const kind of OUTPUT_KINDS) if (settings[kind]) outputs[kind] = pathOf(settings[kind]);
  const imagePlace = [...place, 'image'];
  if (!json.keysAt(place).some(({ value }) => OUTPUT_KINDS.includes(value))) {
    json.report(imagePlace, 'This asset makes no file.', 'Name one with "tiles", "tilemap" or "palette".', 'warning');
  }
  return {
    image: pathOf(image),
    paletteFrom: paletteFrom && pathOf(paletteFrom),
    outputs,
    options,
    isNext: tileOffset === 'next',
    followsConsole: settings.gg === undefined,
    span: json.spanOf(imagePlace),
  };
}
