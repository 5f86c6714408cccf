// The graph of a program for WLA-DX: its assets, then the assembler.
import type { Emission } from '../../../asm/result';
import { hasErrors, type Diagnostic } from '../../../base/diagnostic';
import { basename, extensionOf, foldName } from '../../../base/paths';
import { disassemble } from '../../../core/z80/disassemble';
import type { Host } from '../../../host/host';
import type { BuildGraph } from '../../build/build-graph';
import { TOOL_FAILED } from '../../build/step';
import type { CartridgeKind } from '../../../core/config';
import type { ProjectContext } from '../../project-context';
import { cartridgeOf } from '../../rom-path';
import { cartridgeFromName } from '../../rom/rom-file';
import { assembleStep, type AssemblyOptions, type AssemblyResult } from './assemble-step';
import { convertScriptAssets } from './script-assets';

// eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- Many programs have no assets.
const converter = (): typeof import('../../assets/convert-assets') => require('../../assets/convert-assets');

export interface AssembledProgram extends AssemblyResult {
  graph: BuildGraph;
  cartridge?: CartridgeKind;
  assetDiagnostics: Diagnostic[];
}

/** Instructions that never continue at the next address. */
const FINAL_INSTRUCTION = /^(j[pr] [^,]*|ret[in]?|halt|rst .*)$/;

/** The date for an SDSC tag: SOURCE_DATE_EPOCH, else today by the local calendar. Undefined if the first is malformed. */
export function buildDate({ environment, clock }: Host): Date | undefined {
  const epoch = environment.sourceDateEpoch?.trim();
  if (epoch) return /^\d{1,11}$/.test(epoch) ? new Date(Number(epoch) * 1000) : undefined;
  const now = new Date(clock.date());
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
}

/** Gives the same `assembly` object as before if nothing that went into it has changed. */
export async function assembleProgram(
  context: ProjectContext,
  entry: string,
  options: AssemblyOptions,
): Promise<AssembledProgram> {
  const setup = context.setupOf(entry);
  const { project, recipe } = setup;
  const assets = project?.assets ?? [];
  const cartridgeFor = (rom: Uint8Array): CartridgeKind | undefined =>
    cartridgeFromName(options.output ?? '') ??
    cartridgeOf(setup, rom, options.console?.model ?? project?.console.model);

  const includesHeader = (path: string): boolean =>
    extensionOf(path) === '.h' && context.traceOf(entry).headerNames.has(foldName(basename(path)));

  const runGraph = async (isGameGear: boolean): Promise<AssembledProgram> => {
    const name = [entry, project?.target, options.discardUnused, options.oldPrecedence, options.forTests].join();
    const graph = context.newGraph(name, options.control);
    graph.addInputs([entry, project?.path, project?.bios, recipe?.script, recipe?.link?.path]);
    const diagnostics =
      assets.length > 0 ? (await converter().convertAssets(graph, assets, isGameGear, includesHeader)).diagnostics : [];
    if (recipe) diagnostics.push(...(await convertScriptAssets(graph, recipe, () => context.traceOf(entry).files)));
    const result = await graph.add(assembleStep(context, entry, options));
    return { ...result, graph, assetDiagnostics: diagnostics, cartridge: cartridgeFor(result.assembly.rom) };
  };
  if (!assets.some(({ followsConsole }) => followsConsole)) return runGraph(false);

  // Colours depend on the console, which may be known only from the header. The last build's is the best guess.
  const { gameGearEntries } = context.cache;
  const guess = (cartridgeFor(new Uint8Array(0)) ?? (gameGearEntries.has(entry) && 'gg')) === 'gg';
  const program = await runGraph(guess);
  if ((program.cartridge === 'gg') === guess) return program;
  // A tool that has failed is not run again.
  if (program.assetDiagnostics.some(({ code }) => code === TOOL_FAILED)) return program;
  if (guess) gameGearEntries.delete(entry);
  else gameGearEntries.add(entry);
  const second = await runGraph(!guess);
  second.graph.printed = program.graph.printed + second.graph.printed;
  return second;
}

/** Assembles a file by itself, even if it is only a part of a program. */
export const assembleAlone = (context: ProjectContext, file: string): Promise<AssembledProgram> =>
  assembleProgram(context, file, { ...context.hints, date: buildDate(context.host) ?? new Date(0) });

/** A file of start-up code has a memory map and an origin too, but it lacks a label or runs off its own end. */
export async function isCompleteProgram(context: ProjectContext, file: string): Promise<boolean> {
  const { assembly } = await assembleAlone(context, file);
  if (hasErrors(assembly.diagnostics)) return false;
  const { emissions, rom } = assembly;
  const starts = new Set(emissions.map((emission) => emission.romOffset));
  const lastInstructions = emissions.filter((e) => e.kind === 'code' && !starts.has(e.romOffset + e.size));
  const textOf = ({ romOffset }: Emission): string => disassemble((at) => rom[romOffset + at] ?? 0, 0).text;
  return starts.has(0) && lastInstructions.every((emission) => FINAL_INSTRUCTION.test(textOf(emission)));
}
