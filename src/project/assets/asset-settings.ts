// The "assets" of mode4.json.
import * as v from 'valibot';
import { getOrCreate } from '../../base/lists';
import { extensionOf, foldName } from '../../base/paths';
import { explain, isRecord } from '../../base/schema';
import type { ProjectFile } from '../project-file';
import type { Schema } from '../settings-schema';
import type { AssetKind, AssetSource, DeclaredAsset, ListedAsset } from './asset-kind';
import { mapKind } from './map';
import { pictureKind } from './picture';
import { PICTURE_EXAMPLE } from './picture-schema';
import { runKind } from './run';
import { checkAgainstFirst, type TilesetMember } from './shared-tileset';
import { soundKind } from './sound';
import { spriteKind } from './sprite';

/** The first also reports the errors of an item that has no kind's key. */
export const ASSET_KINDS: AssetKind[] = [pictureKind, soundKind, mapKind, spriteKind, runKind];

const kindOf = (item: unknown): AssetKind =>
  ASSET_KINDS.find(({ key }) => isRecord(item) && key in item) ?? ASSET_KINDS[0];

/** As far as mode4.json says. A build may learn more from the ROM's name or header. */
export const isGameGearProject = (project: ProjectFile | undefined): boolean =>
  project?.console.model === 'gg' || extensionOf(project?.output ?? '') === '.gg';

export function assetsSchema(): Schema<object[]> {
  const schemas = new Map(ASSET_KINDS.map((kind) => [kind, kind.schema()]));
  // The generator of the JSON schema has no item, and wants every kind.
  const schemaFor = (item: unknown): Schema<object> =>
    item === undefined && schemas.size > 1 ? v.union([...schemas.values()]) : schemas.get(kindOf(item))!;
  return v.array(v.lazy(schemaFor), explain('"assets" must be a list.', `Write it like [${PICTURE_EXAMPLE}].`));
}

/** `source.place` is that of the list. */
export function readAssets(list: object[], source: AssetSource): ListedAsset[] {
  const owners = new Map<string, DeclaredAsset>();
  const firstMembers = new Map<string, TilesetMember>();
  return list.flatMap((settings, index) => {
    const place = [...source.place, index];
    const asset = kindOf(settings).read(settings, { ...source, place });
    if (!asset) return [];
    const { tileset } = asset;
    if (tileset)
      checkAgainstFirst(
        tileset,
        getOrCreate(firstMembers, tileset.name, () => tileset),
        { ...source, place },
      );
    for (const { kind, path } of asset.outputFiles) {
      const owner: DeclaredAsset = owners.get(foldName(path)) ?? asset;
      owners.set(foldName(path), owner);
      if (owner === asset) continue;
      const message = `This asset's ${kind} would be written over a file of the asset on line ${owner.span.line}.`;
      source.json.report(place, message, 'Give it a name of its own.');
    }
    const { key } = kindOf(settings);
    const name = (settings as Record<string, unknown>)[key];
    return { ...asset, listing: { key, index, source: typeof name === 'string' ? source.pathOf(name) : undefined } };
  });
}

/** The picture, map, sheet or tune that each converted file is made from. */
export const assetSourcesOf = (assets: ListedAsset[]): Map<string, string> =>
  new Map(
    assets.flatMap(({ outputFiles, listing: { source } }) =>
      source ? outputFiles.map(({ path }) => [path, source]) : [],
    ),
  );
