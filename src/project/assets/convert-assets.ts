import type { Diagnostic } from '../../base/diagnostic';
import { basename } from '../../base/paths';
import { typeFromContent } from '../../host/output/file-kinds';
import type { BuildGraph } from '../build/build-graph';
import type { Disk } from '../disk';
import type { AssetResult, ListedAsset } from './asset-kind';
import { assetSourcesOf } from './asset-settings';
import { inBuildOrder, isRunEntry, lateOutputErrors } from './run';
import { tilesetStep, type SharedTileset, type TilesetMember } from './shared-tileset';

function isHandWritten(disk: Disk, path: string): boolean {
  const stored = /\.inc$/i.test(path) ? disk.tryRead(path) : undefined;
  return !!stored && stored.length > 0 && !typeFromContent(stored)?.kinds.includes('art');
}

/** Adds each asset's step to a graph, and waits for them all. `nextTile` is the tile after those of the last asset. */
export async function convertAssets(
  graph: BuildGraph,
  assets: ListedAsset[],
  isGameGear: boolean,
  isIncludedByAssembly: (path: string) => boolean = () => false,
): Promise<{ diagnostics: Diagnostic[]; nextTile: number; results: AssetResult[] }> {
  const { disk } = graph;
  graph.assetSources = assetSourcesOf(assets);
  const running: Promise<AssetResult>[] = [];
  /** Those that add tiles. The first member of a shared tileset adds them for all. */
  const placed: Promise<AssetResult>[] = [];
  const nextTile = async (): Promise<number> =>
    (await Promise.all(placed)).findLast((result) => result.nextTile !== undefined)?.nextTile ?? 0;
  const shared = new Map<TilesetMember | undefined, SharedTileset>();
  const ordered = inBuildOrder(assets);
  for (const asset of ordered) {
    const member = asset.tileset;
    const isLaterMember = shared.has(member);
    if (member && !isLaterMember) {
      const members = assets.flatMap(({ tileset }) => (tileset?.name === member.name ? tileset : []));
      const result = await graph.add(tilesetStep(members, isGameGear, member.isNext ? await nextTile() : 0));
      members.forEach((each, index) => shared.set(each, result.shared[index]));
    }
    const context = { host: disk.host, graph, isGameGear, isIncludedByAssembly, nextTile, tileset: shared.get(member) };
    running.push(graph.add(await asset.step(context)));
    if (!isLaterMember) placed.push(running.at(-1)!);
    // A map finds its tileset only as it is converted, so no asset starts before an earlier tool has ended.
    if (isRunEntry(asset)) await running.at(-1);
  }

  const results = await Promise.all(assets.map((asset) => running[ordered.indexOf(asset)]));
  const diagnostics = results.flatMap(({ problems }, index) => {
    const { outputFiles, span } = assets[index];
    if (isRunEntry(assets[index])) problems = [...problems, ...lateOutputErrors(graph, assets[index])];
    const warnings = outputFiles
      .filter(({ path }) => !isRunEntry(assets[index]) && isHandWritten(disk, path))
      .map(({ kind, path }) => ({
        severity: 'warning' as const,
        code: 'bad-art-output',
        message: `${basename(path)} is a source file that Mode 4 did not write. The program gets the ${kind} in its place, and no build can replace it.`,
        remedy: 'Give the output another name, or delete the file.',
      }));
    return [...warnings, ...problems].map(({ severity, code, message, remedy }) => ({
      severity,
      code,
      message,
      remedy,
      span,
    }));
  });
  return { diagnostics, nextTile: await nextTile(), results };
}
