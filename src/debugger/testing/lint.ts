// Assertions that no test has failed on, and that have checked nothing all the same.
import type { Diagnostic, Span } from '../../asm/diagnostic';
import type { TestMarks } from '../../asm/testing/marks';
import type { Context } from '../expression/term';
import { Assertion } from './assertion';
import type { Referee } from './referee';
import type { Failure, TestCase } from './test-case';

const keyOf = ({ file, line }: Span): string => `${line}:${file}`;

/** Only those that read as expressions, since a remark may begin with the word too. */
export function misplacedAssertions({ misplaced }: TestMarks, context: Context): Diagnostic[] {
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

/** All that can be said without running. They are warnings, as the program builds all the same. */
export function faultyAssertions(marks: TestMarks, context: Context): Diagnostic[] {
  const faults = marks.assertions.flatMap(
    (placed) => new Assertion(placed, { ...context, near: placed.romOffset }).fault ?? [],
  );
  const warnings = faults.map(({ kind, message, span }): Diagnostic => ({
    severity: 'warning',
    code: kind,
    message,
    span,
  }));
  return [...warnings, ...misplacedAssertions(marks, context)];
}

/**
 * One that cannot be understood is an error in the test file, and a warning in a file that it includes. `isComplete`
 * says that all tests ran to their ends, so that one in the test file that none of them reached is worth a warning.
 */
export function uncheckedAssertions(
  { assertions, everReached }: Referee,
  tests: TestCase[],
  isComplete: boolean,
  told: Failure[],
): Diagnostic[] {
  const seen = new Set(told.map(({ span }) => keyOf(span)));
  const reached = new Set([...everReached].map((index) => keyOf(assertions[index].span)));
  // Those of a test's own body are for that test to fail on, when it is run.
  const owned = new Set(tests.flatMap((test) => (test.kind === 'routine' ? test.own : [])));
  return assertions.flatMap(({ fault, span }, index): Diagnostic[] => {
    const [key, isOwn] = [keyOf(span), span.file === tests[0].span.file];
    if (owned.has(index) || seen.has(key) || !(fault || (isOwn && isComplete && !reached.has(key)))) return [];
    seen.add(key);
    if (fault) return [{ severity: isOwn ? 'error' : 'warning', code: fault.kind, message: fault.message, span }];
    const remedy = 'Add a test that runs the instruction after it.';
    return [{ severity: 'warning', code: 'unreached', message: 'No test reaches this assertion.', remedy, span }];
  });
}
