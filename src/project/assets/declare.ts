// Puts an asset into the text of mode4.json.
import { ASSET_KEYS, OUTPUT_KINDS, SWITCH_NAMES, SWITCHES } from '../../assets/pictures/options';
import { deepEqual } from '../../base/equal';
import { foldName, relative, resolveWritten } from '../../base/paths';
import { settingsIn, withSetting, cannotEdit } from '../edit-project-file';
import type { Asset } from './asset';
import { mapPaletteSource } from './shared-palette';

export const writtenPath = (folder: string, path: string): string => relative(folder, path).replaceAll('\\', '/');

/** An asset's settings, without those that are the default. `gg` is the project's default. */
export function settingsOf(asset: Asset, folder: string, gg: boolean, isNext: boolean): Record<string, unknown> {
  const { image, outputs, options, paletteFrom } = asset;
  const written = (path?: string): string | undefined => path && writtenPath(folder, path);
  const defaults = { ...SWITCHES, gg };
  const entries = [
    ['image', written(image)],
    ...OUTPUT_KINDS.map((kind) => [kind, written(outputs[kind])]),
    ...SWITCH_NAMES.map((name) => [name, options[name] === defaults[name] ? undefined : options[name]]),
    ['tileOffset', isNext ? 'next' : options.tileOffset || undefined],
    ['paletteFrom', mapPaletteSource(paletteFrom, (path) => writtenPath(folder, path))],
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/**
 * Changes the first asset of the same picture, or else adds one. Given the `original` that `settings` were made from, it
 * changes only the keys in which they differ, and so keeps other edits. Throws a `UserError` if the text has errors.
 */
export function withAsset(
  text: string,
  folder: string,
  settings: Record<string, unknown>,
  original?: Record<string, unknown>,
): string {
  const assets = settingsIn(text).assets ?? [];
  if (!Array.isArray(assets)) throw cannotEdit();
  const set = (before: string, path: (string | number)[], value: unknown): string =>
    withSetting(before, ['assets', ...path], value);

  const pictureOf = (path: unknown): string => foldName(resolveWritten(folder, String(path)));
  const index = assets.findIndex((asset) => pictureOf(asset?.image) === pictureOf(settings.image));
  if (index < 0) return assets.length > 0 ? set(text, [-1], settings) : set(text, [], [settings]);
  return ASSET_KEYS.filter((key) => !deepEqual((original ?? assets[index])[key], settings[key])).reduce(
    (edited, key) => set(edited, [index, key], settings[key]),
    text,
  );
}
