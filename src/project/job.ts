import type { Assembly } from '../asm/result';
import { fileError, fileWarning, hasErrors, type Diagnostic, type ErrorText } from '../base/diagnostic';
import { attempt, UserError } from '../base/errors';
import { basename, join, resolve } from '../base/paths';
import type { Host } from '../host/host';
import type { DebugData } from '../symbols/debug-data';
import { buildDate, type Assembler } from './toolchains/wla-dx/assembler';
import { mergeConsoleOptions } from './console-options';
import type { LoadResult, Program, ProgramRequest } from './program';
import { PROJECT_FILE } from './project-file';
import { cartridgeOf, defaultRomPath, sparingOriginal, titleOf } from './rom-path';
import { reassembler } from './toolchains/wla-dx/reassemble';
import { cartridgeFromName, readRomFile } from './rom/rom-file';
import { readRomSymbols, symbolFilesOf } from './rom/rom-symbols';
import { stampsOf } from './build/stamps';
import { SymbolReading } from './rom/symbol-reading';
import type { ProjectContext } from './project-context';
import { identify, type Target } from './target';
import { writeBuild } from './build/write-build';

/** One load or build, and what it has to report. */
export class Job {
  readonly diagnostics: Diagnostic[] = [];
  /** The files that have gone into the program so far. */
  readonly inputs: string[] = [];
  target: Target | undefined;
  /** Absent for a ROM file. */
  assembly: Assembly | undefined;

  constructor(
    private readonly request: ProgramRequest,
    readonly context: ProjectContext,
    private readonly assembler: Assembler,
  ) {}

  result(program: Program | undefined): LoadResult {
    const { diagnostics } = this;
    const printed = this.assembly?.printed ?? '';
    return program && !hasErrors(diagnostics) ? { program, diagnostics, printed } : { diagnostics, printed };
  }

  refuse(file: string, code: string, refusal: ErrorText): undefined {
    this.diagnostics.push(fileError(file, code, refusal));
  }

  /** `output` is where a build is to put the ROM. */
  makeProgram(output?: string): Program | undefined {
    const target = (this.target = identify(this.context, this.assembler, this.request.program, this.diagnostics));
    // With no target, these are the files whose faults stopped the search.
    this.inputs.push(...(target ? [target.entry] : this.diagnostics.map(({ span }) => span.file)));
    if (target?.project) this.inputs.push(target.project.path);
    const program = target && (target.kind === 'rom' ? this.readRom(target) : this.assemble(target, output));
    if (program && target.project?.checks) program.checks = target.project.checks;
    return program;
  }

  private readRom({ entry, project }: Target): Program | undefined {
    const { context, assembler, request } = this;
    // Before the files are read, so that a write meanwhile shows as a change.
    const stamps = stampsOf(this.context.host, this.inputs);
    const file = attempt(() => readRomFile(this.context.host, entry));
    if (file instanceof UserError) return this.refuse(entry, 'bad-rom', file.diagnostic);
    const reading = new SymbolReading(context.disk, entry, file.rom, request, this.diagnostics);
    const { found, watched } = symbolFilesOf(reading);
    this.inputs.push(...watched);
    return {
      stamps: { ...stamps, ...stampsOf(this.context.host, watched) },
      ...file,
      name: titleOf(entry, entry),
      entry,
      console: mergeConsoleOptions(project?.console, this.request.console),
      debug: readRomSymbols(reading, found, reassembler(context, assembler, request, file.rom)),
      romPath: entry,
      inputs: this.inputs,
    };
  }

  private assemble({ entry, part, project }: Target, output?: string): Program | undefined {
    const { context, request, inputs } = this;
    const date = buildDate(this.context.host);
    if (!date) {
      const remedy = 'Set it to a whole number of seconds since 1970, or unset it.';
      return this.refuse(entry, 'bad-date', { message: 'SOURCE_DATE_EPOCH is not a date.', remedy });
    }
    const setup = context.setupOf(entry);
    const choices = { ...request, output };
    const assembly = (this.assembly = this.assembler.assemble(context, entry, choices, date));
    const art = this.assembler.art.of(context.disk, project);
    this.diagnostics.push(...art.diagnostics);
    // Without a picture's files, the source's errors would only be noise.
    if (!hasErrors(art.diagnostics)) for (const diagnostic of assembly.diagnostics) this.diagnostics.push(diagnostic);
    if (this.assembler.needsDiscarding(context, entry, choices, date)) this.suggestDiscarding();
    const settings = [project?.bios, setup.recipe?.script, setup.recipe?.link?.path];
    const read = [...assembly.files.filter((path) => !art.makes(path)), ...art.pictures];
    for (const path of new Set([...read, ...settings])) if (path && path !== entry) inputs.push(path);
    if (hasErrors(this.diagnostics)) return undefined;
    if (part && !context.disk.isAmong(part, assembly.files)) {
      const message = `This file is not a part of the program that was built, from ${basename(entry)}.`;
      this.diagnostics.push(fileWarning(part, 'not-included', { message, remedy: 'Add an .include for it.' }));
    }

    const console = mergeConsoleOptions(project?.console, request.console);
    const { rom } = assembly;
    const cartridge = cartridgeFromName(output ?? '') ?? cartridgeOf(setup, rom, console.model);

    let romPath = defaultRomPath(this.context.host, setup, cartridge, inputs);
    if (output !== undefined)
      romPath = namesFolder(this.context.host, output) ? join(resolve(output), basename(romPath)) : resolve(output);
    const debug = lazyDebugData(assembly);
    return { name: titleOf(romPath, entry), entry, rom, cartridge, console, debug, romPath, inputs };
  }

  /** Many projects were built with wlalink's -d by a script that they do not come with. */
  private suggestDiscarding(): void {
    const first = this.diagnostics.findIndex(({ severity }) => severity === 'error');
    const { remedy = '' } = this.diagnostics[first];
    const advice = `The program builds if unused sections are dropped, as by wlalink's -d: put { "discardUnused": true } in ${PROJECT_FILE}, or pass --discard-unused.`;
    this.diagnostics[first] = { ...this.diagnostics[first], remedy: `${remedy} ${advice}`.trim() };
  }

  addBios(program: Program): void {
    const path = this.request.bios ?? this.target?.project?.bios;
    if (path === undefined) return;
    this.inputs.push(path);
    program.stamps &&= { ...program.stamps, ...stampsOf(this.context.host, [path]) };
    const file = attempt(() => readRomFile(this.context.host, path));
    if (file instanceof UserError) {
      const { message, remedy } = file.diagnostic;
      this.refuse(path, 'bad-bios', { message: `This cannot be the BIOS. ${message}`, remedy });
    } else program.bios = file.rom;
  }

  /** `isNamed` says that the user chose the ROM's place. */
  write(
    { romPath, entry }: Program,
    assembly: Assembly,
    isNamed: boolean,
  ): { rom: string; symbols: string } | undefined {
    const { context, inputs } = this;
    const art = this.assembler.art.of(context.disk, this.target?.project);
    const setup = context.setupOf(entry);
    if (!isNamed) romPath = sparingOriginal(this.context.host, setup, romPath, inputs);
    const scriptOutput = setup.recipe?.outputPath;
    return writeBuild(context.disk, { romPath, scriptOutput, assembly, art, inputs }, this.diagnostics);
  }
}

const namesFolder = (host: Host, path: string): boolean => /[\\/]$/.test(path) || host.files.kindOf(path) === 'folder';

/** The assembler works these out on demand, and a build or a plain run may never ask. */
const lazyDebugData = (assembly: Assembly): DebugData => ({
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
