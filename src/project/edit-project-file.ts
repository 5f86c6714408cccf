// Changes the text of mode4.json, leaving the rest of it, comments too, as it is.
import { applyEdits, modify, parse, type JSONPath, type ParseError } from 'jsonc-parser';

/** Undefined if the text is too broken to edit. An empty file has no settings. */
export function settingsIn(text: string): Record<string, unknown> | undefined {
  const errors: ParseError[] = [];
  const parsed = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const settings = parsed === undefined ? {} : parsed;
  return errors.length === 0 && settings && typeof settings === 'object' && !Array.isArray(settings)
    ? settings
    : undefined;
}

export function withSetting(text: string, path: JSONPath, value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length, insertFinalNewline: true };
  return applyEdits(text, modify(text, path, value, { formattingOptions }));
}
