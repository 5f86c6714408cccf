import type { Picture } from '../assets/pictures/picture';
import { screenOf } from '../assets/pictures/screen';
import { fileWarning, type Diagnostic } from '../base/diagnostic';
import { attempt } from '../base/errors';
import type { Machine } from '../core/machine';
import { mergeCoverage } from '../debugger/analysis/coverage-data';
import type { TestCase, TestHead } from './test-case';
import type { Host } from '../host/host';
import { backupWarning } from '../host/output/backups';
import type { ProgramRequest } from '../project/program';
import { pngOf } from '../project/screenshot';
import { clearPictures, reportPictures, type Screenshot } from '../project/testing/expected-screen';
import type { FileResult, TestResult } from './results';
import { loadSuite, type Load, type Suite } from './suite';
import { TestRunner } from './test-runner';

export interface RunOptions {
  /** Default: all of the file's tests. */
  selects?(name: string): boolean;
  coverage?: boolean;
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

class FileRun {
  private readonly outcome: FileResult;
  /** The console of the last test. */
  private machine?: Machine;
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
    const runner = new TestRunner(program, info, tests, options.coverage);
    if (tests.length === 0) {
      const remedy = "Begin the label of each with 'test_'.";
      this.report([fileWarning(outcome.file, 'no-tests', { message: 'This file has no tests.', remedy })]);
    }
    for (const test of tests.filter(({ name }) => options.selects?.(name) ?? true)) {
      const result = this.runTest(test, runner);
      if (!result) return outcome;
      outcome.results.push(result);
      options.onResult?.(result);
    }
    const failures = outcome.results.flatMap((result) => result.failures);
    if (this.machine) this.report(runner.review(this.machine, outcome.results.length, failures));
    if (options.coverage) outcome.coverage = mergeCoverage(runner.coverage.map((each) => each.files()));
    return outcome;
  }

  private runTest(test: TestCase, runner: TestRunner): TestResult | undefined {
    const began = this.host.clock.now();
    const screenshot = test.kind === 'gameplay' ? test.screenshot : undefined;
    if (screenshot) screenshot.expected = this.matchedPictures.get(screenshot.path) ?? screenshot.expected;
    const outcome = runner.run(test, this.options.isCancelled);
    if (!outcome) return undefined;
    const { failures, output, machine } = outcome;
    this.machine = machine;
    const milliseconds = this.host.clock.now() - began;
    const result: TestResult = { name: test.name, span: test.span, failures, output, milliseconds };
    if (screenshot && machine.frame >= test.frames) this.reportOrUpdatePicture(screenshot, screenOf(machine), result);
    return result;
  }

  private reportOrUpdatePicture(screenshot: Screenshot, screen: Picture, result: TestResult): void {
    const { path } = screenshot;
    const mismatch = result.failures.find(({ kind }) => kind === 'screenshot');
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
        result.updated = path;
        result.failures = [];
      }
    }
    if (mismatch && !result.updated) result.pictures = reportPictures(this.host, screenshot, result.name, screen);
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
