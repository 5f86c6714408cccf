// The graph of a ROM that is already built: one step reads it, and one its symbols.
import { fileError, type Diagnostic } from '../../base/diagnostic';
import { attempt, orUndefined, UserError } from '../../base/errors';
import type { Host } from '../../host/host';
import type { DebugData } from '../../symbols/debug-data';
import type { Build } from '../build/build-program';
import type { Step, StepResult } from '../build/step';
import { mergeConsoleOptions } from '../console-options';
import type { ProgramRequest } from '../program';
import type { ProjectContext } from '../project-context';
import { titleOf } from '../rom-path';
import type { ResolvedProgram } from '../search/resolve-program';
import { reassemble } from '../toolchains/wla-dx/reassemble';
import { readRomFile, type RomFile } from './rom-file';
import { readRomSymbols } from './rom-symbols';
import { SymbolLoader, type SymbolQueries } from './symbol-loader';
import { symbolFilesOf } from './symbol-search';

const romStep = (host: Host, path: string): Step<StepResult & { file: RomFile | UserError }> => ({
  name: 'rom',
  inputs: [path],
  outputs: [],
  run(files) {
    const contents = orUndefined(() => files.read(path));
    return { file: attempt(() => readRomFile(host, path, contents)) };
  },
});

function symbolsStep(
  context: ProjectContext,
  romPath: string,
  rom: Uint8Array,
  request: ProgramRequest,
): Step<StepResult & { debug: DebugData; warnings: Diagnostic[] }, SymbolQueries> {
  const { host, disk } = context;
  const { found, watched } = symbolFilesOf(disk, romPath, rom, request.symbols);
  return {
    name: 'symbols',
    inputs: [romPath, ...watched],
    outputs: [],
    settings: [found, request],
    queries: ({ find, read }) => ({
      find,
      read,
      list: disk.list.bind(disk),
      modifiedTime: (path) => host.files.tryStat(path)?.mtimeMs ?? 0,
      reassemble: (starts) => reassemble(context, request, rom, starts),
    }),
    async run(queries) {
      const loader = new SymbolLoader(host, queries, romPath, rom, request);
      return { debug: await readRomSymbols(loader, found), warnings: loader.warnings };
    },
  };
}

export async function loadRom(
  context: ProjectContext,
  { entry, project }: ResolvedProgram,
  request: ProgramRequest,
): Promise<Build> {
  const graph = context.newGraph(entry);
  graph.addInputs([entry, project?.path]);
  const { file } = await graph.add(romStep(context.host, entry));
  if (file instanceof UserError) return { graph, diagnostics: [fileError(entry, 'bad-rom', file.diagnostic)] };
  const { debug, warnings } = await graph.add(symbolsStep(context, entry, file.rom, request));
  const console = mergeConsoleOptions(project?.console, request.console);
  const program = { ...file, name: titleOf(entry, entry), entry, console, debug, romPath: entry, stamps: graph.stamps };
  return { graph, program, diagnostics: warnings };
}

/** Adds a step to a build that has a program. */
export async function loadBios({ graph, program, diagnostics }: Build, path: string): Promise<void> {
  const { file } = await graph!.add(romStep(graph!.disk.host, path));
  if (file instanceof UserError) {
    const { message, remedy } = file.diagnostic;
    diagnostics.push(fileError(path, 'bad-bios', { message: `This cannot be the BIOS. ${message}`, remedy }));
  } else program!.bios = file.rom;
}
