// `mode4 check`: everything that can be known here about whether a game works on real consoles.
import { hasErrors, startOf, type Diagnostic } from '../../base/diagnostic';
import { addTo, getOrCreate } from '../../base/lists';
import { basename, dirname, resolve } from '../../base/paths';
import { mergeCoverage, type FileCoverage } from '../../debugger/analysis/coverage-data';
import type { Finding } from '../../debugger/checks/findings';
import { diagnosticOf } from '../../debugger/failure';
import type { BuildControl } from '../../project/build/build-control';
import type { ProgramLoader } from '../../project/loader';
import type { LoadResult, Program, ProgramRequest } from '../../project/program';
import { findTestFiles } from '../../project/testing/find-tests';
import { isPlayScript, isTestFile, playsProgram } from '../../project/testing/test-files';
import { DebugInfo } from '../../symbols/debug-info';
import { loadSuite, PROGRAM_CHOICE_MESSAGES, type Suite } from '../suite';
import type { TestCase, TestedBuild } from '../test-case';
import { TestRunner } from '../test-runner';
import { cartridgeProblems } from './cartridge';
import type { CheckReport, CheckRow, FailureLaunch, PlayCoverage } from './report';
import {
  consolesFor,
  isExpectation,
  nameOf,
  pictureHook,
  playRuns,
  routineRun,
  type ConsoleChoices,
  type Run,
} from './runs';

export interface ReleaseCheckOptions extends ConsoleChoices {
  seeds?: number;
  control?: BuildControl;
  isCancelled?(): boolean;
  /** Before each console of each file. `done` goes from 0 to 1. */
  onProgress?(text: string, done: number): void;
}

const DEFAULT_SEEDS = 3;
const IDLE_FRAMES = 600;
const SOURCE_FOLDER = /^(src|source|asm)$/i;

/** The tests of one file on one build. */
interface Group {
  file: string;
  title: string;
  build: TestedBuild;
  tests: TestCase[];
  suite?: Suite;
}

export function checkRelease(
  loader: ProgramLoader,
  request: ProgramRequest,
  options: ReleaseCheckOptions = {},
): Promise<CheckReport> {
  return new ReleaseCheck(loader, request, options).run();
}

class ReleaseCheck {
  private readonly report: CheckReport;
  private readonly failureIndices = new Map<string, number>();
  private covered: FileCoverage[] = [];

  constructor(
    private readonly loader: ProgramLoader,
    private readonly request: ProgramRequest,
    private readonly options: ReleaseCheckOptions,
  ) {
    const seeds = options.seeds ?? DEFAULT_SEEDS;
    this.report = { passed: false, consoles: [], seeds, rows: [], failures: [], warnings: [], notes: [] };
  }

  async run(): Promise<CheckReport> {
    const { report, options } = this;
    const { program, diagnostics } = await this.loader.load({ ...this.request, forTests: true }, options.control);
    this.addDiagnostics(diagnostics);
    if (!program) return report;
    const failures = this.addDiagnostics(cartridgeProblems(program, consolesFor(program, options)));
    report.cartridge = { name: basename(program.romPath), size: program.rom.length, failures };
    const groups = await this.findGroups(program);
    for (const [index, group] of groups.entries()) this.runGroup(group, (part) => (index + part) / groups.length);
    report.coverage = this.playCoverage();
    if (options.isCancelled?.()) report.cancelled = true;
    report.passed = report.failures.length === 0 && !report.cancelled;
    return report;
  }

