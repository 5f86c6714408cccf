// The tests, assertions and timeouts in a program's source, as plain data.
import type { Span } from '../../base/diagnostic';

export interface WrittenAssertion {
  expression: string;
  span: Span;
}

/** A comment, once for each time that its line is assembled. */
interface PlacedComment {
  /** The latest label before it in its section, as an index into `labels`; or -1. */
  label: number;
}

export interface PlacedAssertion extends WrittenAssertion, PlacedComment {
  /** Of the instruction after it. Absent if its section or the program ends first. */
  romOffset?: number;
  /** The macro calls that it is in, innermost first. */
  calls: Span[];
  /** The values of `\1`, macro parameters and loop indexes there, as expression text. */
  bindings: Record<string, string>;
}

export interface OrderedLabel {
  name: string;
  romOffset: number;
  address: number;
  /** Where it is written or, in a macro, where the outermost call is. */
  span: Span;
  /** The same number for the labels of one section, or of one run of bytes outside sections. */
  block: number;
  /** Its name begins with `test_`. */
  isNamedAsTest: boolean;
}

export interface TestMarks {
  assertions: PlacedAssertion[];
  timeouts: (PlacedComment & { frames: number })[];
  /** Comments that would be assertions if they were on a line of their own and after a semicolon. */
  misplaced: WrittenAssertion[];
  /** The named labels in ROM, in the order of the source. */
  labels: OrderedLabel[];
}

/** `test_add@loop` is only a part of a test. */
export const isTestName = (name: string): boolean => /^test_[^@]*$/i.test(name);

export const isRoutineTestFile = (path: string): boolean => /\.test\.(asm|s|z80|wla)$/i.test(path);

export const NO_MARKS: TestMarks = { assertions: [], timeouts: [], misplaced: [], labels: [] };
