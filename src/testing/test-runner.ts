import { NO_MARKS, type TestMarks } from '../asm/testing/marks';
import type { Diagnostic } from '../base/diagnostic';
import { getOrCreate } from '../base/lists';
import type { ConsoleOptions } from '../core/config';
import type { Machine, MachineSnapshot } from '../core/machine';
import { Coverage } from '../debugger/analysis/coverage';
import { AnalysedRun } from '../debugger/analysis/analysed-run';
import { Checker } from '../debugger/checks/checker';
import { withCount, type CheckOptions, type Finding } from '../debugger/checks/findings';
import type { PictureCommand } from '../debugger/script/commands';
import { Playback } from '../debugger/script/playback';
import { HeadlessRun } from '../debugger/headless-run';
import type { ProgramMessages } from '../debugger/messages/program-messages';
import type { StepLoop } from '../debugger/step-loop';
import { mergeConsoleOptions } from '../project/console-options';
import { machineFor, newSeed, seedNote } from '../project/machine-for';
import type { Program } from '../project/program';
import type { DebugInfo } from '../symbols/debug-info';
import { reviewAssertions } from './lint';
import { callTest, RETURN_ADDRESS, stackTopFor } from './set-up';
import type { Failure } from '../debugger/failure';
import type { ScriptTest, TestCase, TestedBuild } from './test-case';
import { TestChecker } from './test-checker';
import type { TestResult } from './results';

export interface Outcome extends Pick<TestResult, 'failures' | 'output' | 'findings'> {
  /** As the test left it, until the next is run. */
  machine: Machine;
}

/** A console that routine tests share, since restoring a snapshot is much quicker than making one. */
interface TestConsole {
  run: HeadlessRun;
  checker: TestChecker;
  powerOn: MachineSnapshot;
}

export interface RunnerOptions {
  coverage?: boolean;
  /** Runs the hardware checks. They read the comments that silence them through this. */
  check?: Pick<CheckOptions, 'textOf'>;
}

export interface RunHooks {
  /** Checked between frames. */
  isCancelled?(): boolean;
  /** Takes the place of a script's own handling of its pictures. */
  picture?(command: PictureCommand, machine: Machine): Failure | undefined;
}

const MAX_OUTPUT = 64 << 10;

/**
 * Runs the tests of one built file. `run` does so at full speed. A debug session runs the same console and checker in
 * a `TestEngine`, which adds breakpoints and a history.
 */
export class TestRunner {
  /** One for each console, if it was asked for. */
  readonly coverage: Coverage[] = [];
  private readonly marks: TestMarks;
  private readonly reached = new Set<number>();
  private console?: TestConsole;
  private stackTop?: number;
  private output = '';
  private readonly seed = newSeed();

  /** `tests` are all of the file's. */
  constructor(
    readonly program: Program,
    readonly info: DebugInfo,
    private readonly tests: TestCase[],
    private readonly options: RunnerOptions = {},
  ) {
    this.marks = program.marks ?? NO_MARKS;
  }

  /** A new console at the start of the test. */
  machineAtStart(test: TestCase, changes?: ConsoleOptions): Machine {
    const machine = machineFor(this.program, mergeConsoleOptions(test.console, changes), this.seed);
    if (test.kind === 'routine') callTest(machine, test, stackTopFor(machine, this.info));
    return machine;
  }

  checkerFor(loop: StepLoop, messages: ProgramMessages): TestChecker {
    return new TestChecker(loop, messages, this.info, this.marks, this.reached);
  }

  /** Undefined if it was cancelled. */
  run(test: TestCase, hooks: RunHooks = {}): Outcome | undefined {
    const { run, checker } = this.start(test, hooks);
    const { machine } = run;
    const hardware = this.startChecks(test, run);
    while (!checker.verdict) {
      if (hooks.isCancelled?.()) return undefined;
      if (!run.runScript()) continue;
      if (test.kind === 'gameplay' && test.screenshot && machine.frame >= test.frames - 2) machine.output = true;
      // A script must not go on after the program has suspended itself.
      if (!run.runFrame()) run.playback?.cancel();
    }
    const cut = this.output.length > MAX_OUTPUT ? '\n(More messages were omitted.)\n' : '';
    const output = this.output.slice(0, MAX_OUTPUT).replace(/\r\n?/g, '\n') + cut;
    const findings = hardware?.findings.all.map(withCount);
    const failures = [...checker.verdict.failures, ...(findings ?? []).map(failureOf)];
    const seed = failures.length > 0 && seedNote(machine);
    return { failures, output: seed ? `${seed}\n${output}` : output, findings, machine };
  }

