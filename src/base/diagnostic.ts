import { plainText } from './format';

/** Lines and columns count from 1; `endColumn` is just past the last character. */
export interface Span {
  file: string;
  line: number;
  column: number;
  endColumn: number;
}

/** Another place that explains a diagnostic: a macro call, an include, an earlier definition. */
export interface Note {
  message: string;
  span: Span;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  /** A stable name for the kind of fault, such as `jr-out-of-range`. */
  code: string;
  /** The cause, as a sentence. */
  message: string;
  /** What to do about it, as a sentence. */
  remedy?: string;
  span: Span;
  /** The chain of macro calls and includes comes innermost first. */
  notes?: Note[];
}

/** A cause and its remedy, before they are tied to a place. */
export interface ErrorText {
  message: string;
  remedy?: string;
}

/** The cause, and then the remedy if there is one. */
export const fullText = ({ message, remedy }: ErrorText): string => (remedy ? `${message} ${remedy}` : message);

export const startOf = (file: string): Span => ({ file, line: 1, column: 1, endColumn: 1 });

/** An error of a whole file. */
export const fileError = (file: string, code: string, { message, remedy }: ErrorText): Diagnostic => ({
  severity: 'error',
  code,
  message,
  remedy,
  span: startOf(file),
});

export const fileWarning = (file: string, code: string, text: ErrorText): Diagnostic => ({
  ...fileError(file, code, text),
  severity: 'warning',
});

export const hasErrors = (diagnostics: Diagnostic[]): boolean => diagnostics.some((d) => d.severity === 'error');

/** `file:line:column: error: message remedy`, then a line for each note. */
export function formatDiagnostic(diagnostic: Diagnostic, shorten = (path: string) => path): string {
  const line = (span: Span, kind: string, text: string): string =>
    plainText(`${shorten(span.file)}:${span.line}:${span.column}: ${kind}: ${text}`.replace(/\n/g, ' '));
  const { span, severity, notes = [] } = diagnostic;
  return [
    line(span, severity, fullText(diagnostic)),
    ...notes.map((note) => line(note.span, 'note', note.message)),
  ].join('\n');
}

/** A hardware check's finding ends with the check's id. */
export function formatFinding(finding: Diagnostic, shorten?: (path: string) => string): string {
  return formatDiagnostic({ ...finding, remedy: `${finding.remedy} [${finding.code}]` }, shorten);
}
