// Substitutes macro arguments and `{}` into names, strings and instructions.
import type { Unit } from '../assembling/unit';
import { LIMITS } from '../limits';
import { joinLines, unescape } from '../syntax/escapes';
import { tokenize } from '../syntax/lexer';
import { type Source, Token } from '../syntax/source';
import { toByteString } from '../syntax/source-text';
import { toInteger } from './arithmetic';
import { lengthOf, rawArgument } from './names';
import { evaluateNow } from './operations';
import { Reference } from './value';

const MACRO_PART = /\\(\??)([1-9]\d*)|\\([@.!])/y;
const FORMAT = /^\s*%(?:\.(\d{0,2}))?([xXdi])\s*\{(.*)\}\s*$/;
const MAX_SNIPPETS = 20_000;
const PASTE_STEPS = 6;

export function checkLength(unit: Unit, text: string): string {
  unit.build.countSteps(text.length >> 3);
  if (text.length <= LIMITS.textLength) return text;
  const message = `This text is longer than ${LIMITS.textLength} characters.`;
  return unit.fail('text-too-long', message, 'Split it, or stop the loop that adds to it.');
}

/** Tokenises text that replaces the tokens `from` to `to` of the current source. */
export function snippet(unit: Unit, text: string, from: number, to: number): Source {
  const origin = unit.source.origin ?? { source: unit.source, from, to };
  const { snippets, path } = origin.source;
  const key = `${origin.from} ${text}`;
  let source = snippets.get(key);
  if (!source) {
    unit.build.countRecords(4 + (text.length >> 3));
    source = tokenize(path, ` ${text}`, text.length + 2)!;
    source.origin = origin;
    if (snippets.size >= MAX_SNIPPETS) snippets.clear();
    snippets.set(key, source);
  }
  return source;
}

function argumentType(unit: Unit, number: number, at: number): string {
  const value = rawArgument(unit, number, at);
  if (unit.calls.invocation?.immediates?.[number - 1] && !(value instanceof Reference)) return 'ARG_IMMEDIATE';
  if (value instanceof Reference) return 'ARG_LABEL';
  if (typeof value === 'object') return value.anchor ? 'ARG_NUMBER' : 'ARG_PENDING_CALCULATION';
  return typeof value === 'number' ? 'ARG_NUMBER' : 'ARG_STRING';
}

export function argumentText(unit: Unit, number: number, at: number): string {
  const value = rawArgument(unit, number, at);
  if (typeof value === 'string') return value;
  return value instanceof Reference ? value.written : String(toInteger(evaluateNow(unit, value, at)));
}

function macroPartText(unit: Unit, [part, query, digits, symbol]: RegExpExecArray, at: number): string {
  if (digits) return (query ? argumentType : argumentText)(unit, Number(digits), at);
  if (symbol === '!') return toByteString(unit.build.files.writtenName(unit.source.path));
  const macro = unit.calls.invocation?.macro;
  if (!macro) unit.fail('outside-macro', `'${part}' is used outside a macro.`, 'Move it into one.', at);
  return symbol === '@' ? String(macro.calls - 1) : macro.name;
}

/** `?1` is pasted as the value of the definition that the argument names. Otherwise it is just those characters. */
function queriedText(unit: Unit, text: string, index: number, at: number): { text: string; end: number } | undefined {
  const [digits] = /^\d*/.exec(text.slice(index + 1, index + 4))!;
  const argument = unit.calls.argument(Number(digits));
  const value = argument instanceof Reference ? unit.definitions.lookUp(argument.written) : undefined;
  if (value === undefined) return undefined;
  return {
    text: typeof value === 'string' ? value : String(toInteger(evaluateNow(unit, value, at))),
    end: index + 1 + digits.length,
  };
}

function bracedText(unit: Unit, inner: string, at: number): string {
  const format = inner.includes('%') ? FORMAT.exec(inner) : null;
  const expression = (format?.[3] ?? inner).replaceAll('\\"', '"');
  const value = unit.parser.readFrom(snippet(unit, expression, at, at + 1), 0);
  if (typeof value === 'string') return value;
  const number = toInteger(evaluateNow(unit, value, at));
  if (!format) return String(number);
  const [, width = '0', letter] = format;
  const isHex = letter === 'x' || letter === 'X';
  const digits = (isHex ? (number >>> 0).toString(16) : String(Math.abs(number))).padStart(Number(width), '0');
  return (number < 0 && !isHex ? '-' : '') + (letter === 'X' ? digits.toUpperCase() : digits);
}

function closingBrace(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

function expand(unit: Unit, text: string, at: number, withArguments: boolean, withBraces: boolean): string {
  let result = '';
  let from = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 92) {
      MACRO_PART.lastIndex = index;
      const part = withArguments ? MACRO_PART.exec(text) : null;
      if (part) {
        result += text.slice(from, index) + macroPartText(unit, part, at);
        from = index + part[0].length;
      }
      index = part ? from - 1 : index + 1;
    } else if (code === 63 && withArguments) {
      const query = queriedText(unit, text, index, at);
      if (!query) continue;
      result += text.slice(from, index) + query.text;
      from = query.end;
    } else if (code === 123 && withBraces) {
      const close = closingBrace(text, index);
      if (close < 0) break;
      result += text.slice(from, index) + bracedText(unit, text.slice(index + 1, close), at);
      from = close + 1;
      index = close;
    } else continue;
    unit.build.countSteps(PASTE_STEPS);
    checkLength(unit, result);
  }
  return checkLength(unit, result + text.slice(from));
}

/** A name after substitution. */
export function expandTemplate(unit: Unit, template: string, at: number): string {
  return expand(unit, template, at, true, true);
}

/** The string at the cursor after substitution, with its escapes still as written. */
export function readRawText(unit: Unit): string {
  const { source } = unit;
  const { invocation } = unit.calls;
  const at = unit.at++;
  const written = joinLines(source.names[source.values[at]]);
  const isBraced = source.kinds[at] === Token.BracedText;
  unit.build.countSteps(written.length >> 3);
  if (!isBraced && !(invocation && /[\\?]/.test(written))) return written;
  return expand(unit, written, at, invocation !== undefined, isBraced);
}

/** A string, or its length if `.length` follows. That length counts escapes as they are written. */
export function readText(unit: Unit): string | number {
  const written = readRawText(unit);
  const suffix = unit.word;
  const hasLength = suffix.startsWith('.length') && unit.source.isAttached(unit.at);
  const length = hasLength ? lengthOf(written.replaceAll('\\"', '"'), suffix) : undefined;
  if (length === undefined) return unescape(written);
  unit.at++;
  return length;
}
