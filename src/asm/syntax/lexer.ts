import { STRING_CONTINUATION } from './escapes';
import { Source, Token } from './source';

const enum Character {
  Other,
  Space,
  /** May make a name a template. */
  TemplatePart,
  Letter,
  Digit,
  /** May continue a name but not start one. */
  NameTail,
}

const CHUNK_SIZE = 512;
/** A number of this many digits stays a small integer. */
const MAX_PLAIN_DIGITS = 6;

const enum Code {
  LineFeed = 10,
  Quote = 34,
  Dollar = 36,
  Percent = 37,
  Apostrophe = 39,
  Star = 42,
  Dot = 46,
  Slash = 47,
  Semicolon = 59,
  Query = 63,
  Backslash = 92,
  OpenBrace = 123,
  CloseBrace = 125,
}

const CLASSES = new Uint8Array(256);
const DIGIT_VALUES = new Uint8Array(256).fill(255);
const PUNCTUATION = new Uint8Array(256);
for (let code = 0; code < 256; code++) {
  const lower = code | 0x20;
  if (code <= 32) CLASSES[code] = code === Code.LineFeed ? Character.Other : Character.Space;
  else if (code >= 48 && code <= 57) CLASSES[code] = Character.Digit;
  else if ((lower >= 97 && lower <= 122) || code >= 128) CLASSES[code] = Character.Letter;
  if (code >= 48 && code <= 57) DIGIT_VALUES[code] = code - 48;
  else if (lower >= 97 && lower <= 102) DIGIT_VALUES[code] = lower - 87;
}
for (const character of '_.@') CLASSES[character.charCodeAt(0)] = Character.Letter;
for (const character of '?{\\') CLASSES[character.charCodeAt(0)] = Character.TemplatePart;
for (const character of "$'") CLASSES[character.charCodeAt(0)] = Character.NameTail;
// prettier-ignore
for (const [character, kind] of Object.entries({
  ',': Token.Comma, ':': Token.Colon, '(': Token.Open, '[': Token.Open, ')': Token.Close, ']': Token.Close,
  '~': Token.Tilde, '+': Token.Plus, '-': Token.Minus, '#': Token.Hash, '^': Token.Caret,
})) {
  PUNCTUATION[character.charCodeAt(0)] = kind;
}
// prettier-ignore
const OPERATORS = new Map([
  ['=', Token.Assign], ['!', Token.Bang], ['|', Token.Bar], ['&', Token.Ampersand], ['<', Token.Less],
  ['>', Token.Greater], ['*', Token.Star], ['/', Token.Slash], ['||', Token.LogicalOr], ['&&', Token.LogicalAnd],
  ['==', Token.Equal], ['!=', Token.NotEqual], ['<=', Token.LessOrEqual], ['>=', Token.GreaterOrEqual],
  ['<<', Token.ShiftLeft], ['>>', Token.ShiftRight],
]);
const CHARACTER_ESCAPES: Record<string, number | undefined> = { n: 10, r: 13, t: 9, '0': 0 };

const MACRO_PART = /\\(?:\??\d+|[@.!])/y;
const BRACED_TEXT_START = /\{[ \t]*"/y;
const BRACED_TEXT_END = /[ \t]*\}/y;
const CONTINUATION = /\\[ \t]*(?:(?:;|\/\/)[^\n]*)?\n/y;
const UNUSUAL_NUMBER = /(?:0x([\da-f]+)|([\da-f]+)h|0b([01]+)|(\d{1,40}(?:\.\d{0,40})??))(?:\.[bwl])?(?![\w.])/iy;
const NUMBER_SUFFIX = /(?:h|\.[bwl])(?![\w.])/iy;
const WORD = /[$%]?[\w.]*/y;

const isInName = (code: number): boolean => CLASSES[code] >= Character.Letter || code === Code.Query;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Each `read` method takes the offset of a token's first character, and returns the offset after it. */
class Lexer {
  private kinds: Uint8Array;
  private values: Int32Array;
  private offsets: Int32Array;
  private count = 0;
  private readonly names: string[] = [];
  private readonly nameIndex = new Map<string, number>();
  /** No brace closes before this offset, which avoids searching a long line again for each one that opens. */
  private unclosedUntil = 0;

