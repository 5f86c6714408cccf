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
import { faultyAssertions } from '../../testing/lint';
import { FileMap } from '../../host/file-map';
import type { Host } from '../../host/host';
import { buildDate } from '../../project/toolchains/wla-dx/assemble-program';
import { Disk } from '../../project/disk';
import { findPrograms, isWlaProgram } from '../../project/entries';
import { machineFor } from '../../project/machine-for';
import { ProgramLoader } from '../../project/loader';
import type { Hints, ProjectContext } from '../../project/project-context';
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

/** What the assembler recorded for the editor. */
interface Recording {
  recorder: Recorder;
  testRecorder?: TestRecorder;
  inactiveIncludes: string[];
}

interface Outcome {
  assembly: Assembly | undefined;
  diagnostics: Diagnostic[];
  inputs: string[];
  outputs: string[];
  isGameGear: boolean;
  isForeign: boolean;
}

const errorsOf = ({ diagnostics }: Pick<Outcome, 'diagnostics'>): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === 'error');

export class Analyser implements AnalysisService {
  private readonly texts: FileMap<{ text: string; bytes?: Uint8Array }>;
  private readonly recordings = new WeakMap<Assembly, Recording>();
  private readonly outcomes = new Map<string, Outcome>();
  private readonly indexed = new Map<string, WeakRef<Assembly>>();
  private readonly loader: ProgramLoader;

  constructor(private readonly host: Host) {
    this.texts = new FileMap([], host.files.keyOf);
    // The same for every assembly, since it seeds the random numbers and a rename must change no byte.
    const date = buildDate(host) ?? new Date(0);
    this.loader = new ProgramLoader(host, (request) => {
      const recorder = new Recorder();
      const testRecorder = isRoutineTestFile(request.entry) ? new TestRecorder() : undefined;
      const assembly = assemble({ ...request, recorder, testRecorder, date });
      this.recordings.set(assembly, { recorder, testRecorder, inactiveIncludes: readInactiveIncludes(recorder) });
      return assembly;
    });
  }

  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, { text });
  }

  async subjectOf(path: string, searchRoot: string | undefined, preferred: string[]): Promise<Subject> {
    if (isGameplayFile(path)) return { request: { program: path, searchRoot }, isFragment: true };
    const context = this.contextFor({ searchRoot });
    const entries = (await findPrograms(context, path))?.entries ?? [path];
    const program = preferred.find((entry) => context.disk.isAmong(entry, entries)) ?? entries[0] ?? path;
    const isWhole = isWlaProgram(program, context);
    return { request: { program: isWhole ? program : path, searchRoot }, isFragment: !isWhole };
  }

  async check(subject: Subject): Promise<Checked> {
    const start = performance.now();
    const outcome = isGameplayFile(subject.request.program) ? await this.runGameplay(subject) : await this.run(subject);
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

  async otherUses(subject: Subject, places: Place[], name: string): Promise<Use[]> {
    const finder = new UseFinder(this.host, await this.projectOf(subject));
    await finder.findInOthers(places, name, this.outcomes.get(keyOf(subject))?.inputs ?? []);
    return finder.found;
  }

  async planRename(subject: Subject, place: Place, oldName: string, newName: string): Promise<RenamePlan> {
    return planRename(this.host, await this.projectOf(subject), place, oldName, newName);
  }

  async diagnosticsWith(subject: Subject, path: string, text: string): Promise<Diagnostic[]> {
    return (await this.run(subject, new Map([[path, text]]))).diagnostics;
  }

  private async projectOf(subject: Subject): Promise<RenameProject> {
    const context = this.contextFor({ searchRoot: subject.request.searchRoot });
    const related = await RelatedPrograms.find(context, subject);
    const textOf = (path: string): string => this.texts.get(path)?.text ?? context.disk.tryReadText(path) ?? '';
    const library = this.host.environment.libraryFolder;
    const obstacleAt = ({ path, line, column }: Place): string | undefined => {
      const name = basename(path);
      if (library && this.host.files.isInside(path, library)) return `It is in ${name}, which comes with Mode 4.`;
      if (!this.texts.has(path) && isColumnUncertain(this.host.files.tryRead(path), line, column))
        return `It is in ${name}, which is not in UTF-8. Open that file in its own encoding, and try again.`;
      return undefined;
    };
    return { related, textOf, obstacleAt, analyse: (variant, trial) => this.analyse(variant, trial) };
  }

  private async analyse(
    { subject, gameplayFiles }: Variant,
    trial?: Map<string, string>,
  ): Promise<Analysis | undefined> {
    const { assembly, outputs } = await this.run(subject, trial);
    if (!assembly) return undefined;
    const { linked, units } = this.recordings.get(assembly)!.recorder;
    const isComplete = !!linked && ![...units].some(({ build }) => build.hasMissingSource);
    return {
      index: this.indexOf(assembly, gameplayFiles, trial),
      outputs,
      rom: assembly.rom,
      errors: errorsOf(assembly),
      isComplete,
    };
  }

  private indexOf(assembly: Assembly, gameplayFiles: string[], trial?: Map<string, string>): Indexed['index'] {
    const disk = new Disk(this.host, undefined, gameplayFiles.length > 0 ? this.unsavedFiles(trial) : []);
    const assertions = gameplayFiles.map((path) => assertionsOfGameplay(disk, path));
    return buildIndex(this.recordings.get(assembly)!.recorder, assertions);
  }

  /** Its game gives its names their meanings. The game's problems are reported with the game. */
  private async runGameplay({ request }: Subject): Promise<Outcome> {
    const [game] = await programsOfGameplay(this.contextFor(request), request.program);
    const outcome = game && (await this.run({ request: game, isFragment: false }));
    const inputs = [request.program, ...(outcome?.inputs ?? [])];
    return {
      assembly: outcome?.assembly,
      diagnostics: [],
      inputs,
      outputs: [],
      isGameGear: false,
      isForeign: !outcome?.assembly,
    };
  }

  private async run({ request, isFragment }: Subject, trial?: Map<string, string>): Promise<Outcome> {
    const build = await this.loader.analyse(request, this.unsavedFiles(trial), isFragment);
    const { assembly, program, outputs } = build;
    const { testRecorder, inactiveIncludes = [] } = (assembly && this.recordings.get(assembly)) ?? {};
    const marks = program && testRecorder?.marks();
    const diagnostics = build.diagnostics.concat(
      marks ? faultyAssertions(marks, { machine: machineFor(program!), info: new DebugInfo(program!.debug) }) : [],
    );
    const inputs = [...build.inputs, ...inactiveIncludes];
    const outcome = { assembly, diagnostics, inputs, outputs, isGameGear: build.cartridge === 'gg', isForeign: false };
    return isFragment ? asFragment(outcome, this.texts.get(request.program)?.text ?? '') : outcome;
  }

  private contextFor(hints: Hints): ProjectContext {
    return this.loader.context(hints, this.unsavedFiles());
  }

  private unsavedFiles(trial?: Map<string, string>): Map<string, Uint8Array> {
    const unsaved = new Map<string, Uint8Array>();
    for (const [path, open] of this.texts)
      unsaved.set(path, (open.bytes ??= encodeAs(this.host.files.tryRead(path), open.text)));
    for (const [path, text] of trial ?? []) unsaved.set(path, encodeTrial(this.host.files.tryRead(path), text));
    return unsaved;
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
