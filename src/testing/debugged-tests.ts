import { NO_MARKS } from '../asm/testing/marks';
import { formatDiagnostic, hasErrors, type Diagnostic } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { quoted } from '../base/format';
import { suggest } from '../base/suggestions';
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { EngineOptions } from '../debugger/engine';
import { reviewAssertions } from './lint';
import { callTest, RETURN_ADDRESS, stackTopFor } from './set-up';
import type { Failure, TestCase } from './test-case';
import { TestEngine } from './test-engine';
import { mergeConsoleOptions } from '../project/console-options';
import { machineFor } from '../project/machine-for';
import type { Program } from '../project/program';
import type { DebugInfo } from '../symbols/debug-info';
import type { SessionEvents } from '../session/events';
import type { TestDriver, TestLoader } from '../session/test-driver';
import { diagnosticOf } from './failures';
import { loadSuite, type Suite } from './suite';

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
class DebuggedTests implements TestDriver {
  private readonly program: Program;
  private readonly info: DebugInfo;
  private readonly tests: TestCase[];
  private index = 0;
  private readonly failures: Failure[] = [];
  private readonly reached = new Set<number>();

  /** The suite must have built. */
  constructor(
    private readonly suite: Suite,
    names: string[] | undefined,
    private readonly events: SessionEvents,
  ) {
    this.program = suite.program as Program;
    this.info = suite.info as DebugInfo;
    this.tests = choose(suite.tests, names);
  }

  get returnAddress(): number | undefined {
    return this.tests[this.index].kind === 'routine' ? RETURN_ADDRESS : undefined;
  }

  createMachine(changes: ConsoleOptions): Machine {
    const test = this.tests[this.index];
    const machine = machineFor(this.program, mergeConsoleOptions(test.console, changes));
    if (test.kind === 'routine') callTest(machine, test, stackTopFor(machine, this.info));
    return machine;
  }

  createEngine(machine: Machine, options: EngineOptions): TestEngine {
    const [test, marks] = [this.tests[this.index], this.program.marks ?? NO_MARKS];
    return new TestEngine(machine, this.info, options, {
      test,
      marks,
      judged: (failures) => this.report(test, failures),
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
    for (const diagnostic of diagnostics) this.print(diagnostic);
    this.events.emit({ kind: 'exited', exitCode: Number(this.failures.length > 0 || hasErrors(diagnostics)) });
    return 'end';
  }

  private report({ name }: TestCase, failures: Failure[]): void {
    this.failures.push(...failures);
    this.events.emit({ kind: 'log', text: `${failures.length > 0 ? 'FAIL' : 'PASS'} ${name}\n` });
    for (const failure of failures) this.print(diagnosticOf(failure));
    this.events.emit({ kind: 'testResult', name, failures });
  }

  private print(diagnostic: Diagnostic): void {
    const text = `${formatDiagnostic(diagnostic)}\n`;
    this.events.emit({ kind: 'log', text, isError: diagnostic.severity === 'error', at: diagnostic.span });
  }
}

export const loadDebuggedTests: TestLoader = async (host, request, load) => {
  const suite = await loadSuite(host, request, load);
  return { ...suite, createDriver: (names, events) => new DebuggedTests(suite, names, events) };
};
