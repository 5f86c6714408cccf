import { suggest } from '../../asm/reporting/wording';
import { NO_MARKS } from '../../asm/testing/marks';
import type { ConsoleOptions } from '../../core/config';
import type { Machine } from '../../core/machine';
import type { EngineOptions } from '../../debugger/engine';
import { callTest, stackTopFor } from '../../debugger/testing/set-up';
import type { Failure, TestCase } from '../../debugger/testing/test-case';
import { TestEngine } from '../../debugger/testing/test-engine';
import { UserError } from '../../debugger/user-error';
import { mergeConsoleOptions } from '../../project/console-options';
import { quoted } from '../../project/faults';
import { formatDiagnostic } from '../../project/format-diagnostic';
import { machineFor } from '../../project/machine-for';
import type { Program } from '../../project/program';
import type { DebugInfo } from '../../symbols/debug-info';
import type { Director } from '../director';
import type { Launch } from '../launch-arguments';
import type { SessionParts } from '../requests/handlers';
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
  private anyFailed = false;

  /** The suite must have built. */
  constructor(
    suite: Suite,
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
    if (this.index + 1 < this.tests.length) {
      this.index++;
      return 'next';
    }
    // After the program's last messages.
    queueMicrotask(() => {
      this.session.notify('exited', { exitCode: Number(this.anyFailed) });
      this.session.notify('terminated');
    });
    return 'end';
  }

  private tell({ name }: TestCase, failures: Failure[]): void {
    const { session } = this;
    this.anyFailed ||= failures.length > 0;
    session.send('output', { category: 'console', output: `${failures.length > 0 ? 'FAIL' : 'PASS'} ${name}\n` });
    for (const failure of failures) {
      const { file, line, column } = failure.span;
      const output = `${formatDiagnostic(diagnosticOf(failure))}\n`;
      session.send('output', { category: 'stderr', output, ...session.sources.at(file, line, column) });
    }
    session.send('sms/testResult', { name, failures } satisfies TestResultEvent);
  }
}
