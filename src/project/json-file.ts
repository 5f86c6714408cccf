import { getNodeValue, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import type { GenericSchema } from 'valibot';
import { type Diagnostic, type Span, type ErrorText, fileError } from '../base/diagnostic';
import { attempt, UserError } from '../base/errors';
import { basename } from '../base/paths';
import { isRecord, validate, type KeyPath } from '../base/schema';
import { decodeText } from '../base/text';
import type { Files } from '../host/files';
import { UNKNOWN_KEY } from './settings-schema';

const SYNTAX_ERRORS: Record<string, [cause: string, remedy: string]> = {
  InvalidSymbol: ['a word or symbol that JSON does not have', 'Put names and text in straight double quotes.'],
  PropertyNameExpected: ['no name where one must be', 'Write a name in double quotes.'],
  ValueExpected: ['no value where one must be', 'Add the value.'],
  ColonExpected: ['no colon after a name', 'Add the colon.'],
  CommaExpected: ['no comma before this', 'Add the comma.'],
  CloseBraceExpected: ["a '{' that is never closed", "Add the '}'."],
  CloseBracketExpected: ["a '[' that is never closed", "Add the ']'."],
  EndOfFileExpected: ["more text after the last '}'", 'Remove it.'],
  UnexpectedEndOfString: ['text with no closing quote', 'Add the quote.'],
  InvalidEscapeCharacter: ['a single backslash', 'Write paths with / or with \\\\.'],
  InvalidUnicode: ['a single backslash', 'Write paths with / or with \\\\.'],
};

const MAX_SIZE = 1 << 20;
/** For each severity. */
const MAX_DIAGNOSTICS = 100;

type Place = KeyPath | Pick<Node, 'offset' | 'length'>;

export interface JsonFormat<T> {
  schema: GenericSchema<unknown, T>;
  version: number;
  /** The code of its diagnostics. */
  code: string;
  unknownKeys: Diagnostic['severity'];
  /** The error for a file that cannot be read. */
  unreadable(reason: string): Required<ErrorText>;
}

/** One of our JSON files. Comments and trailing commas are allowed, and each error has its line and column. */
export class JsonFile<T = unknown> {
  readonly diagnostics: Diagnostic[] = [];
  /** Without the values that have errors. Undefined if the whole file has one. */
  readonly settings?: T;
  private readonly text: string = '';
  private root?: Node;

  constructor(
    readonly path: string,
    files: Pick<Files, 'read'>,
    private readonly format: JsonFormat<T>,
  ) {
    const bytes = attempt(() => files.read(path, MAX_SIZE));
    if (bytes instanceof UserError) {
      this.diagnostics.push(fileError(path, format.code, format.unreadable(bytes.reason)));
      return;
    }
    this.text = decodeText(bytes);
    const value = this.parse();
    // The other keys of a newer format would only add noise.
    if (this.diagnostics.length > 0 || !this.checkVersion(value)) return;
    const { output, errors } = validate(format.schema, value);
    for (const { path, inKey, type, message, remedy } of errors) {
      const severity = type === UNKNOWN_KEY ? format.unknownKeys : 'error';
      if (this.hasRoomFor(severity)) this.report(this.nodeAt(path, inKey) ?? path, message, remedy, severity);
    }
    this.settings = output;
  }

  /** The diagnostics stay in the order of the file. */
  report(place: Place, message: string, remedy: string, severity: Diagnostic['severity'] = 'error'): undefined {
    if (!this.hasRoomFor(severity)) return;
    this.diagnostics.push({ severity, code: this.format.code, message, remedy, span: this.spanOf(place) });
    this.diagnostics.sort((a, b) => a.span.line - b.span.line || a.span.column - b.span.column);
  }

  spanOf(place: Place): Span {
    const { offset, length } = (Array.isArray(place) ? this.nodeAt(place) : place) ?? { offset: 0, length: 1 };
    const before = this.text.slice(0, offset);
    const column = offset - before.lastIndexOf('\n');
    const width = this.text.slice(offset, offset + length).split('\n', 1)[0].length;
    return { file: this.path, line: before.split('\n').length, column, endColumn: column + width };
  }

  /** The keys of an object as they are written, with any repeats. */
  keysAt(path: KeyPath): Node[] {
    return this.nodeAt(path)?.children?.flatMap(({ children }) => children?.[0] ?? []) ?? [];
  }

  /** The value at a path or its key, or else the nearest parent that exists. Of repeated keys, the last counts. */
  private nodeAt(path: KeyPath, wantsKey = false): Node | undefined {
    let [key, value] = [this.root, this.root];
    for (const step of path) {
      const children = value?.children ?? [];
      const named = (fold: (name: string) => string): Node[] | undefined =>
        children.findLast((property) => fold(String(property.children?.[0]?.value)) === step)?.children;
      const found =
        value?.type === 'array'
          ? [children[+step], children[+step]]
          : (named((name) => name) ?? named((name) => name.toLowerCase()));
      if (!found?.[1]) return value;
      [key, value] = found;
    }
    return wantsKey ? key : value;
  }

  private hasRoomFor(severity: Diagnostic['severity']): boolean {
    return this.diagnostics.filter((each) => each.severity === severity).length < MAX_DIAGNOSTICS;
  }

  private parse(): unknown {
    const errors: ParseError[] = [];
    try {
      // Text pasted from a web page has no-break spaces.
      const text = this.text.replace(/"(?:[^"\\\n]|\\.)*"|\u00a0/g, (match) => (match.length > 1 ? match : ' '));
      this.root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
      if (errors.length === 0) return this.root && getNodeValue(this.root);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return this.report([], `${basename(this.path)} is nested too deeply.`, 'Remove the brackets.');
    }
    const [cause, remedy] = SYNTAX_ERRORS[printParseErrorCode(errors[0].error)] ?? ['a syntax error', 'Fix it.'];
    return this.report(errors[0], `This is not valid JSON: there is ${cause}.`, remedy);
  }

  private checkVersion(value: unknown): boolean {
    const known = this.format.version;
    const version = isRecord(value) ? value.version : undefined;
    if (version === undefined || version === known) return true;
    const [message, remedy] =
      Number.isInteger(version) && Number(version) > known
        ? [`This file has version ${version}, but only version ${known} is supported.`, 'Update Mode 4.']
        : ['"version" is the version of the file format, not of the game.', `Write ${known}, or leave it out.`];
    this.report(['version'], message, remedy);
    return false;
  }
}
