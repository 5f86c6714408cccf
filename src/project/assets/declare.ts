// Puts an asset into the text of mode4.json.
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { deepEqual } from '../../base/equal';
import { dirname, foldName, resolveWritten } from '../../base/paths';
import { isRecord, type KeyPath } from '../../base/schema';
import { settingsIn, withSetting, cannotEdit } from '../edit-project-file';
import { withTargetName } from '../targets';

/** An item of "assets". Its first key gives its kind and names its source. */
export type AssetSettings = Record<string, unknown>;

/** The "assets" that a build uses: those of the target if it has its own, or else those of the top level. */
export interface AssetList {
  /** Of mode4.json. */
  path: string;
  target?: string;
}

export interface Declaration extends AssetList {
  settings: AssetSettings;
  /** What `settings` were made from. Only the keys in which they differ are changed, so other edits are kept. */
  original?: AssetSettings;
}

function placeOfList(root: Node | undefined, target: string | undefined): KeyPath {
  const own = ['targets', target ?? '', 'assets'];
  return root && findNodeAtLocation(root, own) ? own : ['assets'];
}

/** The list's items, also in a text that has errors. */
export function assetNodes(text: string, { target }: AssetList): Node[] {
  const root = parseTree(text);
  return (root && findNodeAtLocation(root, placeOfList(root, target))?.children) ?? [];
}

/** The file that a name in the list stands for. */
export const pathInList = ({ path, target }: AssetList, name: string): string =>
  resolveWritten(dirname(path), withTargetName(name, target));

/**
 * The first asset that has the kind and the source of `settings`, with its first and last line; or else the index for a
 * new one. Throws a `UserError` if the text has errors.
 */
export function findAsset(
  text: string,
  list: AssetList,
  settings: AssetSettings,
): { index: number; declared?: AssetSettings; lines?: number[] } {
  const valueAt = (outer: unknown, key: string | number): unknown => (isRecord(outer) ? outer[key] : undefined);
  const assets = placeOfList(parseTree(text), list.target).reduce(valueAt, settingsIn(text)) ?? [];
  if (!Array.isArray(assets)) throw cannotEdit();
  const [key] = Object.keys(settings);
  const sourceOf = (asset: AssetSettings): string => foldName(pathInList(list, String(asset[key])));
  const index = assets.findIndex((asset) => isRecord(asset) && key in asset && sourceOf(asset) === sourceOf(settings));
  if (index < 0) return { index: assets.length };
  const { offset = 0, length = 0 } = assetNodes(text, list)[index] ?? {};
  const lines = [offset, offset + length].map((at) => text.slice(0, at).split('\n').length);
  return { index, declared: assets[index], lines };
}

/** Changes the first asset of the same source, or else adds one. Throws a `UserError` if the text has errors. */
export function withAsset(text: string, { settings, original, ...list }: Declaration): string {
  const { index, declared } = findAsset(text, list, settings);
  const place = placeOfList(parseTree(text), list.target);
  const set = (before: string, path: KeyPath, value: unknown): string =>
    withSetting(before, [...place, ...path], value);
  if (!declared) return index > 0 ? set(text, [-1], settings) : set(text, [], [settings]);
  const before = original ?? declared;
  return Object.keys({ ...before, ...settings })
    .filter((key) => !deepEqual(before[key], settings[key]))
    .reduce((edited, key) => set(edited, [index, key], settings[key]), text);
}
