// The part of the POSIX shell's grammar that build scripts use. Words stay as written until they are expanded.
import { ScriptTooComplex } from './transcript';

interface Redirection {
  operator: string;
  /** For a here-document, its text. */
  target: string;
}

export type Statement = { joiner?: string; redirections: Redirection[] } & (
  | { kind: 'command'; words: string[] }
  | { kind: 'group'; body: Statement[]; subshell: boolean }
  | { kind: 'if'; condition: Statement[]; then: Statement[]; otherwise: Statement[] }
  | { kind: 'for'; name: string; words: string[]; body: Statement[] }
  | { kind: 'function'; name: string; body: Statement }
);

interface Token {
  text: string;
  operator: boolean;
}

const CLOSERS: Record<string, string | undefined> = { '(': ')', '{': '}', '"': '"', '`': '`' };

/** Where the quotation or substitution that opens at `start` ends, or the next index if none opens there. */
export function skipPiece(text: string, start: number, inQuotes = false, depth = 0): number {
  if (depth > 50) throw new ScriptTooComplex();
  if (text[start] === '\\') return start + 2;
  if (text[start] === "'" && !inQuotes) return text.indexOf("'", start + 1) + 1 || text.length;
  const dollar = text[start] === '$' && (text[start + 1] === '(' || text[start + 1] === '{');
  const opener = dollar ? text[start + 1] : text[start];
  if (!dollar && (opener === '{' || (inQuotes && opener !== '`'))) return start + 1;
  const closer = CLOSERS[opener];
  if (!closer) return start + 1;
  let at = start + (dollar ? 2 : 1);
  while (at < text.length && text[at] !== closer) at = skipPiece(text, at, opener === '"', depth + 1);
  return at + 1;
}

function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  const gap = /(?:[ \t]|\\\n)*(?:#.*)?/y;
  const operator = /\d?(?:<<<|<<-?|>>|[<>]&?)|&>|&&|\|\||;;|[;&|()\n]/y;
  let hereDocument: Token | undefined;
  for (let at = 0; ;) {
    gap.lastIndex = at;
    at += gap.exec(text)?.[0].length ?? 0;
    if (at >= text.length) return tokens;
    operator.lastIndex = at;
    const sign = operator.exec(text)?.[0];
    if (sign) {
      tokens.push({ text: sign, operator: true });
      at += sign.length;
      if (sign !== '\n' || !hereDocument) continue;
      const delimiter = hereDocument.text.replace(/['"\\]/g, '');
      const line = /.*\n?/y;
      for (hereDocument.text = ''; at < text.length;) {
        line.lastIndex = at;
        const written = line.exec(text)![0] || text[at];
        at += written.length;
        if (written.trim() === delimiter) break;
        hereDocument.text += written;
      }
      hereDocument = undefined;
      continue;
    }
    const start = at;
    // The brackets of `list=(a b)` belong to the word.
    while (at < text.length && (!/[ \t\n;&|()<>]/.test(text[at]) || (text[at] === '(' && text[at - 1] === '='))) {
      at = skipPiece(text, at);
    }
    const word = { text: text.slice(start, at).replaceAll('\\\n', ''), operator: false };
    if (/^<<-?$/.test(tokens.at(-1)?.text ?? '')) hereDocument = word;
    tokens.push(word);
  }
}

export const shellWords = (text: string): string[] =>
  tokenise(text).flatMap((token) => (token.operator ? [] : [token.text]));

/** Never fails: what it does not understand becomes a command that does nothing. */
export const parseShell = (text: string): Statement[] => new Parser(tokenise(text)).list([]);

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  private get next(): Token | undefined {
    return this.tokens[this.at];
  }

  private take(): string {
    return this.tokens[this.at++]?.text ?? '';
  }

  /** Reads up to one of `enders`, which is left for the caller. */
  list(enders: string[]): Statement[] {
    const statements: Statement[] = [];
    let joiner: string | undefined;
    while (this.next && !enders.includes(this.next.text)) {
      if (this.next.operator && !/[(<>]/.test(this.next.text)) {
        const separator = this.take();
        if (separator !== '\n') joiner = separator;
      } else {
        statements.push({ ...this.statement(), joiner });
        joiner = undefined;
      }
    }
    return statements;
  }

  private through(ender: string): Statement[] {
    const body = this.list([ender]);
    this.at++;
    return body;
  }

  private statement(): Statement {
    if (++this.depth > 50) throw new ScriptTooComplex();
    const statement = this.compound() ?? this.command();
    this.depth--;
    while (this.takeRedirection(statement.redirections));
    return statement;
  }

  private compound(): Statement | undefined {
    const keyword = this.take();
    const redirections: Redirection[] = [];
    if (keyword === '(' || keyword === '{') {
      return { kind: 'group', body: this.through(CLOSERS[keyword]!), subshell: keyword === '(', redirections };
    }
    if (keyword === 'if') return this.conditional();
    if (keyword === 'for') {
      const header = this.through('do')[0];
      const [name = '', , ...words] = header?.kind === 'command' ? header.words : [];
      return { kind: 'for', name, words, body: this.through('done'), redirections };
    }
    if (keyword === 'while' || keyword === 'until' || keyword === 'case') {
      // These read the caller's options, and the build that we want is the one with none.
      this.through(keyword === 'case' ? 'esac' : 'done');
      return { kind: 'command', words: [], redirections };
    }
    if (keyword === 'function' || (this.next?.text === '(' && this.tokens[this.at + 1]?.text === ')')) {
      const name = keyword === 'function' ? this.take() : keyword;
      if (this.next?.text === '(') this.at += 2;
      while (this.next?.text === '\n') this.at++;
      return { kind: 'function', name, body: this.statement(), redirections };
    }
    this.at--;
    return undefined;
  }

  private conditional(): Statement {
    if (++this.depth > 50) throw new ScriptTooComplex();
    const condition = this.through('then');
    const then = this.list(['elif', 'else', 'fi']);
    const ender = this.take();
    const otherwise = ender === 'elif' ? [this.conditional()] : ender === 'else' ? this.through('fi') : [];
    this.depth--;
    return { kind: 'if', condition, then, otherwise, redirections: [] };
  }

  private command(): Statement {
    const words: string[] = [];
    const redirections: Redirection[] = [];
    while (this.next) {
      if (!this.next.operator) words.push(this.take());
      else if (!this.takeRedirection(redirections)) break;
    }
    return { kind: 'command', words, redirections };
  }

  private takeRedirection(redirections: Redirection[]): boolean {
    if (!this.next?.operator || !/[<>]/.test(this.next.text)) return false;
    redirections.push({ operator: this.take(), target: this.take() });
    return true;
  }
}
