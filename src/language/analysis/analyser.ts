// Assembles programs as a build would, but from the editor's unsaved text, and writes nothing.
import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import { assemble } from '../../asm/assemble';
import type { Diagnostic } from '../../asm/diagnostic';
import { buildIndex } from '../../asm/index/build-index';
import { Recorder } from '../../asm/index/recorder';
import type { Assembly } from '../../asm/result';
import { isRoutineTestFile } from '../../asm/testing/marks';
import { TestLog } from '../../asm/testing/test-log';
import { readHeader } from '../../core/cartridge/header';
import { faultyAssertions } from '../../debugger/testing/lint';
import { Assembler, buildDate } from '../../project/assembler';
import { bootWarning } from '../../project/boot-warning';
import { findPrograms, isWlaProgram } from '../../project/entries';
import { Disk } from '../../project/files/disk';
import { FileMap } from '../../project/files/identity';
import { decodeText } from '../../project/files/text';
import { Job } from '../../project/job';
import { machineFor } from '../../project/machine-for';
import { cartridgeOf } from '../../project/rom-path';
import { Surroundings } from '../../project/search/surroundings';
import { DebugInfo } from '../../symbols/debug-info';
import { looksLikeWla } from '../dialect';
import { type AnalysisService, type Checked, type Indexed, keyOf, type Subject } from './service';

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
  private readonly texts = new FileMap<{ text: string; bytes?: Buffer }>();
  private readonly recorders = new WeakMap<Assembly, Recorder>();
  private readonly testLogs = new WeakMap<Assembly, TestLog>();
  private readonly outcomes = new Map<string, Outcome>();
  private readonly indexed = new Map<string, WeakRef<Assembly>>();
  /** The same for every assembly, since random numbers start from it and a rename must change no byte. */
  private readonly date = buildDate() ?? new Date(0);
  private disk = new Disk();
  /** For comparing open files with what is stored. */
  private stored = new Disk();
  private readonly assembler = new EditingAssembler((request) => {
    const recorder = new Recorder();
    const testLog = isRoutineTestFile(request.entry) ? new TestLog() : undefined;
    const assembly = assemble({ ...request, recorder, testLog, date: this.date });
    if (testLog) this.testLogs.set(assembly, testLog);
    this.recorders.set(assembly, recorder);
    return assembly;
  });

  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, { text });
  }

  subjectOf(path: string, searchRoot: string | undefined, preferred: string[]): Subject {
    const around = this.surroundings({ searchRoot });
    const entries = findPrograms(around, this.assembler, path)?.entries ?? [path];
    const program = preferred.find((entry) => around.disk.isAmong(entry, entries)) ?? entries[0] ?? path;
    const isWhole = isWlaProgram(program, around);
    return { request: { program: isWhole ? program : path, searchRoot }, isFragment: !isWhole };
  }

  check(subject: Subject): Checked {
    const start = performance.now();
    const outcome = this.run(subject);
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
    if (!assembly || this.indexed.get(key)?.deref() === assembly) return 'same';
    this.indexed.set(key, new WeakRef(assembly));
    return { index: buildIndex(this.recorders.get(assembly)!), isGameGear };
  }

  forget(subject: Subject): void {
    this.outcomes.delete(keyOf(subject));
    this.indexed.delete(keyOf(subject));
  }

  harmOf(subject: Subject, texts: Map<string, string>): string | undefined {
    const [before, after] = [this.run(subject).assembly, this.run(subject, texts).assembly];
    if (!before || !after) return undefined;
    const [errorsBefore, errorsAfter] = [errorsOf(before), errorsOf(after)];
    if (errorsAfter.length > errorsBefore.length) {
      const isNew = ({ span }: Diagnostic): boolean =>
        !errorsBefore.some((old) => old.span.file === span.file && old.span.line === span.line);
      const { span, message } = errorsAfter.find(isNew) ?? errorsAfter[0];
      return `It would cause an error at ${basename(span.file)}:${span.line}: ${message}`;
    }
    const isSame = errorsBefore.length > 0 || Buffer.compare(before.rom, after.rom) === 0;
    return isSame ? undefined : 'It would change the bytes of the ROM.';
  }

  private run({ request, isFragment }: Subject, trial?: Map<string, string>): Outcome {
    const around = this.surroundings(request, trial);
    const { program } = request;
    const job = new Job(request, around, this.assembler);
    const built = isFragment ? undefined : job.makeProgram();
    if (built && readHeader(built.rom)) job.diagnostics.push(...bootWarning(built, true));
    const marks = job.assembly && this.testLogs.get(job.assembly)?.marks();
    if (built && marks)
      job.diagnostics.push(
        ...faultyAssertions(marks, { machine: machineFor(built), info: new DebugInfo(built.debug) }),
      );
    let { assembly, diagnostics, inputs } = job;
    // A file that has never been saved is nothing that a build could find.
    const isUnsaved = diagnostics.some(({ span }) => around.disk.isSame(span.file, program)) && this.texts.has(program);
    if (isFragment || (!assembly && isUnsaved)) {
      assembly = this.assembler.assemble(around, program, request, this.date);
      ({ diagnostics, files: inputs } = assembly);
    }
    const setup = around.setupOf(program);
    const isGameGear = !!assembly && cartridgeOf(setup, assembly.rom, setup.project?.console?.model) === 'gg';
    const outcome = { assembly, diagnostics, inputs, isGameGear, isForeign: false };
    return isFragment ? asFragment(outcome, this.texts.get(program)?.text ?? '') : outcome;
  }

  private surroundings(hints: Surroundings['hints'], trial?: Map<string, string>): Surroundings {
    this.stored = new Disk(this.stored);
    const unsaved = new Map<string, Buffer>();
    for (const [path, open] of this.texts) unsaved.set(path, (open.bytes ??= this.encode(path, open.text)));
    for (const [path, text] of trial ?? []) unsaved.set(path, this.encode(path, text));
    this.disk = new Disk(this.disk, unsaved);
    return new Surroundings(this.disk, hints);
  }

  /** Strings are assembled byte for byte, so the text must take the room that it does in the file's own encoding. */
  private encode(path: string, text: string): Buffer {
    const stored = this.stored.read(path);
    if (typeof stored === 'string' || isUtf8(stored) || stored.subarray(0, 4).includes(0)) return Buffer.from(text);
    const asShown = (whole: string): string => whole.replace(/\r\n?/g, '\n').replace(/[^\0-\x7f]/g, '?');
    return asShown(decodeText(stored)) === asShown(text) ? stored : Buffer.from(asShown(text), 'latin1');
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
