import type { Picture } from '../assets/pictures/picture';
import { screenOf } from '../assets/pictures/screen';
import { fileWarning, type Diagnostic } from '../base/diagnostic';
import { attempt } from '../base/errors';
import type { Machine } from '../core/machine';
import { mergeCoverage } from '../debugger/analysis/coverage-data';
import type { Failure } from '../debugger/failure';
import type { PictureCommand } from '../debugger/script/commands';
import type { ScriptTest, TestCase, TestHead } from './test-case';
import type { Host } from '../host/host';
import { backupWarning } from '../host/output/backups';
import type { ProgramRequest } from '../project/program';
import { pngOf } from '../project/captures/screenshot';
import { checkScreenshot, clearPictures, reportPictures, type Screenshot } from '../project/testing/expected-screen';
import type { FileResult, TestResult } from './results';
import { loadSuite, type Load, type Suite } from './suite';
import { TestRunners, type TestRunner } from './test-runner';

export interface RunOptions {
  /** Default: all of the file's tests. */
  selects?(name: string): boolean;
  coverage?: boolean;
  /** Runs the hardware checks too. A test fails on what they find. */
  check?: boolean;
  /** A screen that is not as expected becomes the expected one. */
  updateScreenshots?: boolean;
  isCancelled?(): boolean;
  /** Called with the file's diagnostics, before its tests and after them. */
  onDiagnostics?(diagnostics: Diagnostic[]): void;
  /** Called with all of the file's tests, once it is built. */
  onTests?(tests: TestHead[]): void;
  onResult?(result: TestResult): void;
}

/** Builds and runs the tests of one file, which is `request.program`. */
export async function runTestFile(
  host: Host,
  request: ProgramRequest,
  load: Load,
  options: RunOptions = {},
): Promise<FileResult> {
  return new FileRun(host, request.program, await loadSuite(host, request, load), options).run();
}

/** A screen that a test has compared with its picture. */
interface Comparison {
  screenshot: Screenshot;
  screen: Picture;
  mismatch?: Failure;
}

class FileRun {
  private readonly outcome: FileResult;
  /** The console of the last test, and its runner. */
  private last?: { machine: Machine; runner: TestRunner };
  /** The pictures that a test of this run has matched or replaced, so that another console cannot replace them. */
  private readonly matchedPictures = new Map<string, Picture>();

  constructor(
    private readonly host: Host,
    file: string,
    private readonly suite: Suite,
    private readonly options: RunOptions,
  ) {
    this.outcome = { file, diagnostics: [], results: [], inputs: suite.inputs };
  }

  run(): FileResult {
    const { suite, options, outcome } = this;
    const { program, info, tests } = suite;
    this.report(suite.diagnostics);
    if (!program || !info) return outcome;
    outcome.tests = tests.map(({ name, span }) => ({ name, span }));
    options.onTests?.(outcome.tests);
    const check = options.check ? { textOf: this.host.files.tryReadText } : undefined;
    const runners = new TestRunners({ program, info }, tests, { coverage: options.coverage, check });
    if (tests.length === 0) {
      const remedy = "Begin the label of each with 'test_'.";
      this.report([fileWarning(outcome.file, 'no-tests', { message: 'This file has no tests.', remedy })]);
    }
    for (const test of tests.filter(({ name }) => options.selects?.(name) ?? true)) {
      const result = this.runTest(test, runners.of(test));
      if (!result) return outcome;
      outcome.results.push(result);
      options.onResult?.(result);
    }
    const failures = outcome.results.flatMap((result) => result.failures);
    if (this.last) this.report(this.last.runner.review(this.last.machine, outcome.results.length, failures));
    if (options.coverage) outcome.coverage = mergeCoverage(runners.coverage.map((each) => each.files()));
    return outcome;
  }

