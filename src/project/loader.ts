import type { ErrorText } from '../base/diagnostic';
import { basename } from '../base/paths';
import { readHeader } from '../core/cartridge/header';
import type { Host } from '../host/host';
import { Assembler, inferredOptions } from './toolchains/wla-dx/assembler';
import { bootWarning } from './boot-warning';
import { consoleWarnings } from './console-warnings';
import type { Disk } from './disk';
import { Job } from './job';
import type { LoadResult, Program, ProgramRequest } from './program';
import { ProjectContext } from './project-context';
import { TestAssembler } from './testing/test-assembler';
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

const NOT_SOURCE: ErrorText = {
  message: 'This is a ROM, so there is nothing to build.',
  remedy: 'Give an assembly file, a link file or a project folder; a ROM can be run as it is.',
};

const onlyRom = (rom: string): ErrorText => ({
  message: `The program here is the ROM ${basename(rom)}, and no WLA-DX source for it was found, so there is nothing to build.`,
  remedy: 'Name the root file of the source. A program in C or for another assembler is built by its own tools.',
});

/** Finds, assembles and writes programs. It keeps caches, so a second load is fast, and never throws on a user's fault. */
export class ProgramLoader {
  private disk?: Disk;
  private readonly assembler = new Assembler();
  private readonly testAssembler = new TestAssembler();

  constructor(readonly host: Host) {}

  /** Gets a program ready to run. */
  async load(request: ProgramRequest): Promise<LoadResult> {
    const job = this.start(request);
    const program = job.makeProgram();
    if (program) {
      if (request.forTests) program.marks = this.testAssembler.marksOf(job.assembly);
      job.addBios(program);
      if (!request.forTests)
        job.diagnostics.push(...consoleWarnings(program, job.assembly), ...bootWarning(program, !!job.assembly));
    }
    return job.result(program);
  }

  /** Says all that a build would, and writes nothing. A ROM is checked too. */
  async check(request: ProgramRequest): Promise<CheckResult> {
    const job = this.start(request);
    return report(job, job.makeProgram());
  }

  /** Writes the ROM and its symbols, or nothing at all. `output` may be a folder. */
  async build(request: ProgramRequest, output?: string): Promise<BuildResult> {
    const job = this.start(request);
    const program = job.makeProgram(output);
    if (program && !job.assembly) {
      const { entry } = program;
      if (job.context.disk.isSame(entry, request.program)) job.refuse(entry, 'not-source', NOT_SOURCE);
      else job.refuse(request.program, 'not-source', onlyRom(entry));
    }
    const written = program && job.assembly && job.write(program, job.assembly, output !== undefined);
    if (!written) return report(job, undefined);
    return { ...report(job, program), written, inferred: inferredOptions(job.context.setupOf(program.entry), request) };
  }

  private start(request: ProgramRequest): Job {
    const context = new ProjectContext(this.host, request, this.disk);
    this.disk = context.disk;
    return new Job(request, context, request.forTests ? this.testAssembler : this.assembler);
  }
}

function report(job: Job, program: Program | undefined): CheckResult {
  const { assembly, target, inputs } = job;
  if (program) job.diagnostics.push(...consoleWarnings(program, assembly));
  // A BIOS, a patch or a routine under test has no header on purpose; one that is there is meant to be right.
  if (program && readHeader(program.rom)) job.diagnostics.push(...bootWarning(program, !!assembly));
  const usage = program && assembly && usageReport(assembly.usage);
  return { ...job.result(program), entry: target?.entry, inputs, usage };
}
