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
