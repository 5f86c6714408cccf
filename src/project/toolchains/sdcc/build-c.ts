// The graph of a program in C: its assets, its plan, and SDCC.
import { hasErrors, type Diagnostic } from '../../../base/diagnostic';
import { UserError } from '../../../base/errors';
import { dirname } from '../../../base/paths';
import type { CartridgeKind } from '../../../core/config';
import { isCancellation } from '../../../host/processes';
import { assetSourcesOf, isGameGearProject } from '../../assets/asset-settings';
import { convertOrRestoreAssets } from '../../assets/stored-assets';
import type { BuildGraph } from '../../build/build-graph';
import type { Build, BuildRequest } from '../../build/build-program';
import { mergeConsoleOptions } from '../../console-options';
import type { Program } from '../../program';
import type { ProjectContext } from '../../project-context';
import { cartridgeOf, defaultRomPath, requestedRomPath, titleOf } from '../../rom-path';
import { cartridgeFromName } from '../../rom/rom-file';
import type { ResolvedProgram } from '../../search/resolve-program';
import { withTargetSuffix } from '../../targets';
import { buildDate } from '../wla-dx/assemble-program';
import { assetEmissions } from './asset-banks';
import { findCPrograms } from './c-programs';
import { writeCompileCommands } from './compile-commands';
import { findSdcc } from './compiler';
import type { SdccPlan } from './plan';
import { runPlan, type LinkedProgram } from './run-plan';

export async function buildC(
  context: ProjectContext,
  resolved: ResolvedProgram,
  request: BuildRequest,
): Promise<Build> {
  const { entry, project } = resolved;
  const graph = context.newGraph([entry, project?.target].join(), request.control);
  graph.addInputs([entry, project?.path, project?.bios]);
  const diagnostics: Diagnostic[] = [];
  try {
    const built = await compile(context, graph, resolved, request, diagnostics);
    if (!built) return { graph, diagnostics };
    return { graph, diagnostics, linked: built.linked, program: programOf(context, graph, resolved, request, built) };
  } catch (error) {
    if (!(error instanceof UserError) || isCancellation(error)) throw error;
    return { graph, diagnostics: [...diagnostics, error.diagnosticIn(project?.path ?? entry)] };
  }
}

async function compile(
  context: ProjectContext,
  graph: BuildGraph,
  { entry, project }: ResolvedProgram,
  request: BuildRequest,
  diagnostics: Diagnostic[],
): Promise<{ plan: SdccPlan; linked: LinkedProgram } | undefined> {
  const { host } = context;
  const { control } = request;
  const sdcc = await findSdcc(host, request.sdcc, control);
  const model = request.console?.model ?? project?.console.model;
  const named = cartridgeFromName(request.output ?? '') ?? cartridgeOf(context.setupOf(entry), new Uint8Array(), model);
  const isGameGear = named ? named === 'gg' : isGameGearProject(project);
  if (project) diagnostics.push(...(await convertOrRestoreAssets(graph, project, isGameGear)));
  if (hasErrors(diagnostics)) return undefined;
  const { source } = findCPrograms(context, entry, false)!;
  const plan = await source.planFor({ context, graph, request, entry, project, sdcc, isGameGear, diagnostics });
  if (!plan || hasErrors(diagnostics)) return undefined;

  // Each variant keeps its own objects, so that going back to one compiles nothing.
  const variant = JSON.stringify([entry, project?.target, request.defines ?? {}, isGameGear]);
  const folder = host.scratch.folderFor(plan.folder, variant);
  const run = (): ReturnType<typeof runPlan> => {
    if (control) writeCompileCommands(graph, plan, sdcc, folder);
    return runPlan(graph, plan, sdcc, folder, buildDate(host) ?? new Date(0));
  };
  const result = await (control ? host.scratch.exclusively(folder, control.signal, run) : run());
  diagnostics.push(...result.diagnostics);
  return result.linked && { plan, linked: result.linked };
}

function programOf(
  context: ProjectContext,
  graph: BuildGraph,
  { entry, project }: ResolvedProgram,
  request: BuildRequest,
  { plan, linked }: { plan: SdccPlan; linked: LinkedProgram },
): Program {
  const { host } = context;
  const { rom } = linked;
  const setup = context.setupOf(entry);
  const console = mergeConsoleOptions(project?.console, request.console);
  const target = project?.target;
  const scripted = project?.output ? undefined : plan.rom.output;
  const cartridge: CartridgeKind | undefined =
    cartridgeFromName(request.output ?? '') ??
    cartridgeFromName(scripted ?? '') ??
    cartridgeOf(setup, rom, console.model);
  const usual = scripted && (target ? withTargetSuffix(scripted, target) : scripted);
  const romPath = requestedRomPath(host, usual ?? defaultRomPath(host, setup, cartridge, graph.inputs), request.output);
  const name = titleOf(romPath, entry, target);
  const assets = project?.assets ?? [];
  let data: Program['debug'] | undefined;
  const withAssets = (own: Program['debug']): Program['debug'] => ({
    ...own,
    emissions: [...own.emissions, ...assetEmissions(assets, graph.filesBefore(), own.labels)],
    assetSources: assetSourcesOf(assets),
  });
  const debug = lazily(() => (data ??= withAssets(linked.debug())));
  // The ROM's folder is left out: the game writes its save there as it plays.
  const listedFolders = [...graph.listedFolders].filter(
    (folder) => host.files.kindOf(folder) === 'folder' && !host.files.isSame(folder, dirname(romPath)),
  );
  return { name, entry, rom, cartridge, console, romPath, debug, listedFolders };
}

/** A plain build or run never asks for the debug information, which takes longer to read than all else. */
function lazily(read: LinkedProgram['debug']): Program['debug'] {
  const keys = ['emissions', 'labels', 'definitions', 'breakpoints', 'c', 'missingLines', 'assetSources'] as const;
  const getters = keys.map((key) => [key, { enumerable: true, get: () => read()[key] }]);
  return Object.defineProperties({} as Program['debug'], Object.fromEntries(getters));
}
