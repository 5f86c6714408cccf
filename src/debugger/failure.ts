// Why a test or a play script failed.
import type { Diagnostic, Note, Span } from '../base/diagnostic';
import { lineSpan, type SourceLine } from '../symbols/line-map';

/** A call or a macro's call that led to a failure. */
export interface Caller extends Partial<SourceLine> {
  /** The routine that the call is in, if known. */
  name?: string;
  /** Its kind, if it was an interrupt that came there. */
  interrupt?: string;
}

export interface Failure {
  kind:
    | 'assertion'
    | 'bad-assertion'
    | 'unreached'
    | 'hang'
    | 'crash'
    | 'screenshot'
    | 'cannot-run'
    | 'until'
    | 'script'
    | 'check';
  message: string;
  span: Span;
  expected?: string;
  actual?: string;
  /** Innermost first. */
  callers?: Caller[];
  /** Other places that explain it. */
  notes?: Note[];
}

/** With a note for each call that led there. */
export function diagnosticOf({ kind, message, span, callers = [], notes = [] }: Failure): Diagnostic {
  const calls = callers.flatMap(({ name, file, line, interrupt }): Note[] => {
    const how = interrupt ? `${interrupt} came here` : 'Called from here';
    return file && line ? [{ message: name ? `${how}, in ${name}.` : `${how}.`, span: lineSpan({ file, line }) }] : [];
  });
  return { severity: 'error', code: kind, message, span, notes: [...notes, ...calls] };
}
