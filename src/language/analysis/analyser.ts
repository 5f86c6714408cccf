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
import { deepEqual } from '../../base/equal';
import { faultyAssertions } from '../../testing/lint';
import { UserError } from '../../base/errors';
import { FileMap } from '../../host/file-map';
import type { Host } from '../../host/host';
import { buildDate } from '../../project/toolchains/wla-dx/assemble-program';
import { Disk } from '../../project/disk';
import { findPrograms, isWlaProgram } from '../../project/search/entries';
import { machineFor } from '../../project/machine-for';
import { ProgramLoader, type EditorBuild } from '../../project/loader';
import type { ProgramRequest } from '../../project/program';
import type { SearchHints, ProjectContext } from '../../project/project-context';
import { isPlayScript, playsProgram } from '../../project/testing/test-files';
import { DebugInfo } from '../../symbols/debug-info';
import { looksLikeWla } from '../../project/detect/dialect';
import { encodeAs, encodeForComparison, isColumnUncertain } from './encodings';
import { assertionsOfGameplay, programsOfGameplay } from './gameplay';
import { RelatedPrograms, type Variant } from './related-programs';
import { planRename } from './rename-plan';
import { ScriptChecks } from './script-checks';
import { keyOf } from './service';
import type { CheckedProgram, IndexedProgram, Place, AnalysisTarget, ScriptNames, TargetChoices, Use } from './service';
import { type Analysis, UseFinder, type Project } from './uses';

/** Errors that no other file could fix. */
const FRAGMENT_ERROR_CODES = ['syntax', 'bad-operand', 'unknown-directive', 'unterminated', 'unopened'];
/** Source for another assembler has one of these on many of its lines. */
const OTHER_DIALECT_ERROR_CODES = ['syntax', 'bad-operand', 'unknown-directive', 'unknown-instruction'];

/** What the assembler recorded for the editor. */
interface Recording {
  recorder: Recorder;
  testRecorder?: TestRecorder;
  inactiveIncludes: string[];
}

interface CheckOutcome extends Omit<EditorBuild, 'program'> {
  /** It is source for another assembler. */
  isForeign?: boolean;
}

export class Analyser {
  private readonly texts: FileMap<{ text: string; bytes?: Uint8Array }>;
  private readonly recordings = new WeakMap<Assembly, Recording>();
  private readonly outcomes = new Map<string, CheckOutcome>();
  private readonly indexed = new Map<string, { assembly: WeakRef<Assembly>; converted: string[][] }>();
  private readonly scripts = new ScriptChecks();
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

