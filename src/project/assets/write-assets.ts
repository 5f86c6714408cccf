// Converts a project's assets and writes their outputs, for a build that other tools do.
import { fileError, hasErrors, type Diagnostic } from '../../base/diagnostic';
import { dirname, extensionOf, resolve } from '../../base/paths';
import type { BuildGraph } from '../build/build-graph';
import type { BuildRequest } from '../build/build-program';
import { writeGenerated } from '../build/write-build';
import { findPrograms, whyMissing } from '../search/entries';
import type { ProjectContext } from '../project-context';
import { PROJECT_FILE, type ProjectFile } from '../project-file';
import { assembleProgram, buildDate } from '../toolchains/wla-dx/assemble-program';
import { SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';
import { isGameGearProject } from './asset-settings';
import { convertAssets } from './convert-assets';
import { unknownTargetErrors } from '../targets';

export interface WrittenAssets {
  diagnostics: Diagnostic[];
  /** Absent after an error. */
  outputs?: { path: string; size: number; isChanged: boolean }[];
}

/** Writes all the outputs that have changed, or none. The project needs no program, and errors in one are ignored. */
export async function writeAssets(context: ProjectContext, request: BuildRequest): Promise<WrittenAssets> {
  const found = await findPrograms(context, request.program);
  if (!found) {
    const path = resolve(request.program);
    const message = `Cannot find the project: ${whyMissing(context.host, path)}.`;
    return { diagnostics: [fileError(path, 'missing-program', { message, remedy: 'Check its path.' })] };
  }
  const entry = found.entries.length === 1 ? found.entries[0] : undefined;
  const own = context.projectFileFor(found.isFolder ? found.path : dirname(found.path));
  const project = own ?? (entry === undefined ? undefined : context.projectOf(entry));
  const diagnostics = [...(project?.diagnostics ?? [])];
  if (!hasErrors(diagnostics)) diagnostics.push(...unknownTargetErrors(request.target, project, found.path));
  if (hasErrors(diagnostics)) return { diagnostics };
  if (!project) {
    const remedy = `List the pictures, maps, sprites and music under "assets" in a ${PROJECT_FILE}.`;
    return { diagnostics: [fileError(found.path, 'no-assets', { message: `Found no ${PROJECT_FILE}.`, remedy })] };
  }

  const isOwnSource = entry !== undefined && context.projectOf(entry) === project && isAssembly(context, entry);
  const graph = await convert(context, project, isOwnSource ? entry : undefined, request, diagnostics);
  const changed = hasErrors(diagnostics) ? undefined : writeGenerated(graph, graph.generatedFiles, [], diagnostics);
  const outputs =
    changed &&
    graph.outputFiles.map((file) => ({
      path: file.path,
      size: file.data.length,
      isChanged: changed.includes(file) || !!file.isNew,
    }));
  return { diagnostics, outputs };
}

const isAssembly = (context: ProjectContext, entry: string): boolean =>
  SOURCE_EXTENSIONS.includes(extensionOf(entry)) || !!context.setupOf(entry).linked;

/** Only an assembly program's own build can tell which console it is for, and whether it includes a `.h` output. */
async function convert(
  context: ProjectContext,
  project: ProjectFile,
  assemblyEntry: string | undefined,
  request: BuildRequest,
  diagnostics: Diagnostic[],
): Promise<BuildGraph> {
  if (assemblyEntry !== undefined) {
    const date = buildDate(context.host) ?? new Date(0);
    const { graph, assetDiagnostics } = await assembleProgram(context, assemblyEntry, { ...request, date });
    diagnostics.push(...assetDiagnostics);
    return graph;
  }
  const graph = context.newGraph(project.path, request.control);
  graph.addInputs([project.path]);
  diagnostics.push(...(await convertAssets(graph, project.assets ?? [], isGameGearProject(project))).diagnostics);
  return graph;
}
