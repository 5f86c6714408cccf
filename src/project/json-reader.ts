import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import type { Diagnostic, Span } from '../base/diagnostic';
import { quoted } from '../base/format';
import { basename } from '../base/paths';
import { isDefinitionName } from './defines';
import type { Defines } from './program';

const SYNTAX_FAULTS: Record<string, [cause: string, remedy: string]> = {
  InvalidSymbol: ['a word or sign that JSON does not have', 'Put names and text in straight double quotes.'],
  PropertyNameExpected: ['no name where one must be', 'Write a name in double quotes.'],
  ValueExpected: ['no value where one must be', 'Add the value.'],
  ColonExpected: ['no colon after a name', 'Add the colon.'],
  CommaExpected: ['no comma before this', 'Add the comma.'],
  CloseBraceExpected: ["a '{' that is never closed", "Add the '}'."],
  CloseBracketExpected: ["a '[' that is never closed", "Add the ']'."],
  EndOfFileExpected: ["more text after the last '}'", 'Remove it.'],
  UnexpectedEndOfString: ['text with no closing quote', 'Add the quote.'],
  InvalidEscapeCharacter: ['a lone backslash', 'Write paths with / or with \\\\.'],
  InvalidUnicode: ['a lone backslash', 'Write paths with / or with \\\\.'],
};

type Place = Pick<Node, 'offset' | 'length'>;

/** What our JSON files have in common: comments and trailing commas are allowed, and a fault has its place. */
export abstract class JsonReader {
  protected readonly diagnostics: Diagnostic[] = [];

  constructor(
    protected readonly path: string,
    private readonly text: string,
    /** That of its diagnostics. */
    private readonly code: string,
  ) {}

  protected parse(): Node | undefined {
    const errors: ParseError[] = [];
    let root: Node | undefined;
    try {
      // Text pasted from a web page has no-break spaces.
      const text = this.text.replace(/"(?:[^"\\\n]|\\.)*"|\u00a0/g, (match) => (match.length > 1 ? match : ' '));
      root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return this.report(
        { offset: 0, length: 1 },
        `${basename(this.path)} is nested too deeply.`,
        'Remove the brackets.',
      );
    }
    if (errors.length === 0) return root;
    const [cause, remedy] = SYNTAX_FAULTS[printParseErrorCode(errors[0].error)] ?? ['something malformed', 'Mend it.'];
    return this.report(errors[0], `This is not valid JSON: there is ${cause}.`, remedy);
  }

  protected checkVersion(node: Node, known: number): boolean {
    if (node.value === known) return true;
    if (Number.isInteger(node.value) && node.value > known) {
      this.report(node, `This file is of version ${node.value}, and only ${known} is known here.`, 'Update Mode 4.');
    } else {
      this.report(
        node,
        '"version" is that of this file\'s format, not of the game.',
        `Write ${known}, or leave it out.`,
      );
    }
    return false;
  }

  protected readDefines(node: Node): Defines | undefined {
    if (node.type !== 'object') {
      return this.report(node, '"defines" must be an object.', 'Write it like { "DEBUG": null, "LIVES": 3 }.');
    }
    const defines = propertiesOf(node).filter(([name, value]) => {
      if (!isDefinitionName(name.value)) {
        return this.report(name, `${quoted(name.value)} cannot be the name of a definition.`, 'Rename it.');
      }
      if (value.type === 'string' || value.type === 'number' || value.type === 'null') return true;
      const remedy = 'Use 1 or 0 for true or false, and null to define it with no value.';
      return this.report(value, `The definition ${quoted(name.value)} must be a number, text or null.`, remedy);
    });
    return Object.fromEntries(defines.map(([name, value]) => [name.value, value.value]));
  }

  protected isPath(key: string, node: Node): boolean {
    if (node.type !== 'string' || node.value.trim() === '') {
      this.report(node, `"${key}" needs a path.`, `Write it in double quotes, as seen from ${basename(this.path)}.`);
      return false;
    }
    if (![...(node.value as string)].some((character) => character < ' ')) return true;
    this.report(
      node,
      'JSON reads a backslash in this path as a control character.',
      'Write paths with / or with \\\\.',
    );
    return false;
  }

  protected report(
    place: Place,
    message: string,
    remedy?: string,
    severity: Diagnostic['severity'] = 'error',
  ): undefined {
    if (this.diagnostics.length >= 100) return;
    this.diagnostics.push({ severity, code: this.code, message, remedy, span: this.spanOf(place) });
  }

  protected spanOf(place: Place): Span {
    const before = this.text.slice(0, place.offset);
    const column = place.offset - before.lastIndexOf('\n');
    const width = this.text.slice(place.offset, place.offset + place.length).split('\n', 1)[0].length;
    return { file: this.path, line: before.split('\n').length, column, endColumn: column + width };
  }
}

export const propertiesOf = (object: Node): [key: Node, value: Node][] =>
  (object.children ?? []).map((property) => property.children as [Node, Node]);
