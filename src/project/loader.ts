import { fileError, hasErrors, type ErrorText } from '../base/diagnostic';
import { basename } from '../base/paths';
import type { assemble } from '../asm/assemble';
import { readHeader } from '../core/cartridge/header';
import type { CartridgeKind } from '../core/config';
import type { Host } from '../host/host';
import { bootWarning } from './boot-warning';
import { BuildCache } from './build/build-cache';
import type { BuildControl } from './build/build-control';
import { buildProgram, inputsOf, romLoader, withControl, type Build } from './build/build-program';
import { writeBuild, writeLinked } from './build/write-build';
import { consoleWarnings } from './console-warnings';
import type { LoadResult, ProgramRequest } from './program';
import { ProjectContext, type SearchHints } from './project-context';
import { cartridgeOf } from './rom-path';
import { assembleAlone } from './toolchains/wla-dx/assemble-program';
import { inferredOptions } from './toolchains/wla-dx/assemble-step';
import { usageReport } from './toolchains/wla-dx/usage-report';

export interface CheckResult extends LoadResult {
  /** The root file, link file or ROM, if the request leads to just one. Given also when the build fails. */
  entry?: string;
  /** The files that were read, also when the build fails. */
  inputs: string[];
  /** The free-space report. */
  usage?: string;
}

export interface BuildResult extends CheckResult {
  written?: { rom: string; symbols: string };
  /** What was taken from the project's own build script, as command-line options. */
  inferred?: { script: string; options: string };
}

export interface EditorBuild extends Pick<Build, 'diagnostics' | 'assembly' | 'program'> {
  inputs: string[];
  /** The files that its assets make. */
  outputs: string[];
  /** The source of each of them that is converted. */
  assetSources?: Map<string, string>;
  cartridge?: CartridgeKind;
}

const NOT_SOURCE: ErrorText = {
  message: 'This is a ROM, so there is nothing to build.',
  remedy: 'Give an assembly file, a link file or a project folder; a ROM can be run as it is.',
};

const onlyRom = (rom: string): ErrorText => ({
  message: `The program here is the ROM ${basename(rom)}, and no source that Mode 4 can build was found for it, so there is nothing to build.`,
  remedy:
    'Name the root file of the source. For C, that is the file with main, as the "entry" in mode4.json. A program for another assembler is built by its own tools.',
});

/** Finds, builds and writes programs. A second load runs only the steps that are stale. User errors become diagnostics. */
export class ProgramLoader {
  /** For requests that name no target. */
  chosenTarget: SearchHints['chosenTarget'];
  private readonly cache: BuildCache;
  /** The programs in the editor that --discard-unused did not help. */
  private readonly discardingRuledOut = new Set<string>();

  constructor(
    readonly host: Host,
    assembler?: typeof assemble,
  ) {
    this.cache = new BuildCache(assembler);
  }

  /** The project as it is now, for one search or build. `unsaved` has the editor's text of some files. */
  context(hints: SearchHints, unsaved?: Map<string, Uint8Array>): ProjectContext {
    return new ProjectContext(this.host, { chosenTarget: this.chosenTarget, ...hints }, this.cache, unsaved);
  }

  /** Gets a program ready to run. */
  async load(request: ProgramRequest, control?: BuildControl): Promise<LoadResult> {
    const context = this.context(request);
    const build = await buildProgram(context, withControl(request, control));
    const { program, assembly, diagnostics } = build;
    const bios = program && (request.bios ?? context.projectOf(program.entry)?.bios);
    if (bios !== undefined) await romLoader().loadBios(build, bios);
    if (program && !request.forTests)
      diagnostics.push(...consoleWarnings(program, assembly), ...bootWarning(program, !!assembly));
    return loadResult(build);
  }

  /** Reports all that a build would, and writes nothing, though it runs the user's tools. A ROM is checked too. */
  async check(request: ProgramRequest, control?: BuildControl): Promise<CheckResult> {
    return checkResult(await buildProgram(this.context(request), withControl(request, control)));
  }

  /** Writes the ROM, its symbols and the assets' outputs, or nothing at all. `output` may be a folder. */
  async build(request: ProgramRequest, output?: string, control?: BuildControl): Promise<BuildResult> {
    const context = this.context(request);
    const build = await buildProgram(context, withControl({ ...request, output, needsSource: true }, control));
    const { program, assembly, graph, diagnostics } = build;
    if (!program) return checkResult(build);
    if (build.linked) {
      const written = writeLinked(graph!, build.linked, program.romPath, diagnostics);
      return written ? { ...checkResult(build), written } : checkResult({ ...build, program: undefined });
    }
    if (!assembly) {
      const isRequested = context.disk.isSame(program.entry, request.program);
      const [file, text] = isRequested ? [program.entry, NOT_SOURCE] : [request.program, onlyRom(program.entry)];
      diagnostics.push(fileError(file, 'not-source', text));
    }
    const setup = context.setupOf(program.entry);
    const destination = { romPath: program.romPath, isUsersChoice: output !== undefined };
    const written = assembly && writeBuild(graph!, assembly, setup, destination, diagnostics);
    if (!written) return checkResult({ ...build, program: undefined });
    return { ...checkResult(build), written, inferred: inferredOptions(setup, request) };
  }

  /** Checks a program as it is being edited. A fragment is a file that no program includes. */
  async analyse(request: ProgramRequest, unsaved: Map<string, Uint8Array>, isFragment: boolean): Promise<EditorBuild> {
    const context = this.context(request, unsaved);
    const path = request.program;
    // The advice takes a second assembly, which is too slow to repeat at every keystroke.
    const skipDiscardAdvice = this.discardingRuledOut.has(path);
    let build: Build = isFragment
      ? { diagnostics: [] }
      : await buildProgram(context, { ...request, skipDiscardAdvice });
    if (build.assembly && !build.needsDiscarding) this.discardingRuledOut.add(path);
    warnOfBadHeader(build);

    // A file that has never been saved cannot be found on disk.
    const isNew =
      context.disk.isUnsaved(path) && build.diagnostics.some(({ span }) => context.disk.isSame(span.file, path));
    if (isFragment || (!build.assembly && isNew)) {
      const { graph, assembly } = await assembleAlone(context, path);
      build = { graph, assembly, diagnostics: assembly.diagnostics };
    }
    const setup = context.setupOf(path);
    const cartridge = build.assembly && cartridgeOf(setup, build.assembly.rom, setup.project?.console.model);
    const { outputPaths: outputs = [], assetSources } = build.graph ?? {};
    return { ...build, cartridge, inputs: inputsOf(build), outputs, assetSources };
  }
}

/** A BIOS, a patch or a routine under test has no header on purpose, so only a header that is there is checked. */
function warnOfBadHeader({ program, assembly, diagnostics }: Build): void {
  if (program && readHeader(program.rom)) diagnostics.push(...bootWarning(program, !!assembly));
}

function loadResult(build: Build): LoadResult {
  const { program, diagnostics, assembly } = build;
  const printed = (build.graph?.printed ?? '') + (assembly?.printed ?? '');
  if (!program || hasErrors(diagnostics)) return { diagnostics, printed, inputs: inputsOf(build) };
  return { program: { ...program, inputs: inputsOf(build) }, diagnostics, printed };
}

function checkResult(build: Build): CheckResult {
  const { program, assembly, diagnostics, entry } = build;
  if (program) diagnostics.push(...consoleWarnings(program, assembly));
  warnOfBadHeader(build);
  const usage = program && (assembly ? usageReport(assembly.usage) : build.linked?.usage());
  return { ...loadResult(build), entry, inputs: inputsOf(build), usage };
}