  private async findGroups(program: Program): Promise<Group[]> {
    const { loader, request, report } = this;
    const { host } = loader;
    const context = loader.context(request);
    const project = context.projectOf(program.entry);
    const given = host.files.kindOf(request.program) === 'folder' ? resolve(request.program) : undefined;
    // A root file in src/ has its tests beside that folder.
    const own = dirname(program.entry);
    const folder = project
      ? dirname(project.path)
      : (given ?? (SOURCE_FOLDER.test(basename(own)) ? dirname(own) : own));
    const { files, diagnostics } = findTestFiles(host, [folder], (path) => isTestFile(path) || isPlayScript(path));
    this.addDiagnostics(diagnostics);
    const groups: Group[] = [];
    // A folder inside the project may be a project of its own.
    for (const file of files.filter((each) => context.projectFileFor(dirname(each))?.path === project?.path)) {
      if (this.options.isCancelled?.()) break;
      const title = host.files.shortPath(file, folder);
      const suite = await loadSuite(host, { ...request, program: file }, (each) => this.load(each, program));
      if (!project && playsProgram(file) && suite.program && !host.files.isSame(suite.program.entry, program.entry)) {
        report.notes.push(`${title} was left out, as it plays another program.`);
        continue;
      }
      this.addDiagnostics(suite.diagnostics.filter(({ code }) => code !== 'no-checks'));
      if (suite.program && suite.info && !hasErrors(suite.diagnostics))
        groups.push(...this.groupsOf(file, title, suite, { program: suite.program, info: suite.info }));
    }
    if (groups.some(({ file }) => playsProgram(file))) return groups;
    report.notes.push('No play script or gameplay test plays this game, so it only ran with no input.');
    const test: TestCase = {
      kind: 'gameplay',
      name: '',
      span: startOf(program.entry),
      frames: IDLE_FRAMES,
      assertions: [],
    };
    const build = { program, info: new DebugInfo(program.debug) };
    return [...groups, { file: program.entry, title: `${IDLE_FRAMES} frames, no input`, build, tests: [test] }];
  }

  /** A play that names no program, in a folder of several or of a ROM alone, plays the one that is being checked. */
  private async load(request: ProgramRequest, checked: Program): Promise<LoadResult> {
    const load = (program: string): Promise<LoadResult> =>
      this.loader.load({ ...request, program }, this.options.control);
    if (!playsProgram(request.program)) return load(request.program);
    if (checked.entry === checked.romPath) return load(checked.entry);
    const loaded = await load(request.program);
    return loaded.diagnostics.some(({ code }) => code in PROGRAM_CHOICE_MESSAGES) ? load(checked.entry) : loaded;
  }

  /** A script's own targets win, as in `mode4 test`. Of several, the one that is being checked is enough. */
  private groupsOf(file: string, title: string, suite: Suite, shared: TestedBuild): Group[] {
    const byBuild = new Map<TestedBuild, TestCase[]>();
    for (const test of suite.tests) addTo(byBuild, test.kind === 'script' ? test.build : shared, test);
    const groups = [...byBuild].map(([build, tests]) => ({ file, title, build, tests, suite }));
    const checked = groups.filter(({ build }) => build.program.target === this.request.target);
    if (checked.length > 0) return checked;
    return groups.map((group) => ({ ...group, title: `${title} (${group.build.program.target})` }));
  }

  private runGroup(group: Group, progressAt: (part: number) => number): void {
    const { report, options } = this;
    const { title, build, tests, suite } = group;
    const row: CheckRow = { title, cells: {} };
    report.rows.push(row);
    const isPlay = tests[0].kind !== 'routine';
    const configs = consolesFor(build.program, options);
    const partlyChecked = { expectations: new Set<string>(), screens: new Set<string>() };
    for (const [index, config] of configs.entries()) {
      if (options.isCancelled?.()) return;
      const name = nameOf(config);
      options.onProgress?.(`${title}, ${name}`, progressAt(index / configs.length));
      if (!report.consoles.includes(name)) report.consoles.push(name);
      const runs = isPlay
        ? playRuns(tests, suite?.settings, config, report.seeds)
        : tests.map((test) => routineRun(test, config));
      if (!runs.some(({ isJudged }) => isJudged)) partlyChecked.expectations.add(name);
      else if (tests.some(expectsScreen) && !runs.some(({ comparesScreens }) => comparesScreens))
        partlyChecked.screens.add(name);
      const failures = runs.flatMap((run) => this.runOnce(group, run, isPlay));
      row.cells[name] = [...new Set(failures)].sort((a, b) => a - b);
    }
    const { expectations, screens } = partlyChecked;
    if (expectations.size > 0)
      report.notes.push(`${title} names its consoles, so only faults count on ${[...expectations].join(', ')}.`);
    if (screens.size > 0) report.notes.push(`${title} has no pictures for ${[...screens].join(', ')}.`);
  }

