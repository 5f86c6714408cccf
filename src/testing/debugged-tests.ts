import { formatDiagnostic, hasErrors, type Diagnostic } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { quoted } from '../base/format';
import { suggest } from '../base/suggestions';
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { EngineOptions } from '../debugger/engine';
import { diagnosticOf, type Failure } from '../debugger/failure';
import type { TestCase } from './test-case';
import { TestEngine } from './test-engine';
import { TestRunners, type TestRunner } from './test-runner';
import type { Program } from '../project/program';
import type { SessionEvents } from '../session/events';
import { sessionPlayback } from '../session/session-playback';
import type { TestDriver, TestLoader } from '../session/test-driver';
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
  private readonly runners: TestRunners;
  private readonly tests: TestCase[];
  private index = 0;
  private readonly failures: Failure[] = [];

  /** The suite must have built. Without `names`, all of its tests are run. */
  constructor(
    { program, info, tests }: Suite,
    names: string[] | undefined,
    private readonly events: SessionEvents,
  ) {
    this.runners = new TestRunners({ program: program!, info: info! }, tests);
    this.tests = choose(tests, names);
  }

  get program(): Program {
    return this.runner.program;
  }

  createMachine(changes: ConsoleOptions): Machine {
    return this.runner.machineAtStart(this.tests[this.index], changes);
  }

  createEngine(machine: Machine, options: EngineOptions): TestEngine {
    const test = this.tests[this.index];
    return new TestEngine(
      machine,
      options,
      this.runner,
      test,
      (failures) => this.report(test, failures),
      (context) => (test.kind === 'script' ? sessionPlayback(test, context, this.events) : undefined),
    );
  }

  afterStop(engine: TestEngine): 'show' | 'next' | 'end' {
    if (!engine.isOver) return 'show';
    if (this.index + 1 < this.tests.length) {
      this.index++;
      return 'next';
    }
    const diagnostics = this.runner.review(engine.machine, this.tests.length, this.failures);
    for (const diagnostic of diagnostics) this.print(diagnostic);
    this.events.emit({ kind: 'exited', exitCode: Number(this.failures.length > 0 || hasErrors(diagnostics)) });
    return 'end';
  }

  private get runner(): TestRunner {
    return this.runners.of(this.tests[this.index]);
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