  constructor(
    private readonly text: string,
    private readonly limit: number,
  ) {
    const capacity = Math.min(text.length >> 2, limit) + Math.min(text.length, CHUNK_SIZE) + 8;
    this.kinds = new Uint8Array(capacity);
    this.values = new Int32Array(capacity);
    this.offsets = new Int32Array(capacity);
  }

  run(path: string): Source | undefined {
    const { text } = this;
    // In chunks, so that V8 optimises a whole function once instead of a running loop for each file.
    for (let at = 0; at < text.length;) {
      if (this.count >= this.limit) return undefined;
      const end = Math.min(at + CHUNK_SIZE, text.length);
      // A chunk has at most one token for each character, and the file's end adds two.
      while (this.count + end - at + 2 > this.kinds.length) this.grow();
      at = this.readPlainTokens(at, end);
      if (at < end) at = this.readToken(at);
    }
    this.endStatement(text.length);
    this.add(Token.EndOfFile, 0, text.length);
    const { count, names } = this;
    const [values, offsets] = [this.values.subarray(0, count), this.offsets.subarray(0, count)];
    return new Source(path, text, this.kinds.subarray(0, count), values, offsets, names, findLineStarts(text));
  }

  /**
   * Reads the simple tokens that make up nearly all source, and stops at any other. A build is mostly over before V8
   * has optimised it, so calls and field accesses are slow, and this loop has few.
   */
  private readPlainTokens(at: number, end: number): number {
    const { text, kinds, values, offsets } = this;
    const { length } = text;
    let { count } = this;
    while (at < end) {
      const code = text.charCodeAt(at);
      const type = CLASSES[code];
      if (type === Character.Space) {
        at++;
        continue;
      }
      let kind: Token = PUNCTUATION[code];
      let next = at + 1;
      let value = 0;
      if (type === Character.Letter) {
        let tail = Character.Other;
        while (next < length && (tail = CLASSES[text.charCodeAt(next)]) >= Character.Letter) next++;
        if (tail === Character.TemplatePart) break;
        kind = Token.Name;
        value = this.indexOfName(text.slice(at, next));
      } else if (code === Code.Dollar || type === Character.Digit) {
        const radix = code === Code.Dollar ? 16 : 10;
        const last = Math.min(next + MAX_PLAIN_DIGITS, length - 1);
        let digit = code === Code.Dollar ? 0 : code - 48;
        for (; digit < radix && next <= last; digit = DIGIT_VALUES[text.charCodeAt(next++)])
          value = value * radix + digit;
        if (digit < radix || CLASSES[text.charCodeAt(--next)] >= Character.TemplatePart) break;
        kind = Token.Integer;
      } else if (code === Code.Semicolon) {
        at = this.lineEnd(at);
        continue;
      } else if (code === Code.LineFeed) {
        if (count > 0 && kinds[count - 1] === Token.End) {
          at++;
          continue;
        }
      } else if (kind === Token.End) break;
      kinds[count] = kind;
      values[count] = value;
      offsets[count++] = at;
      at = next;
    }
    this.count = count;
    return at;
  }

  private add(kind: Token, value: number, offset: number): void {
    this.kinds[this.count] = kind;
    this.values[this.count] = value;
    this.offsets[this.count++] = offset;
  }

  private grow(): void {
    const { kinds, values, offsets } = this;
    const capacity = Math.min(kinds.length * 2, this.limit + CHUNK_SIZE + 8);
    (this.kinds = new Uint8Array(capacity)).set(kinds);
    (this.values = new Int32Array(capacity)).set(values);
    (this.offsets = new Int32Array(capacity)).set(offsets);
  }

  private indexOfName(name: string): number {
    let index = this.nameIndex.get(name);
    if (index === undefined) this.nameIndex.set(name, (index = this.names.push(name) - 1));
    return index;
  }

  private addNamed(kind: Token, name: string, offset: number): void {
    this.add(kind, this.indexOfName(name), offset);
  }