  /** The warnings about the file's assertions, after `count` of its tests have given these failures. */
  review(machine: Machine, count: number, failures: Failure[]): Diagnostic[] {
    const { tests, reached, info } = this;
    const run = { tests, ranAll: count === tests.length, failures, reached };
    return reviewAssertions(this.marks, { machine, info }, run);
  }

  private startChecks(test: TestCase, run: HeadlessRun): Checker | undefined {
    const { program, info, options } = this;
    if (!options.check) return undefined;
    const analysed = new AnalysedRun(run.loop);
    const testReturnsTo = test.kind === 'routine' ? RETURN_ADDRESS : undefined;
    const settings = { ...program.checks, ...options.check, romPath: program.romPath, testReturnsTo };
    const checker = analysed.add(new Checker(analysed, info, settings));
    run.observers.push(...analysed.observers);
    run.onEdit = (edit) => checker.edited(edit);
    return checker;
  }

  private startScript({ commands, pictures }: ScriptTest, run: HeadlessRun, hooks: RunHooks): void {
    const { machine, loop } = run;
    const print = (line: string): void => {
      if (this.output.length <= MAX_OUTPUT)
        this.output += `${/(^|\n)$/.test(this.output.slice(-1)) ? '' : '\n'}${line}\n`;
    };
    const picture = (command: PictureCommand): Failure | undefined =>
      hooks.picture ? hooks.picture(command, machine) : pictures.perform(command, machine, print);
    const playback = new Playback(commands, { machine, info: this.info, stack: loop.stack }, { print, picture });
    machine.output = playback.needsPicture;
    run.play(playback);
  }

  private start(test: TestCase, hooks: RunHooks): TestConsole {
    // The hardware checks keep state of their own, so with them no console is used twice.
    if (!this.console || test.kind !== 'routine' || this.options.check) this.console = this.createConsole(test);
    const { run, checker, powerOn } = this.console;
    const { machine } = run;
    run.loop.restore({ machine: powerOn, calls: [] });
    run.messages.startAt(0);
    run.script = test.script;
    machine.output = false;
    this.output = '';
    if (test.kind === 'routine') callTest(machine, test, (this.stackTop ??= stackTopFor(machine, this.info)));
    if (test.kind === 'script') this.startScript(test, run, hooks);
    checker.begin(test, run.playback);
    return this.console;
  }

  private createConsole(test: TestCase): TestConsole {
    const machine = machineFor(this.program, test.console, this.seed);
    const print = (text: string): void => {
      if (!run.messages.muted) this.output += text;
      run.messages.muted = this.output.length > MAX_OUTPUT;
    };
    const run = new HeadlessRun(machine, () => this.info, { print, warn: print });
    const checker = this.checkerFor(run.loop, run.messages);
    const coverage = this.options.coverage ? [new Coverage(machine, this.info)] : [];
    run.observers.push(checker, ...coverage);
    this.coverage.push(...coverage);
    return { run, checker, powerOn: machine.snapshot() };
  }
}

function failureOf({ code, message, remedy, span, notes }: Finding): Failure {
  return { kind: 'check', message: `${message} ${remedy} [${code}]`, span, notes };
}

/** The runners of a file's tests: one for each build, since a script may play several targets. */
export class TestRunners {
  private readonly runners = new Map<Program, TestRunner>();

  /** `build` is that of the tests that have none of their own. */
  constructor(
    private readonly build: TestedBuild,
    private readonly tests: TestCase[],
    private readonly options?: RunnerOptions,
  ) {}

  get coverage(): Coverage[] {
    return [...this.runners.values()].flatMap((runner) => runner.coverage);
  }

  of(test: TestCase): TestRunner {
    const { program, info } = test.kind === 'script' ? test.build : this.build;
    return getOrCreate(this.runners, program, () => new TestRunner(program, info, this.tests, this.options));
  }
}
