// Puts an asset into the text of mode4.json.
import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { deepEqual } from '../../base/equal';
import { foldName, relative, resolveWritten } from '../../base/paths';
import { isRecord } from '../../base/schema';
import { settingsIn, withSetting, cannotEdit } from '../edit-project-file';

/** An item of "assets". Its first key gives its kind and names its source. */
export type AssetSettings = Record<string, unknown>;

export const writtenPath = (folder: string, path: string): string => relative(folder, path).replaceAll('\\', '/');

/**
 * The first asset that has the kind and the source of `settings`, with its first and last line; or else the index for a
 * new one. Throws a `UserError` if the text has errors.
 */
export function findAsset(
  text: string,
  folder: string,
  settings: AssetSettings,
): { index: number; declared?: AssetSettings; lines?: number[] } {
  const assets = settingsIn(text).assets ?? [];
  if (!Array.isArray(assets)) throw cannotEdit();
  const [key] = Object.keys(settings);
  const sourceOf = (asset: AssetSettings): string => foldName(resolveWritten(folder, String(asset[key])));
  const index = assets.findIndex((asset) => isRecord(asset) && key in asset && sourceOf(asset) === sourceOf(settings));
  if (index < 0) return { index: assets.length };
  const { offset = 0, length = 0 } = findNodeAtLocation(parseTree(text)!, ['assets', index]) ?? {};
  const lines = [offset, offset + length].map((at) => text.slice(0, at).split('\n').length);
  return { index, declared: assets[index], lines };
}

/**
 * Changes the first asset of the same source, or else adds one. Given the `original` that `settings` were made from, it
 * changes only the keys in which they differ, and so keeps other edits. Throws a `UserError` if the text has errors.
 */
export function withAsset(text: string, folder: string, settings: AssetSettings, original?: AssetSettings): string {
  const { index, declared } = findAsset(text, folder, settings);
  const set = (before: string, path: (string | number)[], value: unknown): string =>
    withSetting(before, ['assets', ...path], value);
  if (!declared) return index > 0 ? set(text, [-1], settings) : set(text, [], [settings]);
  const before = original ?? declared;
  return Object.keys({ ...before, ...settings })
    .filter((key) => !deepEqual(before[key], settings[key]))
    .reduce((edited, key) => set(edited, [index, key], settings[key]), text);
}
