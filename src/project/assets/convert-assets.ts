import type { Diagnostic } from '../../base/diagnostic';
import { basename } from '../../base/paths';
import { typeFromContent } from '../../host/output/file-kinds';
import type { BuildGraph } from '../build/build-graph';
import type { Disk } from '../disk';
import type { AssetResult, DeclaredAsset } from './asset-kind';
import { tilesetStep, type SharedTileset, type TilesetMember } from './shared-tileset';

function isHandWritten(disk: Disk, path: string): boolean {
  const stored = /\.inc$/i.test(path) ? disk.tryRead(path) : undefined;
  return !!stored && stored.length > 0 && !typeFromContent(stored)?.kinds.includes('art');
}

/** Adds each asset's step to a graph, and waits for them all. `nextTile` is the tile after those of the last asset. */
export async function convertAssets(
  graph: BuildGraph,
  assets: DeclaredAsset[],
  isGameGear: boolean,
  isIncludedByAssembly: (path: string) => boolean = () => false,
): Promise<{ diagnostics: Diagnostic[]; nextTile: number; results: AssetResult[] }> {
  const { disk } = graph;
  const running: Promise<AssetResult>[] = [];
  /** Those that add tiles. The first member of a shared tileset adds them for all. */
  const placed: Promise<AssetResult>[] = [];
  const nextTile = async (): Promise<number> =>
    (await Promise.all(placed)).findLast((result) => result.nextTile !== undefined)?.nextTile ?? 0;
  const shared = new Map<TilesetMember | undefined, SharedTileset>();
  for (const asset of assets) {
    const member = asset.tileset;
    const isLaterMember = shared.has(member);
    if (member && !isLaterMember) {
      const members = assets.flatMap(({ tileset }) => (tileset?.name === member.name ? tileset : []));
      const result = await graph.add(tilesetStep(members, isGameGear, member.isNext ? await nextTile() : 0));
      members.forEach((each, index) => shared.set(each, result.shared[index]));
    }
    const context = { host: disk.host, isGameGear, isIncludedByAssembly, nextTile, tileset: shared.get(member) };
    running.push(graph.add(await asset.step(context)));
    if (!isLaterMember) placed.push(running.at(-1)!);
  }

  const results = await Promise.all(running);
  const diagnostics = results.flatMap(({ problems }, index) => {
    const { outputFiles, span } = assets[index];
    const warnings = outputFiles
      .filter(({ path }) => isHandWritten(disk, path))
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
