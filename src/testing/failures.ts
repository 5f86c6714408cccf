import type { Diagnostic, Note } from '../base/diagnostic';
import { lineSpan, type Failure } from './test-case';

/** With a note for each call that led there. */
export function diagnosticOf({ kind, message, span, callers = [] }: Failure): Diagnostic {
  const notes = callers.flatMap(({ name, file, line, interrupt }): Note[] => {
    const how = interrupt ? `${interrupt} came here` : 'Called from here';
    return file && line ? [{ message: name ? `${how}, in ${name}.` : `${how}.`, span: lineSpan({ file, line }) }] : [];
  });
  return { severity: 'error', code: kind, message, span, notes };
}
