import { formatDiagnostic, fullText, startOf, type Diagnostic, type Span } from './diagnostic';
import { plural } from './format';

export interface ErrorDetails {
  code?: string;
  remedy?: string;
  /** For an error of a whole file. */
  file?: string;
  span?: Span;
  /** The cause as a clause, such as `the disk is full`, for a caller that writes its own sentence. */
  reason?: string;
}

/** A fault in the user's files or request. Any other error is a bug. `message` has both the cause and the remedy. */
export class UserError extends Error {
  /** Plain data, so it can be posted between workers. */
  readonly diagnostic: Omit<Diagnostic, 'span'> & { span?: Span };
  readonly reason: string;

  constructor(message: string, { code = 'user-error', remedy, file, span, reason = message }: ErrorDetails = {}) {
    super(fullText({ message, remedy }));
    this.diagnostic = { severity: 'error', code, message, remedy, span: file === undefined ? span : startOf(file) };
    this.reason = reason;
  }

  /** The diagnostic, at the start of `file` unless it has a place of its own. */
  diagnosticIn(file: string): Diagnostic {
    return { ...this.diagnostic, span: this.diagnostic.span ?? startOf(file) };
  }
}

const MAX_ERRORS_IN_MESSAGE = 20;

/** The errors of a build or a script, with its warnings. One that has no file is about the arguments of a call. */
export class DiagnosticsError extends UserError {
  /** The default `code` is that of the first error. */
  constructor(
    readonly diagnostics: Diagnostic[],
    code?: string,
  ) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    const [{ span }] = errors;
    const texts = errors.slice(0, MAX_ERRORS_IN_MESSAGE).map((each) => formatWithOptionalFile(each));
    if (errors.length > texts.length) texts.push(`${plural(errors.length - texts.length, 'more error')}.`);
    super(texts.join('\n'), { code: code ?? errors[0].code, span: span.file ? span : undefined });
  }
}

export const formatWithOptionalFile = (diagnostic: Diagnostic, shorten?: (path: string) => string): string =>
  diagnostic.span.file ? formatDiagnostic(diagnostic, shorten) : fullText(diagnostic);

/** The text to show for a caught error. */
export const errorMessage = (error: unknown): string =>
  error instanceof UserError ? error.message : `Internal error in Mode 4: ${String(error)}`;

/** Returns a `UserError` instead of throwing it. */
export function attempt<T>(action: () => T): T | UserError {
  try {
    return action();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** Returns undefined instead of throwing a `UserError`. */
export function orUndefined<T>(action: () => T): T | undefined {
  const result = attempt(action);
  return result instanceof UserError ? undefined : result;
}

/** Ends a switch over a union, so that a forgotten case fails to compile. */
export function assertNever(value: never): never {
  throw new Error(`Unhandled case: ${JSON.stringify(value)}`);
}
