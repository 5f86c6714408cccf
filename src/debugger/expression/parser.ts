import { UserError } from '../../base/errors';

export type Node =
  | { kind: 'number'; value: number; isFloat?: boolean }
  | { kind: 'name'; name: string }
  | { kind: 'unary'; operator: string; operand: Node }
  | { kind: 'binary'; operator: string; left: Node; right: Node }
  | { kind: 'choice'; test: Node; whenTrue: Node; whenFalse: Node }
  | { kind: 'element'; base: Node; index: Node }
  /** `base.name` or `base->name`. A name takes the dots after it, so they are split only if nothing has that name. */
  | { kind: 'member'; base: Node; name: string }
  | { kind: 'cast'; type: string; operand: Node }
  | { kind: 'size'; of: Node | string }
  /** `@x`, `word.vram@@x` */
  | { kind: 'read'; qualifiers: string[]; address: Node }
  /** `&&label` or `:label` */
  | { kind: 'bank-of'; name: string }
  /** `bank:address` */
  | { kind: 'banked'; bank: Node; address: Node };

export const MAX_EXPRESSION_LENGTH = 1000;

// As in C, loosest first.
const LEVELS = '|| && | ^ & ==,!=,= <,>,<=,>= <<,>> +,- *,/,%'.split(' ').map((level) => level.split(','));
const PRECEDENCE = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])));