  /** With undefined, the file on disk is used again. */
  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, { text });
  }

  setTargets({ byProject, usual }: TargetChoices): void {
    this.loader.chosenTarget = (project) => byProject[this.host.files.keyOf(project)] ?? usual;
  }

  /** Of several programs that include the file, the first in `preferred` wins. */
  async targetOf(path: string, searchRoot: string | undefined, preferred: string[]): Promise<AnalysisTarget> {
    if (playsProgram(path)) return { request: { program: path, searchRoot }, isFragment: true };
    const context = this.contextFor({ searchRoot });
    const entries = (await findPrograms(context, path))?.entries ?? [path];
    const program = preferred.find((entry) => context.disk.isAmong(entry, entries)) ?? entries[0] ?? path;
    const isWhole = isWlaProgram(program, context);
    return { request: { program: isWhole ? program : path, searchRoot }, isFragment: !isWhole };
  }

  async check(target: AnalysisTarget): Promise<CheckedProgram> {
    const start = performance.now();
    const outcome = playsProgram(target.request.program) ? await this.runGameplay(target) : await this.run(target);
    this.outcomes.set(keyOf(target), outcome);
    const { assembly, diagnostics, inputs } = outcome;
    return {
      diagnostics,
      inputs: assembly || isPlayScript(target.request.program) ? inputs : undefined,
      milliseconds: performance.now() - start,
    };
  }

  /** The index of the last check: `same` if that changed nothing, and `foreign` if it is for another assembler. */
  index(target: AnalysisTarget): IndexedProgram | 'same' | 'foreign' {
    const key = keyOf(target);
    const { assembly, cartridge, isForeign, outputs = [], assetSources } = this.outcomes.get(key) ?? {};
    if (isForeign) {
      this.indexed.delete(key);
      return 'foreign';
    }
    const gameplay = [target.request.program].filter(playsProgram);
    const last = this.indexed.get(key);
    const converted = [outputs, [...(assetSources?.values() ?? [])]];
    const isSame = last?.assembly.deref() === assembly && deepEqual(last?.converted, converted);
    if (!assembly || (gameplay.length === 0 && isSame)) return 'same';
    this.indexed.set(key, { assembly: new WeakRef(assembly), converted });
    return { index: this.indexOf(assembly, gameplay), isGameGear: cartridge === 'gg', outputs, assetSources };
  }

  forget(target: AnalysisTarget): void {
    this.outcomes.delete(keyOf(target));
    this.indexed.delete(keyOf(target));
    this.scripts.forget(target.request.program);
  }

  namesInScript(target: AnalysisTarget, expression: string, onlyCode: boolean): ScriptNames {
    return this.scripts.namesFor(target.request.program, expression, onlyCode);
  }

  /** The uses, in tests and other programs, of the symbols that have this name at these places. */
  async otherUses(target: AnalysisTarget, places: Place[], name: string): Promise<Use[]> {
    const finder = new UseFinder(await this.projectOf(target));
    await finder.findInOthers(places, name, this.outcomes.get(keyOf(target))?.inputs ?? []);
    return finder.found;
  }

  /** Where to write the new name. Throws a `UserError` if the rename is not safe. */
  async planRename(target: AnalysisTarget, place: Place, oldName: string, newName: string): Promise<Place[]> {
    return planRename(await this.projectOf(target), place, oldName, newName);
  }

  /** The problems that there would be if a file had this text. */
  async diagnosticsWith(target: AnalysisTarget, path: string, text: string): Promise<Diagnostic[]> {
    return (await this.run(target, new Map([[path, text]]))).diagnostics;
  }

  private async projectOf(target: AnalysisTarget): Promise<Project> {
    const context = this.contextFor({ searchRoot: target.request.searchRoot });
    const related = await RelatedPrograms.find(context, target);
    const textOf = (path: string): string => this.texts.get(path)?.text ?? context.disk.tryReadText(path) ?? '';
    const library = this.host.environment.libraryFolder;
    const checkEditable = ({ path, line, column }: Place): void => {
      const name = basename(path);
      if (library && this.host.files.isInside(path, library))
        throw new UserError(`It is in ${name}, which comes with Mode 4.`);
      if (!this.texts.has(path) && isColumnUncertain(this.host.files.tryRead(path), line, column))
        throw new UserError(
          `It is in ${name}, which is not in UTF-8. Open that file in its own encoding, and try again.`,
        );
    };
    const { keyOf } = this.host.files;
    return { related, keyOf, textOf, checkEditable, analyse: (variant, trial) => this.analyse(variant, trial) };
  }

  private async analyse(
    { target, gameplayFiles }: Variant,
    trial?: Map<string, string>,
  ): Promise<Analysis | undefined> {
    const { assembly, outputs } = await this.run(target, trial);
    if (!assembly) return undefined;
    const { linked, units } = this.recordings.get(assembly)!.recorder;
    const isComplete = !!linked && ![...units].some(({ build }) => build.hasMissingSource);
    return {
      index: this.indexOf(assembly, gameplayFiles, trial),
      outputs,
      rom: assembly.rom,
      errors: assembly.diagnostics.filter(({ severity }) => severity === 'error'),
      isComplete,
    };
  }

  private indexOf(assembly: Assembly, gameplayFiles: string[], trial?: Map<string, string>): IndexedProgram['index'] {
    const disk = new Disk(this.host, undefined, gameplayFiles.length > 0 ? this.unsavedFiles(trial) : []);
    const assertions = gameplayFiles.map((path) => assertionsOfGameplay(disk, path));
    return buildIndex(this.recordings.get(assembly)!.recorder, assertions);
  }

  /** A gameplay test uses the symbols of its game. The game's problems are reported with the game. */
  private async runGameplay({ request }: AnalysisTarget): Promise<CheckOutcome> {
    const [game] = await programsOfGameplay(this.contextFor(request), request.program);
    const outcome = game && (await this.run({ request: game, isFragment: false }));
    const build = (each: ProgramRequest): Promise<EditorBuild> => this.loader.analyse(each, this.unsavedFiles(), false);
    const checked = isPlayScript(request.program)
      ? await this.scripts.check(this.contextFor(request), request, build)
      : undefined;
    const inputs = [request.program, ...(outcome?.inputs ?? []), ...(checked?.inputs ?? [])];
    return {
      assembly: outcome?.assembly,
      diagnostics: checked?.diagnostics ?? [],
      inputs,
      outputs: [],
      isForeign: !outcome?.assembly,
    };
  }

  private async run({ request, isFragment }: AnalysisTarget, trial?: Map<string, string>): Promise<CheckOutcome> {
    const build = await this.loader.analyse(request, this.unsavedFiles(trial), isFragment);
    const { assembly, program, outputs, assetSources, cartridge } = build;
    const { testRecorder, inactiveIncludes = [] } = (assembly && this.recordings.get(assembly)) ?? {};
    const marks = program && testRecorder?.marks();
    const diagnostics = build.diagnostics.concat(
      marks ? faultyAssertions(marks, { machine: machineFor(program!), info: new DebugInfo(program!.debug) }) : [],
    );
    const inputs = [...build.inputs, ...inactiveIncludes];
    const outcome = { assembly, diagnostics, inputs, outputs, assetSources, cartridge };
    return isFragment ? asFragment(outcome, this.texts.get(request.program)?.text ?? '') : outcome;
  }

  private contextFor(hints: SearchHints): ProjectContext {
    return this.loader.context(hints, this.unsavedFiles());
  }

  private unsavedFiles(trial?: Map<string, string>): Map<string, Uint8Array> {
    const unsaved = new Map<string, Uint8Array>();
    for (const [path, open] of this.texts)
      unsaved.set(path, (open.bytes ??= encodeAs(this.host.files.tryRead(path), open.text)));
    for (const [path, text] of trial ?? []) unsaved.set(path, encodeForComparison(this.host.files.tryRead(path), text));
    return unsaved;
  }
}

function asFragment(outcome: CheckOutcome, text: string): CheckOutcome {
  const { diagnostics } = outcome;
  if (looksLikeWla(text)) {
    const isRoot = /^[ \t]*\.include\b/im.test(text) && /^[ \t]*\.(orga?|sdsctag|smsheader)\b/im.test(text);
    const counts = ({ code }: Diagnostic): boolean =>
      FRAGMENT_ERROR_CODES.includes(code) || (isRoot && code === 'missing-file');
    return { ...outcome, diagnostics: diagnostics.filter(counts) };
  }
  const errorCount = diagnostics.filter(({ code }) => OTHER_DIALECT_ERROR_CODES.includes(code)).length;
  const isForeign =
    errorCount > 1 + text.split('\n').length / 20 || diagnostics.some(({ code }) => /dialect|too-many/.test(code));
  return { ...outcome, diagnostics: [], isForeign };
}
