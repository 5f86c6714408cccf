// Changes one byte of a line of data, and leaves the rest of the line as it was written.
import { tokenize } from '../../asm/syntax/lexer';
import { formatLike } from '../../asm/syntax/number-format';
import { Token, type Source } from '../../asm/syntax/source';
import { hexDigits, quoted } from '../../base/format';

const SIZES = new Map(
  Object.entries({ '.db .byt .byte': 1, '.dw .word .addr': 2, '.dl .long': 3, '.dd': 4 }).flatMap(([names, size]) =>
    names.split(' ').map((name) => [name, size] as const),
  ),
);

/** What stands in the line in place of a plain number. */
export interface Computed {
  computedBy: string;
}

/** The first token of each value, and last the statement's end. Values are parted by commas, or only by spaces. */
function valueStarts(source: Source, first: number): number[] {
  const { kinds } = source;
  const starts: number[] = [];
  let [at, hasOperand] = [first, false];
  for (; kinds[at] > Token.EndOfFile; at++) {
    const isCall = kinds[at] === Token.Open && kinds[at - 1] === Token.Name && source.isAttached(at);
    const isOperator = kinds[at] >= Token.Assign;
    if (kinds[at] === Token.Comma) continue;
    if (at === first || kinds[at - 1] === Token.Comma || (hasOperand && !isOperator && !isCall)) starts.push(at);
    hasOperand = !isOperator;
    if (kinds[at] === Token.Open) at = Math.min(source.closingBracket(at), source.statementEnd(at) - 1);
  }
  return [...starts, at];
}

function inHexDigits(line: string, start: number, index: number, value: number): string | undefined {
  const pairs = [
    ...line
      .slice(start)
      .replace(/;.*/, '')
      .matchAll(/[\da-f]{2}/gi),
  ];
  const at = start + (pairs.at(index)?.index ?? NaN);
  const isLower = pairs.some(([pair]) => /[a-f]/.test(pair));
  const digits = isLower ? hexDigits(value, 2).toLowerCase() : hexDigits(value, 2);
  return Number.isNaN(at) ? undefined : line.slice(0, at) + digits + line.slice(at + 2);
}

function tokensOf(line: string): Source {
  const plain = line.replace(/^(\ufeff|\xef\xbb\xbf)/, (mark) => ' '.repeat(mark.length)).replace(/[^\0-\xff]/g, '_');
  return tokenize('', plain, plain.length + 2)!;
}

/** The line with the number at a token replaced. */
function withNumber(line: string, source: Source, at: number, number: number): string {
  const [text, offset] = [source.textOf(at), source.offsets[at]];
  // A value such as $00 does not show the letter case of its line.
  const isLower = /\$\d*[a-f]|0x\d*[a-f]/.test(line.replace(/;.*/, '')) && !/[A-F]/.test(text);
  const written = formatLike(text.startsWith("'") ? '$00' : text, number);
  const cased = isLower && /^(\$|0x)/.test(written) ? written.toLowerCase() : written;
  const padded = /^0\d+$/.test(text) ? cased.padStart(text.length, '0') : cased;
  return line.slice(0, offset) + padded + line.slice(offset + text.length);
}

/** For each run of the line's numbers that is `old`: the line with `numbers` in its place. */
export function withNumbers(line: string, old: number[], numbers: number[]): string[] {
  const source = tokensOf(line);
  const tokens = [...source.kinds.keys()].filter((at) => source.kinds[at] === Token.Integer);
  const isRun = (first: number): boolean =>
    old.every((number, at) => first + at < tokens.length && source.values[tokens[first + at]] >>> 0 === number);
  const replaced = (first: number): string =>
    numbers.reduceRight(
      (text, number, at) => (number === old[at] ? text : withNumber(text, source, tokens[first + at], number)),
      line,
    );
  return [...tokens.keys()].filter(isRun).map(replaced);
}

/** `line` has a character for each byte of the file. It makes `size` bytes, of which the one at `index` gets `value`. */
export function withByte(line: string, size: number, index: number, value: number): string | Computed {
  const source = tokensOf(line);
  const { kinds, offsets } = source;
  const directives = [...kinds.keys()].filter((at) => source.wordAt(at).startsWith('.'));
  const directive = source.wordAt(directives[0]);
  const whole = {
    computedBy: quoted(
      source.text
        .slice(offsets[directives[0]] ?? 0)
        .replace(/;.*/, '')
        .trim(),
    ),
  };
  if (directives.length !== 1) return whole;
  if (directive === '.hex') return inHexDigits(line, offsets[directives[0] + 1], index, value) ?? whole;
  const width = SIZES.get(directive);
  if (width === undefined) return whole;

  const starts = valueStarts(source, directives[0] + 1);
  const items = starts.slice(0, -1).map((from, at) => {
    let to = starts[at + 1];
    while (kinds[to - 1] === Token.Comma) to--;
    const isText = width === 1 && to === from + 1 && kinds[from] === Token.Text;
    const text = source.textOf(from, to);
    return { from, text, size: isText ? text.replace(/\\(x..|.)/g, '_').length - 2 : width, isOne: to === from + 1 };
  });
  if (items.reduce((sum, item) => sum + item.size, 0) !== size) return whole;
  let start = 0;
  const { from, text, isOne } = items.find((item) => (start += item.size) > index)!;
  if (!isOne || kinds[from] !== Token.Integer) return { computedBy: quoted(text) };

  const shift = 8 * (index - (start - width));
  return withNumber(line, source, from, ((source.values[from] & ~(0xff << shift)) | (value << shift)) >>> 0);
}
