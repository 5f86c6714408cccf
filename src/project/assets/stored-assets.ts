// Keeps a project's converted assets from one process to the next, so that a build with no change converts nothing.
import { version } from '../../../package.json';
import { hasErrors, type Diagnostic } from '../../base/diagnostic';
import { deepEqual } from '../../base/equal';
import { dirname, join } from '../../base/paths';
import type { BuildGraph } from '../build/build-graph';
import { digestOf, readRecord, writeRecord } from '../build/run-record';
import type { ProjectFile } from '../project-file';
import { artOutputs } from './conversion';
import { convertAssets } from './convert-assets';
import { isRunEntry } from './run';

interface StoredAssets {
  version: string;
  inputs: string[];
  inputDigests: string[];
  outputs: { path: string; digest: string }[];
  diagnostics: Diagnostic[];
}

/** As `convertAssets`, for all of a project's assets. A tool may have to run between them, so a project with one stores nothing. */
export async function convertOrRestoreAssets(
  graph: BuildGraph,
  project: ProjectFile,
  isGameGear: boolean,
): Promise<Diagnostic[]> {
  const { disk } = graph;
  const { host } = disk;
  const { assets = [] } = project;
  if (!graph.control || assets.length === 0 || assets.some(isRunEntry))
    return (await convertAssets(graph, assets, isGameGear)).diagnostics;
  const folder = host.scratch.folderFor(dirname(project.path), JSON.stringify(['assets', project.target, isGameGear]));
  const recordPath = join(folder, 'assets.json');
  const digestsOf = (paths: string[]): string[] => paths.map((path) => digestOf(host, disk.tryRead(path)));

  const stored = readRecord<StoredAssets>(host, recordPath);
  if (stored?.version === version && deepEqual(digestsOf(stored.inputs), stored.inputDigests)) {
    const files = stored.outputs.flatMap(({ path, digest }, index) => {
      const data = host.scratch.read(join(folder, `${index}.bin`));
      return data && digestOf(host, data) === digest ? { path, data } : [];
    });
    if (files.length === stored.outputs.length) {
      const outputs = files.map(({ path }) => path);
      const run = (): { files: ReturnType<typeof artOutputs> } => ({ files: artOutputs(files) });
      await graph.add({ name: 'stored assets', inputs: stored.inputs, outputs, isVolatile: true, run });
      return stored.diagnostics;
    }
  }

  const earlier = new Set(graph.inputs);
  const { diagnostics } = await convertAssets(graph, assets, isGameGear);
  if (hasErrors(diagnostics)) return diagnostics;
  const inputs = [project.path, ...graph.inputs.filter((path) => !earlier.has(path))];
  const outputs = graph.generatedFiles.map(({ path, data }, index) => {
    const digest = digestOf(host, data);
    host.scratch.write(join(folder, `${index}.bin`), data);
    return { path, digest };
  });
  writeRecord(host, recordPath, {
    version,
    inputs,
    inputDigests: digestsOf(inputs),
    outputs,
    diagnostics,
  } satisfies StoredAssets);
  return diagnostics;
}
