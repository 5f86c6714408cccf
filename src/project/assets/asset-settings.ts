// The "assets" of mode4.json.
import type { Node } from 'jsonc-parser';
import { nearest } from '../../base/suggestions';
import {
  ASSET_KEYS,
  DEFAULT_OPTIONS,
  MAX_TILES,
  OUTPUT_KINDS,
  readTileNumber,
  SWITCH_NAMES,
} from '../../assets/options';
import type { Diagnostic, Span } from '../../base/diagnostic';
import { listOf, quoted } from '../../base/format';
import { extensionOf, foldName } from '../../base/paths';
import type { ProjectFile } from '../project-file';
import { outputsOf, type Asset } from './asset';

export interface DeclaredAsset extends Asset {
  /** Its tiles follow those of the asset before it. */
  isNext: boolean;
  /** It says nothing of "gg", so its colours are those of the ROM's console. */
  followsConsole: boolean;
  /** Where its picture is named. */
  span: Span;
}

/** What the reader of the whole file lends to this part. */
export interface SettingsFile {
  /** The absolute path that a value names, whether or not there is such a file. Reports one that is no path. */
  pathOf(key: string, node: Node): string | undefined;
  spanOf(node: Node): Span;
  report(node: Node, message: string, remedy: string, severity?: Diagnostic['severity']): undefined;
}

const EXAMPLE = '{ "image": "title.png", "tiles": "title.tiles.bin" }';

const isOneOf = <T extends string>(names: readonly T[], key: string): key is T => names.includes(key as T);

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

/** `gg` is the default for an asset that does not say. */
export function readAssets(list: Node, file: SettingsFile, gg: boolean): DeclaredAsset[] | undefined {
  if (list.type !== 'array') return file.report(list, '"assets" must be a list.', `Write it like [${EXAMPLE}].`);
  const owners = new Map<string, DeclaredAsset>();
  return (list.children ?? []).flatMap((node) => {
    const asset = readAsset(node, file, gg);
    if (!asset) return [];
    for (const { kind, path } of outputsOf(asset)) {
      const owner: DeclaredAsset = owners.get(foldName(path)) ?? asset;
      owners.set(foldName(path), owner);
      if (owner === asset) continue;
      const message = `This asset's ${kind} would be written over a file of the asset on line ${owner.span.line}.`;
      file.report(node, message, 'Give it a name of its own.');
    }
    return asset;
  });
}

function readAsset(node: Node, file: SettingsFile, gg: boolean): DeclaredAsset | undefined {
  const properties = node.type === 'object' ? (node.children ?? []).map(({ children }) => children as Node[]) : [];
  const named = properties.findLast(([key]) => key.value === 'image')?.[1];
  if (!named) return file.report(node, 'An asset must be an object with an "image".', `Write it like ${EXAMPLE}.`);
  const image = file.pathOf('image', named);
  if (image === undefined) return undefined;

  const options = { ...DEFAULT_OPTIONS, gg };
  const followsConsole = !properties.some(([key]) => key.value === 'gg');
  const asset: DeclaredAsset = { image, outputs: {}, options, isNext: false, followsConsole, span: file.spanOf(named) };
  for (const [keyNode, value] of properties) {
    const key: string = keyNode.value;
    if (isOneOf(OUTPUT_KINDS, key)) {
      asset.outputs[key] = file.pathOf(key, value);
    } else if (key === 'paletteFrom') {
      asset.paletteFrom = file.pathOf(key, value);
    } else if (isOneOf(SWITCH_NAMES, key)) {
      if (value.type === 'boolean') options[key] = value.value;
      else file.report(value, `"${key}" must be true or false.`, 'Write one of them, without quotes.');
    } else if (key === 'tileOffset') {
      asset.isNext = value.value === 'next';
      const offset = asset.isNext ? 0 : readTileNumber(String(value.value));
      const remedy = 'Write it like 256 or "$100", or "next" to follow the asset before.';
      if (offset === undefined) file.report(value, `"tileOffset" must be a tile from 0 to ${MAX_TILES - 1}.`, remedy);
      else options.tileOffset = offset;
    } else if (key !== 'image') {
      const like = nearest(key, ASSET_KEYS);
      const remedy = like ? `Did you mean "${like}"?` : `Its settings are ${listOf(ASSET_KEYS, 'and')}.`;
      file.report(keyNode, `An asset has no setting ${quoted(key)}, so it has no effect.`, remedy, 'warning');
    }
  }
  if (!properties.some(([key]) => isOneOf(OUTPUT_KINDS, key.value))) {
    file.report(named, 'This asset makes no file.', 'Name one with "tiles", "tilemap" or "palette".', 'warning');
  }
  return asset;
}
