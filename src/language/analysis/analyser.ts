// Assembles programs as a build would, but from the editor's unsaved text, and writes nothing.
import { basename } from 'node:path';
import { assemble } from '../../asm/assemble';
import { buildIndex } from '../../asm/index/build-index';
import { readInactiveIncludes } from '../../asm/index/unassembled';
import { Recorder } from '../../asm/index/recorder';
import type { Assembly } from '../../asm/result';
import { isRoutineTestFile } from '../../asm/testing/marks';
import { TestRecorder } from '../../asm/testing/test-recorder';
import type { Diagnostic } from '../../base/diagnostic';
import { readHeader } from '../../core/cartridge/header';
import { faultyAssertions } from '../../testing/lint';
import { FileMap } from '../../host/file-map';
import type { Host } from '../../host/host';
import { Assembler, buildDate } from '../../project/toolchains/wla-dx/assembler';
import { bootWarning } from '../../project/boot-warning';
import type { Disk } from '../../project/disk';
import { findPrograms, isWlaProgram } from '../../project/entries';
import { Job } from '../../project/job';
import { machineFor } from '../../project/machine-for';
import { cartridgeOf } from '../../project/rom-path';
import { ProjectContext } from '../../project/project-context';
import { isGameplayFile } from '../../project/testing/test-files';
import { DebugInfo } from '../../symbols/debug-info';
import { looksLikeWla } from '../../project/detect/dialect';
import { encodeAs, encodeTrial, isColumnUncertain } from './encodings';
import { assertionsOfGameplay, programsOfGameplay } from './gameplay';
import { RelatedPrograms, type Variant } from './related-programs';
import { planRename, type RenameProject } from './rename-plan';
import { keyOf } from './service';
import type { AnalysisService, Checked, Indexed, Place, RenamePlan, Subject, Use } from './service';
import { type Analysis, UseFinder } from './uses';

/** Mistakes that no other file could put right. */
const FAULTS_OF_A_FRAGMENT = ['syntax', 'bad-operand', 'unknown-directive', 'unterminated', 'unopened'];
/** Source for another assembler has one of these on many of its lines. */
const FOREIGN_FAULTS = ['syntax', 'bad-operand', 'unknown-directive', 'unknown-instruction'];

interface Outcome {
  assembly: Assembly | undefined;
  diagnostics: Diagnostic[];
  inputs: string[];
  isGameGear: boolean;
  isForeign: boolean;
}

const errorsOf = ({ diagnostics }: Pick<Outcome, 'diagnostics'>): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === 'error');

/** Whether discarding would mend a program takes a second assembly to learn, so it is asked once and not per key. */
class EditingAssembler extends Assembler {
  private readonly advice = new Map<string, boolean>();

  override needsDiscarding(...args: Parameters<Assembler['needsDiscarding']>): boolean {
    const [, entry] = args;
    if (this.advice.get(entry) !== false) this.advice.set(entry, super.needsDiscarding(...args));
    return this.advice.get(entry)!;
  }
}

export class Analyser implements AnalysisService {
  private readonly texts: FileMap<{ text: string; bytes?: Uint8Array }>;
  private readonly recorders = new WeakMap<Assembly, Recorder>();
  private readonly inactiveIncludes = new WeakMap<Assembly, string[]>();
  private readonly testLogs = new WeakMap<Assembly, TestRecorder>();
  private readonly outcomes = new Map<string, Outcome>();
  private readonly indexed = new Map<string, WeakRef<Assembly>>();
  /** The same for every assembly, since random numbers start from it and a rename must change no byte. */
  private readonly date: Date;
  /** That of the last assembly. */
  private disk!: Disk;
  private readonly assembler = new EditingAssembler((request) => {
    const recorder = new Recorder();
    const testRecorder = isRoutineTestFile(request.entry) ? new TestRecorder() : undefined;
    const assembly = assemble({ ...request, recorder, testRecorder, date: this.date });
    if (testRecorder) this.testLogs.set(assembly, testRecorder);
    this.recorders.set(assembly, recorder);
    this.inactiveIncludes.set(assembly, readInactiveIncludes(recorder));
    return assembly;
  });