const OPERATOR = /\|\||&&|[=!<>]=|<<|>>|[-+*/%&|^<>=]/y;
const NUMBER = /(?:\$|%|(?=\d))\w+/y;
const CHARACTER = /'(\\?.)'/y;
const FLOAT = /(\d+\.\d+(?:e[-+]?\d+)?)f?/iy;
// A name can hold dots (`player.x`) and at signs (`Main@loop`), but not `..` or `@@`. C's statics are `owner::name`.
// `_name#2` is the second of several labels with one name.
const NAME = /(?:(?:[A-Za-z_]\w*)?::)?[A-Za-z_]\w*(?:[.@]\w+)*(?:'|#\d+)?/y;
const MEMBER = /(?:\.|->)\s*([A-Za-z_]\w*)/y;
const TYPE_IN_BRACKETS = /\(\s*([A-Za-z_][\w\s*]*)\)/y;
const ESCAPES: Record<string, string> = { '\\n': '\n', '\\r': '\r', '\\t': '\t', '\\0': '\0' };

const NUMBER_FORMS: [RegExp, number][] = [
  [/^(?:\$|0x)([\da-f]+)[ul]{0,3}$/i, 16],
  [/^([\da-f]+)h$/i, 16],
  [/^(?:%|0b)([01]+)$/i, 2],
  [/^(\d+)[ul]{0,3}$/i, 10],
];

function numberFrom(text: string): number {
  for (const [form, radix] of NUMBER_FORMS) {
    const digits = form.exec(text)?.[1];
    if (digits) return parseInt(digits, radix);
  }
  throw new UserError(`'${text}' is not a number. Write one like 42, $2A, 0x2A, 2Ah or %101010.`);
}

class Parser {
  private at = 0;
  /** Between `?` and `:`, where a colon does not make a banked address. */
  private inChoice = false;

  constructor(
    private readonly text: string,
    private readonly isType: (words: string) => boolean,
  ) {}

  parseAll(): Node {
    const node = this.choice();
    if (this.rest() !== '') throw this.expected('an operator');
    return node;
  }

  private choice(): Node {
    const test = this.binary(0);
    if (!this.take('?')) return test;
    const whenTrue = this.nested(true);
    if (!this.take(':')) throw this.expected("':'");
    return { kind: 'choice', test, whenTrue, whenFalse: this.choice() };
  }

  private nested(inChoice: boolean): Node {
    const outer = this.inChoice;
    this.inChoice = inChoice;
    const node = this.choice();
    this.inChoice = outer;
    return node;
  }

  private binary(lowest: number): Node {
    let left = this.unary();
    for (;;) {
      const start = this.at;
      const operator = this.match(OPERATOR)?.[0];
      const level = PRECEDENCE.get(operator ?? '') ?? -1;
      if (operator === undefined || level < lowest) {
        this.at = start;
        return left;
      }
      left = { kind: 'binary', operator, left, right: this.binary(level + 1) };
    }
  }

  private unary(): Node {
    if (this.take('&&') || this.match(/:(?!:)/y)) {
      const isChild = this.take('@');
      const name = this.match(NAME)?.[0];
      if (!name) throw this.expected('a label');
      return this.maybeBanked({ kind: 'bank-of', name: isChild ? `@${name}` : name });
    }
    if (this.take('@@') || this.take('@')) return { kind: 'read', qualifiers: [], address: this.unary() };
    const operator = this.match(/[-+!~*&<>]/y)?.[0];
    if (operator) return { kind: 'unary', operator, operand: this.unary() };
    if (this.match(/sizeof\b/y)) return { kind: 'size', of: this.typeInBrackets() ?? this.unary() };
    const type = this.typeInBrackets();
    if (type) return { kind: 'cast', type, operand: this.unary() };
    const node = this.postfix(this.primary());
    if (node.kind === 'name' && this.take('@@')) {
      return { kind: 'read', qualifiers: node.name.toLowerCase().split('.'), address: this.unary() };
    }
    return this.maybeBanked(node);
  }

  private typeInBrackets(): string | undefined {
    const start = this.at;
    const words = this.match(TYPE_IN_BRACKETS)?.[1];
    if (words !== undefined && this.isType(words)) return words;
    this.at = start;
    return undefined;
  }

  private postfix(base: Node): Node {
    const name = this.match(MEMBER)?.[1];
    if (name) return this.postfix({ kind: 'member', base, name });
    if (!this.take('[')) return base;
    const index = this.nested(false);
    if (!this.take(']')) throw this.expected("']'");
    return this.postfix({ kind: 'element', base, index });
  }

  private maybeBanked(bank: Node): Node {
    return !this.inChoice && this.take(':') ? { kind: 'banked', bank, address: this.primary() } : bank;
  }

  private primary(): Node {
    if (this.take('(')) {
      const node = this.nested(false);
      if (!this.take(')')) throw this.expected("')'");
      return node;
    }
    const character = this.match(CHARACTER)?.[1];
    if (character) {
      return { kind: 'number', value: (ESCAPES[character] ?? character.slice(-1)).charCodeAt(0) };
    }
    const float = this.match(FLOAT)?.[1];
    if (float) return { kind: 'number', value: Math.fround(Number(float)), isFloat: true };
    const number = this.match(NUMBER)?.[0];
    if (number) return { kind: 'number', value: numberFrom(number) };
    const name = this.match(NAME)?.[0];
    if (name) return { kind: 'name', name };
    throw this.expected('a number, a register or a label');
  }

  private rest(): string {
    while (/\s/.test(this.text[this.at] ?? '')) this.at++;
    return this.text.slice(this.at);
  }

  private take(token: string): boolean {
    if (!this.rest().startsWith(token)) return false;
    this.at += token.length;
    return true;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    this.rest();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private expected(what: string): UserError {
    const rest = this.rest();
    const found = rest === '' ? 'at the end' : `at column ${this.at + 1}, before '${rest.slice(0, 12)}'`;
    return new UserError(`Expected ${what} ${found}.`);
  }
}

/** As in C, the names of types distinguish a cast from an expression in brackets. */
export function parseExpression(text: string, isType: (words: string) => boolean = () => false): Node {
  if (text.length > MAX_EXPRESSION_LENGTH) {
    throw new UserError(`An expression can have ${MAX_EXPRESSION_LENGTH} characters at most. Shorten this one.`);
  }
  return new Parser(text, isType).parseAll();
}