  /** Gives the indices of its failures. */
  private runOnce({ file, build, tests }: Group, run: Run, isPlay: boolean): number[] {
    const { test, console, isJudged } = run;
    const { program, info } = build;
    const check = { textOf: this.loader.host.files.tryReadText };
    const runner = new TestRunner(program, info, tests, { check, coverage: isPlay });
    const picture = test.kind === 'script' ? pictureHook(test, run.comparesScreens, run.ownModel) : undefined;
    const outcome = runner.run(test, { isCancelled: this.options.isCancelled, picture });
    if (!outcome) return [];
    this.covered = mergeCoverage([this.covered, ...runner.coverage.map((each) => each.files())]);
    const name = nameOf(console);
    // A play's tests are named after their consoles.
    const testName = isPlay ? test.name.replace(/\S+ \S+$/, name) : test.name;
    const launch: FailureLaunch = { program: file, target: program.target, ...console };
    if (isTestFile(file)) Object.assign(launch, { test: testName, speed: 0 });
    const failures = outcome.failures.filter(
      (each) => each.kind !== 'check' && (isJudged || !isExpectation(each, file)),
    );
    return [
      ...(outcome.findings ?? []).map((finding) =>
        this.addFinding(finding, program, name, { ...launch, stopOnCheck: finding.code }),
      ),
      ...failures.map((failure) =>
        this.addFailure(diagnosticOf(failure), '', name, isPlay ? launch : { ...launch, checks: false }),
      ),
    ];
  }

  /** Without source, findings differ only in the address that their messages begin with. */
  private addFinding(finding: Finding, { romPath }: Program, console: string, launch: FailureLaunch): number {
    const address = finding.span.file === romPath ? finding.message.split(':')[0] : '';
    const diagnostic: Diagnostic = { ...finding, severity: 'error', remedy: `${finding.remedy} [${finding.code}]` };
    return this.addFailure(diagnostic, address, console, launch);
  }

  private addFailure(diagnostic: Diagnostic, detail: string, console?: string, launch?: FailureLaunch): number {
    const { failures } = this.report;
    const key = JSON.stringify([diagnostic.code, diagnostic.span, detail]);
    const index = getOrCreate(this.failureIndices, key, () => failures.push({ diagnostic, consoles: [], launch }) - 1);
    if (console && !failures[index].consoles.includes(console)) failures[index].consoles.push(console);
    return index;
  }

  /** Errors are failures, and this gives their indices. Every test's build repeats the program's warnings. */
  private addDiagnostics(diagnostics: Diagnostic[]): number[] {
    const { report } = this;
    const warnings = [...report.warnings, ...diagnostics.filter(({ severity }) => severity !== 'error')];
    report.warnings = [...new Map(warnings.map((each) => [JSON.stringify(each), each])).values()];
    return diagnostics
      .filter(({ severity }) => severity === 'error')
      .map((each) => this.addFailure(each, each.message));
  }

  /** Of the game's own files: a game uses only a part of a library. */
  private playCoverage(): PlayCoverage | undefined {
    const { files, environment } = this.loader.host;
    const { libraryFolder } = environment;
    const own = this.covered.filter(({ file }) => !libraryFolder || !files.isInside(file, libraryFolder));
    const lines = own.flatMap((file) => file.lines);
    if (lines.length === 0) return undefined;
    const missedRoutines = own.flatMap((file) => file.routines).flatMap(({ name, count }) => (count === 0 ? name : []));
    return { lines: lines.length, reached: lines.filter(({ count }) => count > 0).length, missedRoutines };
  }
}

const expectsScreen = (test: TestCase): boolean =>
  test.kind === 'script'
    ? test.commands.some(({ kind }) => kind === 'expect-screen')
    : test.kind === 'gameplay' && !!test.screenshot;
