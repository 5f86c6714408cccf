import { NO_MARKS, type TestMarks } from '../asm/testing/marks';
import type { Diagnostic } from '../base/diagnostic';
import type { ConsoleOptions } from '../core/config';
import type { Machine, MachineSnapshot } from '../core/machine';
import { Coverage } from '../debugger/analysis/coverage';
import { HeadlessRun } from '../debugger/headless-run';
import type { ProgramMessages } from '../debugger/messages/program-messages';
import type { StepLoop } from '../debugger/step-loop';
import { mergeConsoleOptions } from '../project/console-options';
import { machineFor } from '../project/machine-for';
import type { Program } from '../project/program';
import type { DebugInfo } from '../symbols/debug-info';
import { reviewAssertions } from './lint';
import { callTest, stackTopFor } from './set-up';
import type { Failure } from '../debugger/failure';
import type { TestCase } from './test-case';
import { TestChecker } from './test-checker';
import type { TestResult } from './results';

export interface Outcome extends Pick<TestResult, 'failures' | 'output'> {
  /** As the test left it, until the next is run. */
  machine: Machine;
}

/** A console that routine tests share, since restoring a snapshot is much quicker than making one. */
interface TestConsole {
  run: HeadlessRun;
  checker: TestChecker;
  powerOn: MachineSnapshot;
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

  /** `tests` are all of the file's. */
  constructor(
    private readonly program: Program,
    readonly info: DebugInfo,
    private readonly tests: TestCase[],
    private readonly wantsCoverage = false,
  ) {
    this.marks = program.marks ?? NO_MARKS;
  }

  /** A new console at the start of the test. */
  machineAtStart(test: TestCase, changes?: ConsoleOptions): Machine {
    const machine = machineFor(this.program, mergeConsoleOptions(test.console, changes));
    if (test.kind === 'routine') callTest(machine, test, stackTopFor(machine, this.info));
    return machine;
  }

  checkerFor(loop: StepLoop, messages: ProgramMessages): TestChecker {
    return new TestChecker(loop, messages, this.info, this.marks, this.reached);
  }

  /** Undefined if it was cancelled, which is checked between frames. */
  run(test: TestCase, isCancelled: () => boolean = () => false): Outcome | undefined {
    const { run, checker } = this.start(test);
    const { machine } = run;
    while (!checker.verdict) {
      if (isCancelled()) return undefined;
      if (test.kind === 'gameplay' && test.screenshot && machine.frame >= test.frames - 2) machine.output = true;
      run.runFrame();
    }
    const cut = this.output.length > MAX_OUTPUT ? '\n(More messages were omitted.)\n' : '';
    const output = this.output.slice(0, MAX_OUTPUT).replace(/\r\n?/g, '\n') + cut;
    return { failures: checker.verdict.failures, output, machine };
  }

  /** The warnings about the file's assertions, after `count` of its tests have given these failures. */
  review(machine: Machine, count: number, failures: Failure[]): Diagnostic[] {
    const { tests, reached, info } = this;
    const run = { tests, ranAll: count === tests.length, failures, reached };
    return reviewAssertions(this.marks, { machine, info }, run);
  }

  private start(test: TestCase): TestConsole {
    if (!this.console || test.kind === 'gameplay') this.console = this.createConsole(test);
    const { run, checker, powerOn } = this.console;
    const { machine } = run;
    run.loop.restore({ machine: powerOn, calls: [] });
    run.messages.startAt(0);
    run.script = test.script;
    machine.output = false;
    this.output = '';
    if (test.kind === 'routine') callTest(machine, test, (this.stackTop ??= stackTopFor(machine, this.info)));
    checker.begin(test);
    return this.console;
  }

  private createConsole(test: TestCase): TestConsole {
    const machine = machineFor(this.program, test.console);
    const print = (text: string): void => {
      if (!run.messages.muted) this.output += text;
      run.messages.muted = this.output.length > MAX_OUTPUT;
    };
    const run = new HeadlessRun(machine, () => this.info, { print, warn: print });
    const checker = this.checkerFor(run.loop, run.messages);
    const coverage = this.wantsCoverage ? [new Coverage(machine, this.info)] : [];
    run.observers.push(checker, ...coverage);
    this.coverage.push(...coverage);
    return { run, checker, powerOn: machine.snapshot() };
  }
}