  private addInvalid(start: number, end: number): number {
    this.addNamed(Token.Invalid, this.text.slice(start, end), start);
    return end;
  }

  private endStatement(at: number): void {
    if (this.count === 0 || this.kinds[this.count - 1] !== Token.End) this.add(Token.End, 0, at);
  }

  private lineEnd(at: number): number {
    const end = this.text.indexOf('\n', at);
    return end < 0 ? this.text.length : end;
  }

  private readToken(at: number): number {
    const { text } = this;
    const code = text.charCodeAt(at);
    if (CLASSES[code] === Character.Letter || code === Code.Query) return this.readName(at);
    if (CLASSES[code] === Character.Digit) return this.readNumber(at);
    if (code === Code.Dollar) return this.readPrefixedNumber(at, 16);
    if (code === Code.Percent) return this.readPrefixedNumber(at, 2);
    if (code === Code.Quote) return this.readText(at, at);
    if (code === Code.Apostrophe) return this.readCharacter(at);
    if (code === Code.Backslash) return this.readBackslash(at);
    if (code === Code.OpenBrace) {
      const braced = matchAt(BRACED_TEXT_START, text, at);
      return braced ? this.readText(at, at + braced[0].length - 1) : this.readName(at);
    }
    const next = text.charCodeAt(at + 1);
    if (code === Code.Slash && next === Code.Star) return this.readComment(at);
    if (code === Code.Slash && next === Code.Slash) return this.lineEnd(at);
    if (code === Code.Star && (at === 0 || text.charCodeAt(at - 1) === Code.LineFeed)) return this.lineEnd(at);
    const pair = at + 1 < text.length ? OPERATORS.get(text.slice(at, at + 2)) : undefined;
    const kind = pair ?? OPERATORS.get(text[at]);
    if (kind === undefined) return this.addInvalid(at, at + 1);
    this.add(kind, 0, at);
    return at + (pair === undefined ? 1 : 2);
  }

  private readComment(start: number): number {
    const close = this.text.indexOf('*/', start + 2);
    if (close < 0) {
      this.addInvalid(start, start + 2);
      return this.text.length;
    }
    if (this.text.slice(start, close).includes('\n')) this.endStatement(start);
    return close + 2;
  }

  private readBackslash(start: number): number {
    const { text } = this;
    if (matchAt(MACRO_PART, text, start)) return this.readName(start);
    const continuation = matchAt(CONTINUATION, text, start);
    if (continuation) return start + continuation[0].length;
    if (text.charCodeAt(start + 1) > 32) return this.addInvalid(start, start + 1);
    this.endStatement(start);
    return start + 1;
  }

