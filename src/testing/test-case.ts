import type { WrittenAssertion } from '../asm/testing/marks';
import type { Picture } from '../assets/pictures/picture';
import type { Span, Diagnostic, Note } from '../base/diagnostic';
import type { ConsoleOptions } from '../core/config';
import type { InputScript } from '../debugger/history/controls';
import { UserError } from '../base/errors';
import { lineSpan, type SourceLine } from '../symbols/line-map';

export interface TestHead {
  /** Unique in its file. */
  name: string;
  span: Span;
}

interface Case extends TestHead {
  console?: ConsoleOptions;
  /** The input of a gameplay test. */
  script?: InputScript;
  /** For a routine, the most that it may take. */
  frames: number;
}

/** A routine that is called on a fresh console. */
export interface RoutineTest extends Case {
  kind: 'routine';
  address: number;
  romOffset: number;
  /** The assertions in its own body, as indices into the program's. */
  own: number[];
}

/** The whole program, played from power-on on one kind of console. */
export interface GameplayTest extends Case {
  kind: 'gameplay';
  assertions: WrittenAssertion[];
  screenshot?: Screenshot;
}

export interface Screenshot {
  /** As the test has it. */
  name: string;
  span: Span;
  path: string;
  /** The picture, or the error from reading it. */
  expected: Picture | UserError;
}

export type TestCase = RoutineTest | GameplayTest;

/** A call or a macro's call that led to a failure. */
export interface Caller extends Partial<SourceLine> {
  /** The routine that the call is in, if known. */
  name?: string;
  /** Its kind, if it was an interrupt that came there. */
  interrupt?: string;
}

export interface Failure {
  kind: 'assertion' | 'bad-assertion' | 'unreached' | 'hang' | 'crash' | 'screenshot' | 'cannot-run';
  message: string;
  span: Span;
  expected?: string;
  actual?: string;
  /** Innermost first. */
  callers?: Caller[];
}

/** With a note for each call that led there. */
export function diagnosticOf({ kind, message, span, callers = [] }: Failure): Diagnostic {
  const notes = callers.flatMap(({ name, file, line, interrupt }): Note[] => {
    const how = interrupt ? `${interrupt} came here` : 'Called from here';
    return file && line ? [{ message: name ? `${how}, in ${name}.` : `${how}.`, span: lineSpan({ file, line }) }] : [];
  });
  return { severity: 'error', code: kind, message, span, notes };
}
