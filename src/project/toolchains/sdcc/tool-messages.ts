// Turns what SDCC's compiler, assembler and linker print into diagnostics at the user's own lines.
import { fileError, hasErrors, startOf, type Diagnostic, type Span } from '../../../base/diagnostic';
import { basename, isAbsolute, posix } from '../../../base/paths';
import { decodeText } from '../../../base/text';
import type { ModuleStep } from './plan';
import type { SourceCopy } from './source-copies';
import type { ToolResult } from './tool-runner';

export interface BuiltModule {
  step: ModuleStep;
  /** Of its object and its listing, without an extension. No two modules share one. */
  stem: string;
  /** Its own source comes first. */
  copies: SourceCopy[];
  result: ToolResult;
  object?: Uint8Array;
  /** The assembly that the compiler wrote. */
  listing?: Uint8Array;
}

/** `file:line: warning 85: text`, `file:line:column: fatal error: text`, and the assembler's `file:line: Error: <a> text`. */
const MESSAGE =
  /^(?:(.+?):(\d+):(?:(\d+):)?|at \d+:|-:0:)\s*(syntax error|fatal error|error|warning)(?: (\d+))?: ?(?:<\w> )?(.*)$/i;
/** What follows from a failure of the preprocessor. */
const EMPTY_FILE = '190';
const MAX_QUOTED_LENGTH = 600;

const sentence = (text: string): string =>
  text
    .trim()
    .replace(/^[a-z]/, (c) => c.toUpperCase())
    .replace(/[^.?!]$/, '$&.');

const linesOf = (bytes: Uint8Array | undefined): string[] => (bytes ? decodeText(bytes).split('\n') : []);

/** Marks `word` if the line has it, else from the column or the line's start to its end. */
function spanIn({ path, original }: SourceCopy, line: number, column?: number, word?: string): Span {
  const text = linesOf(original)[line - 1] ?? '';
  const match = word && /^\w+$/.test(word) ? new RegExp(`\\b_?${word}\\b`).exec(text) : null;
  if (match) return { file: path, line, column: match.index + 1, endColumn: match.index + 1 + match[0].length };
  const start = Math.min(column ?? text.search(/\S|$/) + 1, text.length + 1);
  return { file: path, line, column: start, endColumn: Math.max(start, text.trimEnd().length + 1) };
}

const copyNamed = ({ copies }: BuiltModule, name: string): SourceCopy | undefined =>
  copies.find((copy) => copy.name === posix.join(name.replaceAll('\\', '/')));

/** The compiler quotes each line of C in a comment before its code. `line` counts from 0. */
function spanOfListingLine(module: BuiltModule, line: number, word?: string): Span {
  const quoted = linesOf(module.listing)
    .slice(0, line + 1)
    .map((text) => /^;(\S.*?):(\d+): /.exec(text));
  const [, name = '', number] = quoted.findLast(Boolean) ?? [];
  const copy = copyNamed(module, name);
  return copy ? spanIn(copy, Number(number), undefined, word) : startOf(module.step.source);
}

/** For a tool that has failed in a way that is not understood. */
function otherFailure(file: string, tool: string, { output, exitCode, signal }: ToolResult): Diagnostic {
  const cause = output.trim().slice(-MAX_QUOTED_LENGTH) || `it ended with ${signal ?? `exit status ${exitCode}`}`;
  return fileError(file, 'sdcc', { message: sentence(`SDCC's ${tool} failed: ${cause}`) });
}

export function moduleDiagnostics(module: BuiltModule): Diagnostic[] {
  const { step, result, stem } = module;
  const diagnostics = result.output.split('\n').flatMap((printed): Diagnostic | [] => {
    const [, name, line, column, kind, number, text] = MESSAGE.exec(printed) ?? [];
    if (!kind || (number === EMPTY_FILE && !result.succeeded)) return [];
    const [, token, tokenEnd] = /^token -> '(.*)' ; column (\d+)/.exec(text) ?? [];
    const word = token ?? /'(\w+)'/.exec(text)?.[1];
    const copy = name === undefined ? undefined : copyNamed(module, name);
    let span = startOf(step.source);
    if (copy) span = spanIn(copy, Number(line), Number(column ?? tokenEnd) || undefined, word);
    else if (name?.endsWith(`${stem}.asm`)) span = spanOfListingLine(module, Number(line) - 1);
    else if (name && isAbsolute(name)) span = { ...startOf(name), line: Number(line) };
    const severity = /warning/i.test(kind) ? 'warning' : 'error';
    const diagnostic = { severity, code: number ? `sdcc-${number}` : 'sdcc', message: sentence(text), span } as const;
    const missing = /^(.+): No such file or directory/.exec(text)?.[1];
    if (missing) {
      const remedy = 'Check its name, or add its folder to "includeDirs" in mode4.json.';
      return { ...diagnostic, code: 'missing-file', message: `Cannot find '${missing}'.`, remedy };
    }
    if (token === undefined) return diagnostic;
    const remedy = "Look for a missing ';' or bracket, or an unknown type, just before it.";
    return { ...diagnostic, message: `Syntax error at ${token ? `'${token}'` : 'the end of the file'}.`, remedy };
  });
  if (!result.succeeded && !hasErrors(diagnostics)) diagnostics.push(otherFailure(step.source, step.tool, result));
  return diagnostics;
}

const withoutLinkerPrefix = (symbol: string): string => symbol.replace(/^b?_/, '');

