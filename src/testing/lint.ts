// Warnings about assertions that fail no test, but check nothing.
import type { TestMarks } from '../asm/testing/marks';
import type { Diagnostic, Span } from '../base/diagnostic';
import type { Context } from '../debugger/expression/term';
import { Assertion } from '../debugger/expression/assertion';
import type { Failure } from '../debugger/failure';
import type { TestCase } from './test-case';

const keyOf = ({ file, line }: Span): string => `${line}:${file}`;

/** Only those that read as expressions, since an ordinary comment may begin with the word too. */
function misplacedAssertions({ misplaced }: TestMarks, context: Context): Diagnostic[] {
  return [...new Set(misplaced)]
    .filter((written) => !new Assertion(written, context).fault)
    .map(({ span }) => ({
      severity: 'warning',
      code: 'misplaced-assertion',
      message: 'This assertion is never checked.',
      remedy: 'Put it on a line of its own, after a semicolon.',
      span,
    }));
}

const warningsOf = ({ warning, span }: Assertion): Diagnostic[] =>
  warning ? [{ severity: 'warning', code: 'doubtful-assertion', message: warning, span }] : [];

const diagnosticFor = ({ kind, message, span }: Failure, severity: Diagnostic['severity']): Diagnostic => ({
  severity,
  code: kind,
  message,
  span,
});

/** A line in a macro is warned of once. */
const oncePerLine = (diagnostics: Diagnostic[]): Diagnostic[] => [
  ...new Map(diagnostics.map((each) => [`${each.message} ${keyOf(each.span)}`, each])).values(),
];

const assertionsOf = (marks: TestMarks, context: Context): Assertion[] =>
  marks.assertions.map((placed) => new Assertion(placed, { ...context, near: placed.romOffset }));

/** The problems that can be found without running. They are warnings, as the program still builds. */
export function faultyAssertions(marks: TestMarks, context: Context): Diagnostic[] {
  const assertions = assertionsOf(marks, context);
  const warnings = assertions.flatMap(({ fault }) => (fault ? diagnosticFor(fault, 'warning') : []));
  return [...warnings, ...oncePerLine(assertions.flatMap(warningsOf)), ...misplacedAssertions(marks, context)];
}

/** The results of running some of a file's tests. */
export interface TestsRun {
  /** All of the file's. */
  tests: TestCase[];
  ranAll: boolean;
  failures: Failure[];
  /** The assertions that any test has reached, as indices into the marks'. */
  reached: ReadonlySet<number>;
}

/** The diagnostics for a file's assertions after its tests, whether they were run or debugged. */
export function reviewAssertions(marks: TestMarks, context: Context, run: TestsRun): Diagnostic[] {
  const assertions = assertionsOf(marks, context);
  const [first] = run.tests;
  const atEnd = first.kind === 'gameplay' ? first.assertions.map((each) => new Assertion(each, context)) : [];
  // A failure's own message has the warning.
  const hasFailed = ({ span }: Assertion): boolean =>
    run.failures.some((failure) => keyOf(failure.span) === keyOf(span) && failure.span.column === span.column);
  return [
    ...misplacedAssertions(marks, context),
    ...uncheckedAssertions(assertions, run),
    ...oncePerLine([...assertions, ...atEnd].filter((each) => !hasFailed(each)).flatMap(warningsOf)),
  ];
}

/**
 * An invalid assertion is an error in the test file, and a warning in a file that it includes. If all tests
 * ran to their ends, one in the test file that none of them reached is worth a warning.
 */
function uncheckedAssertions(assertions: Assertion[], run: TestsRun): Diagnostic[] {
  const { tests, failures } = run;
  const isComplete = run.ranAll && failures.length === 0;
  const seen = new Set(failures.map(({ span }) => keyOf(span)));
  const reached = new Set([...run.reached].map((index) => keyOf(assertions[index].span)));
  // Those of a test's own body are for that test to fail on, when it is run.
  const owned = new Set(tests.flatMap((test) => (test.kind === 'routine' ? test.own : [])));
  return assertions.flatMap(({ fault, span }, index): Diagnostic[] => {
    const [key, isOwn] = [keyOf(span), span.file === tests[0].span.file];
    if (owned.has(index) || seen.has(key) || !(fault || (isOwn && isComplete && !reached.has(key)))) return [];
    seen.add(key);
    if (fault) return [diagnosticFor(fault, isOwn ? 'error' : 'warning')];
    const remedy = 'Add a test that runs the instruction after it.';
    return [{ severity: 'warning', code: 'unreached', message: 'No test reaches this assertion.', remedy, span }];
  });
}