  constructor(private readonly host: Host) {
    this.texts = new FileMap([], host.files.keyOf);
    this.date = buildDate(host) ?? new Date(0);
  }

  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, { text });
  }

  subjectOf(path: string, searchRoot: string | undefined, preferred: string[]): Subject {
    if (isGameplayFile(path)) return { request: { program: path, searchRoot }, isFragment: true };
    const context = this.contextFor({ searchRoot });
    const entries = findPrograms(context, this.assembler, path)?.entries ?? [path];
    const program = preferred.find((entry) => context.disk.isAmong(entry, entries)) ?? entries[0] ?? path;
    const isWhole = isWlaProgram(program, context);
    return { request: { program: isWhole ? program : path, searchRoot }, isFragment: !isWhole };
  }

  check(subject: Subject): Checked {
    const start = performance.now();
    const outcome = isGameplayFile(subject.request.program) ? this.runGameplay(subject) : this.run(subject);
    this.outcomes.set(keyOf(subject), outcome);
    const { assembly, diagnostics, inputs } = outcome;
    return { diagnostics, inputs: assembly && inputs, milliseconds: performance.now() - start };
  }

  index(subject: Subject): Indexed | 'same' | 'foreign' {
    const key = keyOf(subject);
    const { assembly, isGameGear = false, isForeign } = this.outcomes.get(key) ?? {};
    if (isForeign) {
      this.indexed.delete(key);
      return 'foreign';
    }
    const gameplay = [subject.request.program].filter(isGameplayFile);
    if (!assembly || (gameplay.length === 0 && this.indexed.get(key)?.deref() === assembly)) return 'same';
    this.indexed.set(key, new WeakRef(assembly));
    return { index: this.indexOf(assembly, gameplay), isGameGear };
  }

  forget(subject: Subject): void {
    this.outcomes.delete(keyOf(subject));
    this.indexed.delete(keyOf(subject));
  }

  otherUses(subject: Subject, places: Place[], name: string): Use[] {
    const finder = new UseFinder(this.host, this.projectOf(subject));
    finder.findInOthers(places, name, this.outcomes.get(keyOf(subject))?.inputs ?? []);
    return finder.found;
  }

  planRename(subject: Subject, place: Place, oldName: string, newName: string): RenamePlan {
    return planRename(this.host, this.projectOf(subject), place, oldName, newName);
  }

  diagnosticsWith(subject: Subject, path: string, text: string): Diagnostic[] {
    return this.run(subject, new Map([[path, text]])).diagnostics;
  }

  private projectOf(subject: Subject): RenameProject {
    const context = this.contextFor({ searchRoot: subject.request.searchRoot });
    const related = new RelatedPrograms(context, this.assembler, subject);
    const textOf = (path: string): string => this.texts.get(path)?.text ?? context.disk.tryReadText(path) ?? '';
    const library = this.host.environment.libraryFolder;
    const obstacleAt = ({ path, line, column }: Place): string | undefined => {
      const name = basename(path);
      if (library && this.host.files.isInside(path, library)) return `It is in ${name}, which comes with Mode 4.`;
      if (this.assembler.art.of(context.disk, context.projectOf(related.home.subject.request.program)).makes(path))
        return `It is in ${name}, which the build makes.`;
      if (!this.texts.has(path) && isColumnUncertain(this.host.files.tryRead(path), line, column))
        return `It is in ${name}, which is not in UTF-8. Open that file in its own encoding, and try again.`;
      return undefined;
    };
    return { related, textOf, obstacleAt, analyse: (variant, trial) => this.analyse(variant, trial) };
  }

  private analyse({ subject, gameplayFiles }: Variant, trial?: Map<string, string>): Analysis | undefined {
    const { assembly } = this.run(subject, trial);
    if (!assembly) return undefined;
    const { linked, units } = this.recorders.get(assembly)!;
    const isComplete = !!linked && ![...units].some(({ build }) => build.hasMissingSource);
    return { index: this.indexOf(assembly, gameplayFiles), rom: assembly.rom, errors: errorsOf(assembly), isComplete };
  }

  private indexOf(assembly: Assembly, gameplayFiles: string[]): Indexed['index'] {
    const assertions = gameplayFiles.map((path) => assertionsOfGameplay(this.disk, path));
    return buildIndex(this.recorders.get(assembly)!, assertions);
  }

  /** Its game gives its names their meanings. The game's problems are reported with the game. */
  private runGameplay({ request }: Subject): Outcome {
    const [game] = programsOfGameplay(this.contextFor(request), this.assembler, request.program);
    const outcome = game && this.run({ request: game, isFragment: false });
    const inputs = [request.program, ...(outcome?.inputs ?? [])];
    return { assembly: outcome?.assembly, diagnostics: [], inputs, isGameGear: false, isForeign: !outcome?.assembly };
  }

  private run({ request, isFragment }: Subject, trial?: Map<string, string>): Outcome {
    const context = this.contextFor(request, trial);
    const { program } = request;
    const job = new Job(request, context, this.assembler);
    const built = isFragment ? undefined : job.makeProgram();
    if (built && readHeader(built.rom)) job.diagnostics.push(...bootWarning(built, true));
    const marks = job.assembly && this.testLogs.get(job.assembly)?.marks();
    if (built && marks)
      job.diagnostics.push(
        ...faultyAssertions(marks, { machine: machineFor(built), info: new DebugInfo(built.debug) }),
      );
    let { assembly, diagnostics, inputs } = job;
    // A file that has never been saved is nothing that a build could find.
    const isUnsaved =
      diagnostics.some(({ span }) => context.disk.isSame(span.file, program)) && this.texts.has(program);
    if (isFragment || (!assembly && isUnsaved)) {
      assembly = this.assembler.assemble(context, program, request, this.date);
      ({ diagnostics, files: inputs } = assembly);
    }
    if (assembly) inputs = [...inputs, ...this.inactiveIncludes.get(assembly)!];
    const setup = context.setupOf(program);
    const isGameGear = !!assembly && cartridgeOf(setup, assembly.rom, setup.project?.console?.model) === 'gg';
    const outcome = { assembly, diagnostics, inputs, isGameGear, isForeign: false };
    return isFragment ? asFragment(outcome, this.texts.get(program)?.text ?? '') : outcome;
  }

  private contextFor(hints: ProjectContext['hints'], trial?: Map<string, string>): ProjectContext {
    const unsaved = new Map<string, Uint8Array>();
    for (const [path, open] of this.texts)
      unsaved.set(path, (open.bytes ??= encodeAs(this.host.files.tryRead(path), open.text)));
    for (const [path, text] of trial ?? []) unsaved.set(path, encodeTrial(this.host.files.tryRead(path), text));
    const context = new ProjectContext(this.host, hints, this.disk, unsaved);
    this.disk = context.disk;
    return context;
  }
}

function asFragment(outcome: Outcome, text: string): Outcome {
  const { diagnostics } = outcome;
  if (looksLikeWla(text)) {
    const isRoot = /^[ \t]*\.include\b/im.test(text) && /^[ \t]*\.(orga?|sdsctag|smsheader)\b/im.test(text);
    const counts = ({ code }: Diagnostic): boolean =>
      FAULTS_OF_A_FRAGMENT.includes(code) || (isRoot && code === 'missing-file');
    return { ...outcome, diagnostics: diagnostics.filter(counts) };
  }
  const faults = diagnostics.filter(({ code }) => FOREIGN_FAULTS.includes(code)).length;
  const isForeign =
    faults > 1 + text.split('\n').length / 20 || diagnostics.some(({ code }) => /dialect|too-many/.test(code));
  return { ...outcome, diagnostics: [], isForeign };
}