/** Where a module first uses a symbol, or where it defines it. */
function spanOfSymbol(module: BuiltModule, symbol: string, isDefinition: boolean): Span {
  const [source] = module.copies;
  const name = withoutLinkerPrefix(symbol);
  const has = (text: string, word: string): boolean => text.split(/[^\w$]+/).includes(word);
  const matches = (text: string): boolean =>
    text.trimStart().startsWith(`${symbol}:`)
      ? isDefinition
      : !isDefinition && !/^\s*(;|\.globl)/.test(text) && has(text, symbol);
  const line = linesOf(module.listing ?? source.original).findIndex(matches);
  if (!module.listing) return spanIn(source, Math.max(line, 0) + 1, undefined, name);
  const quoted = isDefinition ? undefined : spanOfListingLine(module, line, name);
  // The optimiser may have moved a call into the code of a later line.
  const user = module.copies.find(({ path }) => path === quoted?.file);
  const usedAt = linesOf(user?.original)
    .slice(0, quoted?.line)
    .findLastIndex((text) => has(text, name));
  if (user && usedAt >= 0) return spanIn(user, usedAt + 1, undefined, name);
  // Data has no line in the listing.
  for (const copy of module.copies) {
    const index = linesOf(copy.original).findIndex(
      (text) => has(text, name) && !/^\s*(extern\b|\/[/*]|\*)|^[^=]*\)\s*;/.test(text),
    );
    if (index >= 0) return spanIn(copy, index + 1, undefined, name);
  }
  return quoted ?? startOf(source.path);
}

const linkerMessages = (output: string): string[] =>
  output
    .split(/^\s*(?=\?ASlink-|Multiple definition)/m)
    .map((text) => text.replace(/^removing .*/m, '').trim())
    .filter((text) => /^(\?ASlink-|Multiple definition)/.test(text));

/** The linker fails with these, but its output is sound. */
const HARMLESS = [
  // With --debug, a function in a header has the same line symbols in each module.
  /^Multiple definition of '?\S*\$/,
  // From 4.4 on, an object names its calling convention. One from 4.2, as in devkitSMS, has the same and does not say.
  /Conflicting sdcc options:(\s*"-mz80( sdcccall\(1\))?" in module "[^"]*"( and|\.))+$/,
  // A second SDCC also searches the library of the one that the system has.
  /found more than once:(\s*Library: '[^\n]*z80\.lib'.*)+$/,
];

const isHarmless = (text: string): boolean => HARMLESS.some((pattern) => pattern.test(text));

/** Of two libraries that have a symbol, the first is used. */
const isOnlyWarning = (text: string): boolean => isHarmless(text) || text.includes('found more than once');

export const hasOnlyWarnings = (output: string): boolean =>
  linkerMessages(output).length > 0 && linkerMessages(output).every(isOnlyWarning);

export function linkDiagnostics(result: ToolResult, modules: BuiltModule[], origin: string): Diagnostic[] {
  const having = (record: string): BuiltModule[] =>
    modules.filter(({ object }) => object && decodeText(object).includes(`\nS ${record}`));
  const seen = new Set<string>();
  const isFirst = (key: string): boolean => !seen.has(key) && !!seen.add(key);
  const diagnostics = linkerMessages(result.output).flatMap((text): Diagnostic[] => {
    if (isHarmless(text)) return [];
    const [, missing, user] = /Undefined Global '?([^\s']+)'? referenced by module '?([^\s']+)/.exec(text) ?? [];
    if (missing)
      return isFirst(withoutLinkerPrefix(missing))
        ? undefinedErrors(missing, user, having(`${missing} Ref`), origin)
        : [];
    const repeated = /Multiple definition of '?([^\s']+)/.exec(text)?.[1];
    if (repeated) return isFirst(repeated) ? [repeatedError(repeated, having(`${repeated} Def`), origin)] : [];
    const message = sentence(`SDCC's linker says: ${text.replace(/^\?ASlink-\w+-/, '').replace(/\s+/g, ' ')}`);
    const severity =
      isOnlyWarning(text) || (result.succeeded && !text.startsWith('?ASlink-Error')) ? 'warning' : 'error';
    return [{ ...fileError(origin, 'sdcc-link', { message }), severity }];
  });
  if (!result.succeeded && !hasErrors(diagnostics)) diagnostics.push(otherFailure(origin, 'linker', result));
  return diagnostics;
}

function undefinedErrors(symbol: string, user: string, users: BuiltModule[], origin: string): Diagnostic[] {
  const error = { severity: 'error', code: 'undefined-symbol' } as const;
  if (symbol === '_main')
    return [
      { ...error, message: 'The program has no main function.', remedy: 'Add void main(void).', span: startOf(origin) },
    ];
  const remedy = 'Define it, or add the file or the library that does.';
  const name = withoutLinkerPrefix(symbol);
  if (users.length === 0)
    return [
      {
        ...error,
        message: `'${name}' is used by the module ${user}, but is not defined.`,
        remedy,
        span: startOf(origin),
      },
    ];
  const message = `'${name}' is used here, but no file of the program defines it.`;
  return users.map((module) => ({ ...error, message, remedy, span: spanOfSymbol(module, symbol, false) }));
}

function repeatedError(symbol: string, owners: BuiltModule[], origin: string): Diagnostic {
  const spans = owners.map((module) => spanOfSymbol(module, symbol, true));
  const places = owners.map(({ step }) => basename(step.source));
  return {
    severity: 'error',
    code: 'duplicate-symbol',
    message: `'${withoutLinkerPrefix(symbol)}' is defined more than once, in ${[...places, 'a library'].slice(0, Math.max(2, places.length)).join(' and ')}.`,
    remedy: "Keep one definition and declare the others 'extern', or make each 'static'.",
    span: spans.at(-1) ?? startOf(origin),
    notes: spans.slice(0, -1).map((span) => ({ message: 'It is also defined here.', span })),
  };
}
