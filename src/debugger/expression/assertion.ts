import type { PlacedAssertion, WrittenAssertion } from '../../asm/testing/marks';
import type { Span } from '../../base/diagnostic';
import { orUndefined, UserError, attempt } from '../../base/errors';
import { formatNumber } from '../../base/format';
import { compile, compileCondition } from './compile';
import { parseExpression } from './parser';
import { withWarning, type Context, type Term } from './term';
import { REGISTERS } from '../registers';
import type { Failure } from '../failure';

const WORD = /'\\?.'|\\\d+|[$%]?\w[\w.]*'?/g;
const RELATIONS: Record<string, [expectation: string, mirror: string]> = {
  '==': ['', '=='],
  '=': ['', '='],
  '!=': ['anything but ', '!='],
  '<': ['less than ', '>'],
  '>': ['more than ', '<'],
  '<=': ['at most ', '>='],
  '>=': ['at least ', '<='],
};

type Halves = Record<'left' | 'operator' | 'right', string>;
type Mismatch = { expected: string; actual: string; hint?: string };

/** The expression with a macro's arguments in place. */
function boundText({ expression, bindings = {} }: WrittenAssertion & Partial<PlacedAssertion>): string {
  return expression.replace(WORD, (word) => {
    if (!Object.hasOwn(bindings, word) || REGISTERS.has(word.toLowerCase())) return word;
    return /^[\w.@']+$/.test(bindings[word]) || word === expression ? bindings[word] : `(${bindings[word]})`;
  });
}

const shapeOf = (text: string): string | undefined => orUndefined(() => JSON.stringify(parseExpression(text)));

/** Cuts an expression at its outermost operator. The parser keeps no positions, so each candidate is tried on it. */
function halvesOf(text: string): Halves | undefined {
  const node = parseExpression(text);
  if (node.kind !== 'binary') return undefined;
  const { operator } = node;
  for (let at = text.indexOf(operator); at >= 0; at = text.indexOf(operator, at + 1)) {
    const [left, right] = [text.slice(0, at).trim(), text.slice(at + operator.length).trim()];
    if (shapeOf(`(${left})${operator}(${right})`) === JSON.stringify(node) && shapeOf(left))
      return { left, operator, right };
  }
  return text.startsWith('(') && shapeOf(text.slice(1, -1)) ? halvesOf(text.slice(1, -1).trim()) : undefined;
}

/** An assertion, compiled for one console. */
export class Assertion {
  /** Set if it does not compile. */
  readonly fault?: Failure;
  /** Set if it is valid, but probably not what was meant. */
  readonly warning?: string;
  private readonly text: string;
  private readonly term?: Term;

  constructor(
    private readonly written: WrittenAssertion & Partial<PlacedAssertion>,
    private readonly context: Context,
  ) {
    this.text = boundText(written);
    try {
      if (this.text === '') throw new UserError("It is empty. Write an expression, as in '; assert a == 1'.");
      const { result, warning } = withWarning(context, (withWarnings) => compileCondition(this.text, withWarnings));
      [this.term, this.warning] = [result, warning];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.fault = this.failure('bad-assertion', `Invalid assertion. ${error.message}`);
    }
  }

  /** Undefined if it holds now. */
  check(): Failure | undefined {
    const result = attempt(() => (this.term?.value() ? undefined : (this.fault ?? this.mismatch(this.text))));
    if (!(result instanceof UserError)) return result;
    return this.failure('assertion', `Cannot evaluate '${this.text}'. ${result.message}`);
  }

  get span(): Span {
    return this.written.span;
  }

  get unreached(): Failure {
    const remedy =
      this.written.romOffset === undefined
        ? "No instruction follows it: put it before the test's 'ret'."
        : 'It is checked when the instruction after it runs: move it, or fix the test.';
    return this.fault ?? this.failure('unreached', `The assertion '${this.text}' was never reached. ${remedy}`);
  }

  /** `part` is false, and so the whole is. */
  private mismatch(part: string): Failure {
    const halves = halvesOf(part);
    if (halves?.operator === '&&') return this.mismatch(this.termOf(halves.left).value() ? halves.right : halves.left);
    const where = part === this.text ? '' : `, at '${part}'`;
    const isComparison = halves && RELATIONS[halves.operator];
    const { expected, actual, hint = '' } = isComparison ? this.compare(halves) : this.describeOperands(part);
    const warning = this.warning ? ` ${this.warning}` : '';
    const message = `The assertion '${this.text}' failed${where}: expected ${expected}, actual ${actual}.${hint}${warning}`;
    return { ...this.failure('assertion', message), expected, actual };
  }

  private compare({ left, operator, right }: Halves): Mismatch {
    const [first, second] = [this.termOf(left), this.termOf(right)];
    // In `5 == a`, it is still the register that is under test.
    const isMirrored = !isState(first) && isState(second);
    const [found, wanted] = isMirrored ? [second, first] : [first, second];
    const [expectation] = RELATIONS[isMirrored ? RELATIONS[operator][1] : operator];
    const fits = Math.abs(wanted.value()) < 256 ** (found.size ?? 0);
    const variable = this.warning || found.place?.space === 'rom' ? undefined : found.place?.name;
    return {
      expected: expectation + formatNumber(wanted.value(), fits ? found.size : undefined),
      actual: formatNumber(found.value(), found.size),
      hint: variable && ` A label is its address: write @${variable} for the byte there, or word@@${variable}.`,
    };
  }

  /** With no one value to compare, all that the expression reads is shown. */
  private describeOperands(part: string): Mismatch {
    const values = readingsIn(part, this.context).filter((text) => text !== part);
    const shown = values.map((text) => `${text} is ${formatNumber(this.termOf(text).value(), this.termOf(text).size)}`);
    return { expected: 'true', actual: 'false (0)', hint: shown.length > 0 ? ` Here ${shown.join(', ')}.` : '' };
  }

  private termOf(text: string): Term {
    return compile(text, this.context);
  }

  private failure(kind: Failure['kind'], message: string): Failure {
    const { span, calls = [] } = this.written;
    return { kind, message, span, callers: calls.map(({ file, line }) => ({ file, line })) };
  }
}

/** A register or memory, rather than a constant. */
const isState = ({ assign, place, source }: Term): boolean => !place && !!(assign ?? source);

/** The parts of an expression that read the console, each once. */
export function readingsIn(text: string, context: Context): string[] {
  const halves = halvesOf(text);
  if (halves) return [...new Set([...readingsIn(halves.left, context), ...readingsIn(halves.right, context)])];
  if (text.startsWith('!')) return readingsIn(text.slice(1).trim(), context);
  return isState(compile(text, context)) ? [text] : [];
}
