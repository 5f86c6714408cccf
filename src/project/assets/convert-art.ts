// Converts a project's pictures, maps and sprites as a build does, for the tools that look into them.
import type { Level } from '../../assets/maps/level';
import type { Art } from '../../assets/pictures/convert';
import type { Picture } from '../../assets/pictures/picture';
import type { SpriteArt } from '../../assets/sprites/model';
import type { ProjectContext } from '../project-context';
import type { AssetResult, ListedAsset } from './asset-kind';
import { convertAssets } from './convert-assets';

/** What each kind's step makes, by the kind's key. */
interface ArtModels {
  image: { picture?: Picture; art?: Art };
  map: Level;
  sprite: SpriteArt;
}

export type ConvertedArt = {
  [Key in keyof ArtModels]: { key: Key; source: string; asset: ListedAsset; model?: ArtModels[Key] };
}[keyof ArtModels] &
  Omit<AssetResult, 'model'>;

/** It runs none of the user's tools: a file that one of them makes is read from the disk. */
export async function convertArt(
  context: ProjectContext,
  all: ListedAsset[],
  isGameGear: boolean,
): Promise<{ converted: ConvertedArt[]; inputs: string[] }> {
  const assets = all.filter(({ listing }) => ['image', 'map', 'sprite'].includes(listing.key));
  const graph = context.newGraph('art');
  const { results } = await convertAssets(graph, assets, isGameGear);
  const converted = assets.map((asset, at) => ({ ...results[at], ...asset.listing, asset }) as ConvertedArt);
  return { converted, inputs: graph.inputs };
}
