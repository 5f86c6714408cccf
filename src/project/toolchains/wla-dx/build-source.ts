import type { Assembly } from '../../../asm/result';
import { fileError, fileWarning, hasErrors, type Diagnostic } from '../../../base/diagnostic';
import { basename } from '../../../base/paths';
import type { DebugData } from '../../../symbols/debug-data';
import type { Build, BuildRequest } from '../../build/build-program';
import { mergeConsoleOptions } from '../../console-options';
import type { ProjectContext } from '../../project-context';
import { PROJECT_FILE } from '../../project-file';
import { defaultRomPath, requestedRomPath, titleOf } from '../../rom-path';
import { staleFileWarnings } from '../../scripts/stale-files';
import type { ResolvedProgram } from '../../search/resolve-program';
import { assembleProgram, buildDate } from './assemble-program';
import type { AssemblyOptions } from './assemble-step';

const ERRORS_OF_UNUSED_SECTIONS = ['unknown-name', 'bank-overflow'];

export async function buildSource(
  context: ProjectContext,
  { entry, part, project }: ResolvedProgram,
  request: BuildRequest,
): Promise<Build> {
  const { host, disk } = context;
  const date = buildDate(host);
  if (!date) {
    const remedy = 'Set it to a whole number of seconds since 1970, or unset it.';
    return { diagnostics: [fileError(entry, 'bad-date', { message: 'SOURCE_DATE_EPOCH is not a date.', remedy })] };
  }
  const options = { ...request, date };
  const { graph, assembly, marks, cartridge, assetDiagnostics } = await assembleProgram(context, entry, options);
  // When an asset fails, the source's errors about its missing outputs would only hide the cause.
  const diagnostics = assetDiagnostics.concat(hasErrors(assetDiagnostics) ? [] : assembly.diagnostics);
  const { recipe } = context.setupOf(entry);
  if (recipe?.transcript) diagnostics.push(...staleFileWarnings(graph, recipe.script, recipe.transcript, project));
  if (hasErrors(diagnostics)) {
    const needsDiscarding =
      !hasErrors(assetDiagnostics) && (await buildsIfDiscarding(context, entry, options, assembly));
    if (needsDiscarding) adviseDiscarding(diagnostics);
    return { graph, assembly, diagnostics, needsDiscarding };
  }
  if (part && !disk.isAmong(part, assembly.files)) {
    const message = `This file is not a part of the program that was built, from ${basename(entry)}.`;
    diagnostics.push(fileWarning(part, 'not-included', { message, remedy: 'Add an .include for it.' }));
  }

  const romPath = requestedRomPath(
    host,
    defaultRomPath(host, context.setupOf(entry), cartridge, graph.inputs),
    request.output,
  );
  const [name, debug] = [titleOf(romPath, entry, project?.target), lazyDebugData(assembly, graph.assetSources)];
  const console = mergeConsoleOptions(project?.console, request.console);
  const program = { name, entry, rom: assembly.rom, cartridge, console, debug, romPath, marks };
  return { graph, assembly, diagnostics, program };
}

/** Whether all of a program's errors are in unused sections, and no setting says to keep those. */
async function buildsIfDiscarding(
  context: ProjectContext,
  entry: string,
  options: AssemblyOptions,
  { diagnostics }: Assembly,
): Promise<boolean> {
  const { project, recipe } = context.setupOf(entry);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (options.skipDiscardAdvice || errors.length === 0) return false;
  if (errors.some(({ code }) => !ERRORS_OF_UNUSED_SECTIONS.includes(code))) return false;
  if ((options.discardUnused ?? project?.discardUnused ?? recipe?.discardUnused) !== undefined) return false;
  const { assembly } = await assembleProgram(context, entry, { ...options, discardUnused: true });
  return !hasErrors(assembly.diagnostics);
}

/** Many projects were built with wlalink's -d by a script that they do not come with. */
function adviseDiscarding(diagnostics: Diagnostic[]): void {
  const first = diagnostics.findIndex(({ severity }) => severity === 'error');
  const { remedy = '' } = diagnostics[first];
  const advice = `The program builds if unused sections are dropped, as by wlalink's -d: put { "discardUnused": true } in ${PROJECT_FILE}, or pass --discard-unused.`;
  diagnostics[first] = { ...diagnostics[first], remedy: `${remedy} ${advice}`.trim() };
}

/** The assembler works these out on demand, and a build or a plain run may never ask. */
const lazyDebugData = (assembly: Assembly, assetSources: DebugData['assetSources']): DebugData => ({
  assetSources,
  get emissions() {
    return assembly.emissions;
  },
  get labels() {
    return assembly.labels;
  },
  get definitions() {
    return assembly.definitions;
  },
  get breakpoints() {
    return assembly.breakpoints;
  },
});
