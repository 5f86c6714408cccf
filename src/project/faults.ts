import type { Diagnostic, Span } from '../asm/diagnostic';

/** A cause and its remedy, before it is tied to a place. */
export interface Refusal {
  message: string;
  remedy: string;
}

export const startOf = (file: string): Span => ({ file, line: 1, column: 1, endColumn: 1 });

/** An error of a whole file. */
export const fileError = (file: string, code: string, { message, remedy }: Refusal): Diagnostic => ({
  severity: 'error',
  code,
  message,
  remedy,
  span: startOf(file),
});

export const fileWarning = (file: string, code: string, refusal: Refusal): Diagnostic => ({
  ...fileError(file, code, refusal),
  severity: 'warning',
});

export const hasErrors = (diagnostics: Diagnostic[]): boolean => diagnostics.some((d) => d.severity === 'error');

/** `a, b or c` */
export function listOf(items: readonly string[], conjunction: 'or' | 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** A user's word in quotes, cut short if a wrong kind of file made it long. */
export const quoted = (word: string): string => `'${word.length > 40 ? `${word.slice(0, 40)}…` : word}'`;

export function sizeText(bytes: number): string {
  if (bytes >= 1 << 20) return `${Math.ceil((bytes / (1 << 20)) * 10) / 10} MB`;
  return bytes >= 1024 ? `${Math.ceil(bytes / 1024)} KB` : `${bytes} bytes`;
}