  private runTest(test: TestCase, runner: TestRunner): TestResult | undefined {
    const began = this.host.clock.now();
    const screenshot = test.kind === 'gameplay' ? test.screenshot : undefined;
    if (screenshot) screenshot.expected = this.matchedPictures.get(screenshot.path) ?? screenshot.expected;
    const compared = new Map<string, Comparison>();
    const outcome = runner.run(test, {
      isCancelled: this.options.isCancelled,
      picture:
        test.kind === 'script' ? (command, machine) => this.takePicture(test, command, machine, compared) : undefined,
    });
    if (!outcome) return undefined;
    const { machine, ...found } = outcome;
    this.last = { machine, runner };
    const result: TestResult = {
      name: test.name,
      span: test.span,
      ...found,
      milliseconds: this.host.clock.now() - began,
    };
    if (screenshot && machine.frame >= test.frames) {
      const mismatch = result.failures.find(({ kind }) => kind === 'screenshot');
      compared.set(screenshot.path, { screenshot, screen: screenOf(machine), mismatch });
    }
    const passedOver = [...compared.values()].flatMap(({ mismatch }) =>
      mismatch && !result.failures.includes(mismatch) ? mismatch : [],
    );
    result.failures.push(...passedOver);
    for (const comparison of compared.values()) this.reportOrUpdatePicture(comparison, result);
    return result;
  }

  /** While pictures are being updated, a script goes on past one that differs, so that one run updates them all. */
  private takePicture(
    test: ScriptTest,
    command: PictureCommand,
    machine: Machine,
    compared: Map<string, Comparison>,
  ): Failure | undefined {
    const { pictures } = test;
    const path = pictures.pathOf(command, machine.config);
    if (command.kind === 'screenshot') {
      this.matchedPictures.delete(path);
      compared.delete(path);
      return pictures.perform(command, machine, (message) => this.report([fileWarning(path, 'backup', { message })]));
    }
    const screen = screenOf(machine);
    const earlier = compared.get(path);
    if (earlier)
      return checkScreenshot({ ...earlier.screenshot, span: command.span, expected: earlier.screen }, screen);
    const screenshot = pictures.expected(command, machine.config);
    screenshot.expected = this.matchedPictures.get(path) ?? screenshot.expected;
    const mismatch = checkScreenshot(screenshot, screen);
    compared.set(path, { screenshot, screen, mismatch });
    return this.options.updateScreenshots && !this.matchedPictures.has(path) ? undefined : mismatch;
  }

  private reportOrUpdatePicture({ screenshot, screen, mismatch }: Comparison, result: TestResult): void {
    const { path } = screenshot;
    // A hang is reported only to explain the picture, so it does not count here.
    const hasOtherFailures = result.failures.some(({ kind }) => kind !== 'screenshot' && kind !== 'hang');
    if (mismatch && this.matchedPictures.has(path)) {
      mismatch.message += ' Another console matches it: put {model} or {region} in its name, to give each its own.';
    } else if (mismatch && this.options.updateScreenshots && hasOtherFailures) {
      mismatch.message += ' It was not updated, because the test failed in another way too.';
    } else if (mismatch && this.options.updateScreenshots) {
      const writeError = attempt(() => this.replace(path, screen));
      if (writeError) mismatch.message = `Cannot write ${screenshot.name}: ${writeError.reason}.`;
      else {
        (result.updated ??= []).push(path);
        result.failures = result.failures.filter((failure) => failure !== mismatch && failure.kind !== 'hang');
      }
    }
    if (mismatch && result.failures.includes(mismatch))
      result.pictures ??= reportPictures(this.host, screenshot, result.name, screen);
    else {
      this.matchedPictures.set(path, screen);
      clearPictures(this.host, screenshot, result.name);
    }
  }

  private replace(path: string, screen: Picture): void {
    const picture = { kind: 'expected picture', path, data: pngOf(screen) } as const;
    this.report(this.host.outputs.write([picture], this.suite.program?.inputs ?? []).map(backupWarning));
  }

  private report(diagnostics: Diagnostic[]): void {
    this.outcome.diagnostics.push(...diagnostics);
    if (diagnostics.length > 0) this.options.onDiagnostics?.(diagnostics);
  }
}
