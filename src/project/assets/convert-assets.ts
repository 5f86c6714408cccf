import type { Diagnostic } from '../../base/diagnostic';
import { basename } from '../../base/paths';
import { typeFromContent } from '../../host/output/file-kinds';
import type { BuildGraph } from '../build/build-graph';
import type { Disk } from '../disk';
import type { AssetResult, DeclaredAsset } from './asset-kind';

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
  const nextTile = async (): Promise<number> =>
    (await Promise.all(running)).findLast((result) => result.nextTile !== undefined)?.nextTile ?? 0;
  for (const asset of assets)
    running.push(graph.add(await asset.step({ host: disk.host, isGameGear, isIncludedByAssembly, nextTile })));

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
