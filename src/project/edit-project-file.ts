// Changes the text of mode4.json, leaving the rest of it, comments too, as it is.
import { applyEdits, modify, parse, type JSONPath, type ParseError } from 'jsonc-parser';
import { UserError } from '../base/errors';
import { isRecord } from '../base/schema';

export const cannotEdit = (): UserError =>
  new UserError('mode4.json was not changed, because it has errors.', { remedy: 'Fix them first.' });

/** Throws a `UserError` if the text has errors. An empty file has no settings. */
export function settingsIn(text: string): Record<string, unknown> {
  const errors: ParseError[] = [];
  const parsed = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length > 0 || (parsed !== undefined && !isRecord(parsed))) throw cannotEdit();
  return parsed ?? {};
}

/** Throws a `UserError` if the text has errors. */
export function withSetting(text: string, path: JSONPath, value: unknown): string {
  settingsIn(text);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length, insertFinalNewline: true };
  return applyEdits(text, modify(text, path, value, { formattingOptions }));
}
