import type { Diagnostic } from '../base/diagnostic';
import { DiagnosticsError, UserError } from '../base/errors';
import type * as Library from './mode4';

export class Mode4Error extends Error implements Library.Mode4Error {
  override readonly name = 'Mode4Error';

  constructor(
    message: string,
    readonly code: string,
    readonly diagnostics: Library.Diagnostic[],
  ) {
    super(message);
  }
}

export function toLibraryDiagnostic({ severity, code, message, remedy, span }: Diagnostic): Library.Diagnostic {
  const { file, line, column } = span;
  return { severity, code, message, ...(remedy && { remedy }), file, line, column };
}

/** Turns a user's fault into a `Mode4Error`, whose stack leads to the user's own call. */
export async function withLibraryErrors<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const diagnostics = error instanceof DiagnosticsError ? error.diagnostics : [error.diagnosticIn('')];
    const placed = diagnostics.filter(({ span }) => span.file);
    throw new Mode4Error(error.message, error.diagnostic.code, placed.map(toLibraryDiagnostic));
  }
}
