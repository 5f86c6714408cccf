// Carries out the calls of BMP2Tile, vgm2psg and psgcomp in the script of a program for WLA-DX.
import type { Diagnostic } from '../../../base/diagnostic';
import { addTo } from '../../../base/lists';
import { dirname, fileNameOf, resolveWritten } from '../../../base/paths';
import type { BuildGraph } from '../../build/build-graph';
import type { GeneratedFile } from '../../build/step';
import type { Disk } from '../../disk';
import { isMakefile } from '../../scripts/readers';
import { ScriptRun } from '../../scripts/script-run';
import { isOlder } from '../../scripts/stale-files';
import type { Recipe } from './recipes';

const CONVERTER = /bmp2tile|vgm2psg|psgcomp/i;

function fileNamesIn(disk: Disk, sources: Iterable<string>): string[] {
  const names = [...sources].flatMap((path) => [
    ...(disk.tryReadText(path) ?? '').matchAll(/"([^"\n=]{1,200}\.\w+)"/g),
  ]);
  return [...new Set(names.map(([, name]) => name.replaceAll('\\', '/')))];
}

/**
 * A file on disk that is up to date is used as it is, so the ROM has the bytes that the real tools give. The others are made
 * in memory. A call may be for another of the script's programs, so a failure is an error only where its file is included.
 */
export async function convertScriptAssets(
  graph: BuildGraph,
  { script, transcript, objects }: Recipe,
  sources: () => Iterable<string>,
): Promise<Diagnostic[]> {
  const { disk } = graph;
  if (![...(transcript?.scripts ?? [])].some((path) => CONVERTER.test(disk.tryReadText(path) ?? ''))) return [];
  const run = new ScriptRun(disk, graph, { keepsFiles: true });
  run.converts = 'stale';
  // A script kept in a folder of its own may be meant to be run from the one above.
  const above = dirname(dirname(script));
  const startsAbove = objects[0]?.folder === above && !transcript?.calls.some(({ folder }) => folder === above);
  run.follow(script, startsAbove ? above : dirname(script));
  // A Makefile may have the assembler list the files to make, so each name in the source is a goal too.
  const goals = isMakefile(script)
    ? fileNamesIn(disk, sources()).filter((name) => !run.files.isMade(resolveWritten(dirname(script), name)))
    : [];
  if (goals.length > 0) run.follow(script, dirname(script), goals);
  graph.addInputs([...run.files.inputs].filter((path) => !graph.makes(path)));

  const exists = (path: string): boolean => disk.host.files.exists(path);
  const files = run.files.all.flatMap(({ path, data }): GeneratedFile | [] => {
    const sources = run.sourcesOf(path);
    const isDue = !exists(path) || sources.some((source) => graph.makes(source) || isOlder(disk, path, source));
    return sources.length > 0 && isDue && !graph.makes(path) ? { kind: 'art', path, data, isIntermediate: true } : [];
  });
  const step = { name: 'script-tools', inputs: [], isVolatile: true };
  await graph.add({ ...step, outputs: files.map(({ path }) => path), run: () => ({ files }) });
  const reasons = new Map<string, string[]>();
  const warnings = new Set(run.diagnostics.filter(({ severity }) => severity === 'warning'));
  for (const [path, error] of run.failures) {
    if (exists(path)) warnings.add(error);
    else addTo(reasons, `the script makes it with ${error.message.replace(/\.$/, '')}`, path);
  }
  for (const { call, lacks, job } of run.skipped)
    for (const path of job?.outputs.filter((each) => !exists(each)) ?? [])
      addTo(reasons, `the script makes it with ${fileNameOf(call.words[0])}, and Mode 4 does not know ${lacks}`, path);
  for (const [failure, paths] of reasons)
    await graph.add({ ...step, outputs: paths.filter((path) => !graph.makes(path)), run: () => ({ failure }) });
  return [...warnings].map((each) => ({ ...each, severity: 'warning' }));
}
