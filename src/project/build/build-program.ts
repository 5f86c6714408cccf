import type { Assembly } from '../../asm/result';
import type { Diagnostic } from '../../base/diagnostic';
import type { Program, ProgramRequest } from '../program';
import type { ProjectContext } from '../project-context';
import { resolveProgram } from '../search/resolve-program';
import type { LinkedProgram } from '../toolchains/sdcc/run-plan';
import { buildSource } from '../toolchains/wla-dx/build-source';
import type { BuildControl } from './build-control';
import type { BuildGraph } from './build-graph';

/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- A build loads only its own toolchain. */
export function romLoader(): typeof import('../rom/load-rom') {
  const { loadRom, loadBios } = require('../rom/load-rom') as typeof import('../rom/load-rom');
  return { loadRom, loadBios };
}

function cToolchain(): Pick<typeof import('../toolchains/sdcc/build-c'), 'buildC'> &
  Pick<typeof import('../toolchains/sdcc/built-rom'), 'builtRomInstead'> {
  const { buildC } = require('../toolchains/sdcc/build-c') as typeof import('../toolchains/sdcc/build-c');
  const { builtRomInstead } = require('../toolchains/sdcc/built-rom') as typeof import('../toolchains/sdcc/built-rom');
  return { buildC, builtRomInstead };
}
/* eslint-enable @typescript-eslint/no-require-imports, no-restricted-globals */

export interface BuildRequest extends ProgramRequest {
  /** Where the ROM is to be written, if the user says. It may be a folder. */
  output?: string;
  /** Never assemble a second time just to learn whether --discard-unused would fix the errors. */
  skipDiscardAdvice?: boolean;
  /** The ROM is to be written, so one that other tools have built is of no use. */
  needsSource?: boolean;
  /** Only with this may the build run other programs. */
  control?: BuildControl;
}

/** A request with leave to run other programs, unless it is passive. */
export const withControl = (request: BuildRequest, control: BuildControl = {}): BuildRequest =>
  request.isPassive ? request : { ...request, control };

/** One build, as far as it got. */
export interface Build {
  diagnostics: Diagnostic[];
  /** Absent unless the request leads to exactly one program. */
  entry?: string;
  graph?: BuildGraph;
  /** Only for source in WLA-DX's dialect. */
  assembly?: Assembly;
  /** Only for a program in C. */
  linked?: LinkedProgram;
  /** Absent if a diagnostic is an error. */
  program?: Program;
  /** Whether --discard-unused would fix the errors. */
  needsDiscarding?: boolean;
}

/** Finds the program that a request means, and runs its graph. Writes nothing but what other programs need. */
export async function buildProgram(context: ProjectContext, request: BuildRequest): Promise<Build> {
  const diagnostics: Diagnostic[] = [];
  const resolved = await resolveProgram(context, request.program, diagnostics);
  if (!resolved) return { diagnostics };
  const builders = { rom: () => romLoader().loadRom, source: () => buildSource, c: () => cToolchain().buildC };
  let build = await builders[resolved.kind]()(context, resolved, request);
  if (resolved.kind === 'c' && !build.program && !request.needsSource)
    build = (await cToolchain().builtRomInstead(context, resolved, request, build)) ?? build;
  if (build.program && resolved.project?.checks) build.program.checks = resolved.project.checks;
  if (build.program && resolved.project?.target) build.program.target = resolved.project.target;
  return { ...build, entry: resolved.entry, diagnostics: diagnostics.concat(build.diagnostics) };
}

/** The files to watch. Without a graph, they are those whose errors stopped the search for the program. */
export const inputsOf = ({ graph, diagnostics }: Build): string[] =>
  graph?.inputs ?? diagnostics.map(({ span }) => span.file);
