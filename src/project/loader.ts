import { statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Diagnostic } from '../asm/diagnostic';
import { writeSymbolFile } from '../asm/output/symbol-file';
import type { Assembly } from '../asm/result';
import { readHeader } from '../core/cartridge/header';
import type { DebugData } from '../symbols/debug-data';
import { Assembler, buildDate, inferredOptions } from './assembler';
import { WriteError, writeTogether, type Output } from './atomic-write';
import { bootWarning } from './boot-warning';
import { mergeConsoleOptions } from './console-options';
import { fileError, fileWarning, hasErrors, type Refusal } from './faults';
import { Disk } from './files/disk';
import { extensionOf } from './files/paths';
import type { LoadResult, Program, ProgramRequest } from './program';
import type { ProjectFile } from './project-file';
import { cartridgeOf, clobbered, defaultRomPath, symbolsPathFor, titleOf } from './rom-path';
import { cartridgeFromName, readRomFile } from './rom/rom-file';
import { readRomSymbols } from './rom/rom-symbols';
import { SOURCE_EXTENSIONS } from './search/outline';
import { Surroundings } from './search/surroundings';
import { identify, type Target } from './target';
import { usageReport } from './usage-report';

export interface BuildResult extends LoadResult {
  written?: { rom: string; symbols: string };
  /** The free-space report. */
  usage?: string;
  /** What was taken from the project's own build script, as command-line options. */
  inferred?: { script: string; options: string };
}

/** Finds, assembles and writes programs. It keeps caches, so a second load is fast, and never throws on a user's fault. */
export class ProgramLoader {
  private disk = new Disk();
  private readonly assembler = new Assembler();

  load(request: ProgramRequest): LoadResult {
    const job = this.start(request);
    const target = job.identify();
    const program = target && (target.kind === 'rom' ? job.readRom(target) : job.assemble(target)?.program);
    if (program) {
      job.addBios(program, target.project);
      job.diagnostics.push(...bootWarning(program, target.kind === 'source'));
    }
    return job.result(program);
  }

  /** Writes the ROM and its symbols, or nothing at all. `output` may be a folder. */
  build(request: ProgramRequest, output?: string): BuildResult {
    const job = this.start(request);
    const target = job.identify();
    if (target?.kind === 'rom') {
      const remedy = 'Give an assembly file, a link file or a project folder; a ROM can be run as it is.';
      job.refuse(target.entry, 'not-source', { message: 'This is a ROM, so there is nothing to build.', remedy });
    }
    const built = target?.kind === 'source' ? job.assemble(target, output) : undefined;
    if (!built) return job.result(undefined);
    const { program, assembly } = built;
    // A BIOS, a patch or a routine under test has no header on purpose; one that is there is meant to be right.
    if (readHeader(program.rom)) job.diagnostics.push(...bootWarning(program, true));
    const written = job.write(program, assembly);
    if (!written) return job.result(undefined);
    const inferred = inferredOptions(job.around.setupOf(program.entry), request);
    return { ...job.result(program), written, usage: usageReport(assembly.usage), inferred };
  }

  private start(request: ProgramRequest): Job {
    this.disk = new Disk(this.disk);
    return new Job(request, new Surroundings(this.disk, request), this.assembler);
  }
}

/** One load or build, and what it has to report. */
class Job {
  readonly diagnostics: Diagnostic[] = [];
  private printed = '';

  constructor(
    private readonly request: ProgramRequest,
    readonly around: Surroundings,
    private readonly assembler: Assembler,
  ) {}

  result(program: Program | undefined): LoadResult {
    const { diagnostics, printed } = this;
    return program && !hasErrors(diagnostics) ? { program, diagnostics, printed } : { diagnostics, printed };
  }

  refuse(file: string, code: string, refusal: Refusal): undefined {
    this.diagnostics.push(fileError(file, code, refusal));
  }

  identify(): Target | undefined {
    const target = identify(this.around, this.assembler, this.request.program, this.diagnostics);
    return hasErrors(this.diagnostics) ? undefined : target;
  }

