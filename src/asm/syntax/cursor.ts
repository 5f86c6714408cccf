import { StatementError, type Problem } from '../reporting/reporter';
import type { Expansion } from '../result';
import { type Source, Token } from './source';

/** A place in the source, with the macro calls and includes that led to it. */
export interface Site {
  readonly source: Source;
  readonly at: number;
  /** The token after the last; one token is meant if this is absent. */
  readonly to?: number;
  readonly call: Call | undefined;
}

/** A macro call or an include that is being assembled. */
export interface Call extends Site {
  /** Absent for an include. */
  readonly macro: string | undefined;
  expansion: Expansion | undefined;
}

function describeInvalid(text: string): [message: string, remedy: string] {
  if (text === '/*') return ['This comment is never closed.', "End it with '*/'."];
  if (/^\{?\s*"/.test(text)) {
    const remedy = text.endsWith('\\"') ? "Write a backslash before the closing quote as '\\\\'." : undefined;
    return ['This string is not closed on its line.', remedy ?? 'Add the closing quote.'];
  }
  if (text === "'") return ['Single quotes hold exactly one character.', 'Put text in double quotes.'];
  if (text === '%') return ["'%' starts a binary number, but no 0 or 1 follows.", "For a remainder, use '#'."];
  if (/^[01]+b$/i.test(text)) return [`'${text}' is not a number.`, `Write it as %${text.slice(0, -1)}.`];
  if (/^[\d$%]/.test(text)) return [`'${text}' is not a 32-bit number.`, 'Write numbers as 42, $2A, 2Ah or %101010.'];
  return [`'${text}' has no meaning here.`, "Remove it, or start a comment with ';'."];
}

/** The reading position, and the basic operations for parsing a statement. */
export class Cursor {
  at = 0;
  /** The first token of the statement being assembled. */
  statementAt = 0;
  call: Call | undefined = undefined;

  constructor(public source: Source) {}

  get kind(): Token {
    return this.source.kinds[this.at];
  }

  get atEnd(): boolean {
    return this.source.kinds[this.at] <= Token.EndOfFile;
  }

  get word(): string {
    return this.source.wordAt(this.at);
  }

  /** The statement's directive or mnemonic, as written. */
  get directive(): string {
    return this.source.textOf(this.statementAt);
  }

  accept(kind: Token): boolean {
    if (this.source.kinds[this.at] !== kind) return false;
    this.at++;
    return true;
  }

  acceptWord(word: string): boolean {
    if (this.word !== word) return false;
    this.at++;
    return true;
  }

  /** Skips any commas, which are optional between values, and returns whether the statement continues. */
  hasMore(): boolean {
    const { kinds } = this.source;
    while (kinds[this.at] === Token.Comma) this.at++;
    return kinds[this.at] > Token.EndOfFile;
  }

  /** Skips any commas, and returns the first token of the next operand. */
  startOperand(): number {
    this.hasMore();
    return this.at;
  }

  skipLineEnds(): void {
    while (this.kind === Token.End) this.at++;
  }

  skipStatement(): void {
    this.at = this.source.statementEnd(this.at);
  }

  /** From the token `from` up to the cursor. */
  site(from = this.statementAt): Site {
    return { source: this.source, at: from, to: Math.max(this.at, from + 1), call: this.call };
  }

  /** Abandons the statement with an error, from the token `from` up to the cursor. */
  fail(code: string, message: string, remedy: Problem['remedy'], from = this.statementAt): never {
    throw new StatementError({ code, message, remedy, site: this.site(from) });
  }

  /** Fails because the directive belongs after `opener`, and there is none. */
  failWithout(opener: string): never {
    this.fail('unopened', `'${this.directive}' has no '${opener}' before it.`, 'Remove it, or add what it belongs to.');
  }

  /** Fails because the current token is not `what`. */
  expected(what: string, remedy?: Problem['remedy']): never {
    const text = this.source.textOf(this.at);
    if (this.kind === Token.Invalid) this.fail('syntax', ...describeInvalid(text), this.at);
    if (!this.atEnd) {
      this.fail('syntax', `Expected ${what}, but found '${text}'.`, remedy ?? `Correct or remove '${text}'.`, this.at);
    }
    const message = `Expected ${what} after '${this.source.textOf(this.at - 1)}', but the line ends.`;
    this.fail('syntax', message, remedy ?? 'Complete the line.', this.at - 1);
  }
}