  private readName(start: number): number {
    const { text } = this;
    let at = start;
    let kind = Token.Name;
    let hasQuery = false;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (isInName(code)) {
        hasQuery ||= code === Code.Query;
        at++;
        continue;
      }
      let end = at;
      if (code === Code.Backslash) end += matchAt(MACRO_PART, text, at)?.[0].length ?? 0;
      else if (code === Code.OpenBrace) end = this.braceEnd(at);
      if (end === at) break;
      kind = Token.Template;
      at = end;
    }
    if (at === start) return this.addInvalid(start, start + 1);
    const name = text.slice(start, at);
    if (hasQuery && /.\?\d|^\?\d+\D/.test(name)) kind = Token.Template;
    const argument = kind === Token.Template ? /^\\(\d{1,6})(?:\.[bwl])?$/i.exec(name) : null;
    if (argument) this.add(Token.Argument, Number(argument[1]), start);
    else this.addNamed(kind, name, start);
    return at;
  }

  /** Past the brace that closes the one at `start`; `start` itself if the line has none. */
  private braceEnd(start: number): number {
    if (start < this.unclosedUntil) return start;
    const { text } = this;
    let at = start;
    for (let depth = 0; at < text.length && text.charCodeAt(at) !== Code.LineFeed; at++) {
      if (text.charCodeAt(at) === Code.OpenBrace) depth++;
      else if (text.charCodeAt(at) === Code.CloseBrace && --depth === 0) return at + 1;
    }
    this.unclosedUntil = at;
    return start;
  }

  private readText(start: number, quote: number): number {
    const { text } = this;
    let at = quote + 1;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === Code.Quote && start === quote && matchAt(STRING_CONTINUATION, text, at))
        at = STRING_CONTINUATION.lastIndex - 1;
      else if (code === Code.Quote || code === Code.LineFeed) break;
      if (code === Code.Backslash) at++;
    }
    if (text.charCodeAt(at) !== Code.Quote) return this.addInvalid(start, Math.min(at, text.length));
    const close = start === quote ? '' : matchAt(BRACED_TEXT_END, text, at + 1)?.[0];
    if (close === undefined) return this.addInvalid(start, at + 1);
    this.addNamed(start === quote ? Token.Text : Token.BracedText, text.slice(quote + 1, at), start);
    return at + 1 + close.length;
  }

  private readCharacter(start: number): number {
    const { text } = this;
    if (text[start + 2] === "'" && text[start + 1] !== '\n') {
      this.add(Token.Integer, text.charCodeAt(start + 1), start);
      return start + 3;
    }
    const escaped = text[start + 1] === '\\' ? CHARACTER_ESCAPES[text[start + 2]] : undefined;
    if (escaped === undefined || text[start + 3] !== "'") return this.addInvalid(start, start + 1);
    this.add(Token.Integer, escaped, start);
    return start + 4;
  }

  /** `$` or `%`. A `$` on its own is zero, as in WLA-DX. */
  private readPrefixedNumber(start: number, radix: number): number {
    const { text } = this;
    let at = start + 1;
    let value = 0;
    for (; at < text.length; at++) {
      const digit = DIGIT_VALUES[text.charCodeAt(at)];
      if (digit >= radix) break;
      value = value * radix + digit;
    }
    if (value > 0xffffffff || (radix === 2 && at === start + 1)) return this.addInvalid(start, at);
    if (at < text.length && isInName(text.charCodeAt(at))) {
      const suffix = matchAt(NUMBER_SUFFIX, text, at);
      if (!suffix) return this.addInvalid(start, start + matchAt(WORD, text, start)![0].length);
      at += suffix[0].length;
    }
    this.add(Token.Integer, value | 0, start);
    return at;
  }

  private readNumber(start: number): number {
    const { text } = this;
    let at = start;
    let value = 0;
    for (; at < text.length && CLASSES[text.charCodeAt(at)] === Character.Digit; at++) {
      value = value * 10 + text.charCodeAt(at) - 48;
    }
    const next = at < text.length ? text.charCodeAt(at) : Code.LineFeed;
    if (CLASSES[next] !== Character.Letter && next !== Code.Query && value <= 0x7fffffff) {
      this.add(Token.Integer, value, start);
      return at;
    }
    const match = matchAt(UNUSUAL_NUMBER, text, start);
    if (!match) return this.addInvalid(start, start + matchAt(WORD, text, start)![0].length);
    const [whole, prefixedHex, suffixedHex, binary, decimal] = match;
    if (decimal !== undefined && (next === Code.Dot || value > 0x7fffffff)) {
      this.addNamed(Token.Real, decimal, start);
      return start + whole.length;
    }
    value = binary ? parseInt(binary, 2) : parseInt(prefixedHex ?? suffixedHex, 16);
    if (!(value <= 0xffffffff)) return this.addInvalid(start, start + whole.length);
    this.add(Token.Integer, value | 0, start);
    return start + whole.length;
  }
}

function findLineStarts(text: string): Int32Array {
  let starts = new Int32Array((text.length >> 4) + 4);
  let count = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
    if (count + 1 === starts.length) {
      const known = starts;
      (starts = new Int32Array(known.length * 2)).set(known);
    }
    starts[count++] = at + 1;
  }
  starts[count] = text.length + 1;
  return starts.subarray(0, count + 1);
}

/** Splits decoded source into tokens. Undefined if there are more than `limit` of them. */
export function tokenize(path: string, text: string, limit: number): Source | undefined {
  return new Lexer(text, limit).run(path);
}