  readRom({ entry, project }: Target): Program | undefined {
    const file = readRomFile(entry);
    if ('message' in file) return this.refuse(entry, 'bad-rom', file);
    return {
      ...file,
      name: titleOf(entry, entry),
      entry,
      console: mergeConsoleOptions(project?.console, this.request.console),
      debug: readRomSymbols(this.around.disk, entry, file.rom, this.request, this.diagnostics),
      romPath: entry,
      inputs: [entry],
    };
  }

  assemble({ entry, part, project }: Target, output?: string): { program: Program; assembly: Assembly } | undefined {
    const { around, request } = this;
    const date = buildDate();
    if (!date) {
      const remedy = 'Set it to a whole number of seconds since 1970, or unset it.';
      return this.refuse(entry, 'bad-date', { message: 'SOURCE_DATE_EPOCH is not a date.', remedy });
    }
    const assembly = this.assembler.assemble(around, entry, request, date);
    for (const diagnostic of assembly.diagnostics) this.diagnostics.push(diagnostic);
    this.printed = assembly.printed;
    if (hasErrors(this.diagnostics)) return undefined;
    if (part && !assembly.files.includes(part)) {
      const message = `This file is not a part of the program that was built, from ${basename(entry)}.`;
      this.diagnostics.push(fileWarning(part, 'not-included', { message, remedy: 'Add an .include for it.' }));
    }

    const setup = around.setupOf(entry);
    const console = mergeConsoleOptions(project?.console, request.console);
    const { rom } = assembly;
    const cartridge = cartridgeFromName(output ?? '') ?? cartridgeOf(setup, rom, console.model);
    const settings = [project?.path, project?.bios, setup.recipe?.script, setup.recipe?.link?.path];
    const inputs = [entry, ...assembly.files, ...settings.flatMap((path) => path ?? [])];
    let romPath = defaultRomPath(setup, cartridge, inputs);
    if (output !== undefined)
      romPath = namesFolder(output) ? join(resolve(output), basename(romPath)) : resolve(output);
    const debug = lazyDebugData(assembly);
    return {
      assembly,
      program: { name: titleOf(romPath, entry), entry, rom, cartridge, console, debug, romPath, inputs },
    };
  }

  addBios(program: Program, project: ProjectFile | undefined): void {
    const path = this.request.bios ?? project?.bios;
    if (path === undefined) return;
    const file = readRomFile(path);
    if ('message' in file)
      this.refuse(path, 'bad-bios', { ...file, message: `This cannot be the BIOS. ${file.message}` });
    else Object.assign(program, { bios: file.rom, inputs: [...(program.inputs ?? []), path] });
  }

  write({ rom, romPath, inputs = [] }: Program, assembly: Assembly): BuildResult['written'] {
    const symbols = symbolsPathFor(romPath);
    const refuse = (path: string, cause: string): undefined =>
      this.refuse(path, 'cannot-write', {
        message: `Cannot write this file: ${cause}.`,
        remedy: 'Choose another output.',
      });
    const input = clobbered([romPath, symbols], inputs);
    if (input) return refuse(input, 'the build reads it, so it would be lost');
    if (extensionOf(romPath) === '.sym') return refuse(romPath, 'the symbols go there');
    if (SOURCE_EXTENSIONS.includes(extensionOf(romPath))) return refuse(romPath, 'it is named like a source file');

    const outputs: Output[] = [{ path: romPath, data: rom }];
    if (!isDevice(romPath)) {
      const nameOf = (path: string): string => relative(dirname(romPath), path).replaceAll('\\', '/');
      outputs.push({
        path: symbols,
        data: writeSymbolFile(assembly, { nameOf, read: (path) => this.around.disk.read(path) }),
      });
    }
    try {
      writeTogether(outputs);
      return { rom: romPath, symbols };
    } catch (error) {
      if (error instanceof WriteError) return refuse(error.path, error.reason);
      throw error;
    }
  }
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

const namesFolder = (path: string): boolean => /[\\/]$/.test(path) || !!statOf(path)?.isDirectory();

/** Such as /dev/null, for a build that only checks. Nothing belongs beside it. */
const isDevice = (path: string): boolean =>
  path.startsWith('/dev/std') || (statOf(path)?.isFile() === false && !namesFolder(path));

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
