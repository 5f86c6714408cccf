import { NO_MARKS } from '../asm/testing/marks';
import { formatDiagnostic, hasErrors, type Diagnostic } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { quoted } from '../base/format';
import { suggest } from '../base/suggestions';
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { EngineOptions } from '../debugger/engine';
import { reviewAssertions } from './lint';
import { callTest, stackTopFor } from './set-up';
import type { Failure, TestCase } from './test-case';
import { TestEngine } from './test-engine';
import { mergeConsoleOptions } from '../project/console-options';
import { machineFor } from '../project/machine-for';
import type { Program } from '../project/program';
import type { DebugInfo } from '../symbols/debug-info';
import type { Director } from '../session/director';
import type { Launch } from '../adapter/launch-arguments';
import type { SessionParts } from '../adapter/requests/handlers';
import { diagnosticOf } from './failures';
import type { Suite } from './suite';

/** The body of the event `sms/testResult`. A test that goes on after a failure may have more than one. */
export interface TestResultEvent {
  name: string;
  /** Empty if it passed. */
  failures: Failure[];
}

function choose(tests: TestCase[], names: string[] | undefined): TestCase[] {
  const known = new Set(tests.map(({ name }) => name));
  const unknown = names?.find((name) => !known.has(name));
  if (unknown !== undefined)
    throw new UserError(`This file has no test ${quoted(unknown)}. ${suggest(unknown, known, 'Check its name.')}`);
  if (tests.length === 0) throw new UserError("This file has no tests. Begin the label of each with 'test_'.");
  return names?.length ? tests.filter(({ name }) => names.includes(name)) : tests;
}

/** Takes a debug session through the tests of a file, each on a fresh console, and ends it after the last. */
export class DebuggedTests implements Director {
  private readonly program: Program;
  private readonly info: DebugInfo;
  private readonly tests: TestCase[];
  private index = 0;
  private readonly failures: Failure[] = [];
  private readonly reached = new Set<number>();

  /** The suite must have built. */
  constructor(
    private readonly suite: Suite,
    launch: Launch,
    private readonly session: SessionParts,
  ) {
    this.program = suite.program as Program;
    this.info = suite.info as DebugInfo;
    this.tests = choose(suite.tests, launch.tests);
  }

  consoleFor(changes: ConsoleOptions): Machine {
    const test = this.tests[this.index];
    const machine = machineFor(this.program, mergeConsoleOptions(test.console, changes));
    if (test.kind === 'routine') callTest(machine, test, stackTopFor(machine, this.info));
    return machine;
  }

  engineFor(machine: Machine, options: EngineOptions): TestEngine {
    const [test, marks] = [this.tests[this.index], this.program.marks ?? NO_MARKS];
    return new TestEngine(machine, this.info, options, {
      test,
      marks,
      judged: (failures) => this.tell(test, failures),
    });
  }

  afterStop(engine: TestEngine): 'show' | 'next' | 'end' {
    if (!engine.isOver) return 'show';
    for (const index of engine.referee.everReached) this.reached.add(index);
    if (this.index + 1 < this.tests.length) {
      this.index++;
      return 'next';
    }
    const { tests } = this.suite;
    const run = { tests, ranAll: this.tests.length === tests.length, failures: this.failures, reached: this.reached };
    const diagnostics = reviewAssertions(engine.trial.marks, { machine: engine.machine, info: this.info }, run);
    // After the program's last messages.
    queueMicrotask(() => {
      for (const diagnostic of diagnostics) this.print(diagnostic);
      this.session.notify('exited', { exitCode: Number(this.failures.length > 0 || hasErrors(diagnostics)) });
      this.session.notify('terminated');
    });
    return 'end';
  }

  private tell({ name }: TestCase, failures: Failure[]): void {
    const { session } = this;
    this.failures.push(...failures);
    session.send('output', { category: 'console', output: `${failures.length > 0 ? 'FAIL' : 'PASS'} ${name}\n` });
    for (const failure of failures) this.print(diagnosticOf(failure));
    session.send('sms/testResult', { name, failures } satisfies TestResultEvent);
  }

  private print(diagnostic: Diagnostic): void {
    const { file, line, column } = diagnostic.span;
    const category = diagnostic.severity === 'error' ? 'stderr' : 'console';
    const output = `${formatDiagnostic(diagnostic)}\n`;
    this.session.send('output', { category, output, ...this.session.sources.at(file, line, column) });
  }
}
