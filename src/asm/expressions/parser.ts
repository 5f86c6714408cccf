// Expressions are evaluated as they are read. Only the parts that need a label's address become a tree.
import type { Unit } from '../assembling/unit';
import { LIMITS } from '../limits';
import { type Source, Token } from '../syntax/source';
import { highByte, isComparison, logicalNot, lowByte, negate, parseReal } from './arithmetic';
import { EarlyEvaluator } from './early';
import { readCall, type UserFunction } from './functions';
import { argumentValue, lengthOf, readAnonymous, valueOfName } from './names';
import { applyFunction, asNumeric, combine, deferOperation } from './operations';
import { MersenneTwister } from './random';
import { argumentText, expandTemplate, readText } from './substitution';
import type { Value } from './value';

const REAL_STEPS = 8;

const isShift = (operator: Token): boolean => operator === Token.ShiftLeft || operator === Token.ShiftRight;
const isSum = (operator: Token): boolean => operator === Token.Plus || operator === Token.Minus;

/** Reads expressions at a unit's cursor. Function calls and `{}` substitutions come back to it for their own. */
export class ExpressionParser {
  readonly early: EarlyEvaluator;
  readonly functions = new Map<string, UserFunction>();
  /** From `.asciitable`, for `asc()` and `.asc`. */
  characterMap = Uint8Array.from({ length: 256 }, (_, code) => code);
  random: MersenneTwister;
  isInCondition = false;
  /** The arguments of the `.function` being evaluated. */
  parameters: Map<string, Value> | undefined = undefined;
  private depth = 0;
  /** The operator applied last in the expression that was just read, unless it was in brackets. */
  private lastOperator = Token.End;

  constructor(private readonly unit: Unit) {
    this.early = new EarlyEvaluator(unit);
    this.random = new MersenneTwister(unit.build.request.date.getTime() / 1000);
  }

  /** Forgets an expression that ended in an error. */
  reset(): void {
    this.isInCondition = false;
    this.depth = 0;
    this.parameters = undefined;
  }

  read(): Value {
    const { unit } = this;
    const { source, at } = unit;
    const { kinds } = source;
    const next = kinds[at + 1];
    // Most expressions are a single token.
    if ((next === Token.End || next === Token.Comma) && kinds[at] === Token.Name) {
      unit.build.countSteps(1);
      unit.at = at + 1;
      this.lastOperator = Token.End;
      return valueOfName(unit, source.names[source.values[at]], at);
    }
    if (kinds[at] === Token.Real && next < Token.LogicalOr && next !== Token.Close) return this.readReal(false);
    const value = this.readBinary(1);
    // A label may keep its colon where it is used.
    if (kinds[unit.at] === Token.Colon && kinds[unit.at - 1] !== Token.Integer && source.isAttached(unit.at)) unit.at++;
    return value;
  }

  /** Reads an expression from another source, then restores the cursor. */
  readFrom(other: Source, start: number): Value {
    const { unit } = this;
    const { source, at, statementAt } = unit;
    this.enterLevel();
    unit.source = other;
    unit.at = unit.statementAt = start;
    try {
      const value = this.read();
      if (!unit.atEnd) unit.expected('an operator');
      this.leaveLevel();
      return value;
    } finally {
      unit.source = source;
      unit.at = at;
      unit.statementAt = statementAt;
    }
  }

  readBody(callee: UserFunction, values: Value[]): Value {
    const outer = this.parameters;
    this.parameters = new Map();
    for (let index = 0; index < values.length; index++) this.parameters.set(callee.parameters[index], values[index]);
    const result = this.readFrom(callee.source, callee.at);
    this.parameters = outer;
    return result;
  }

  /** Counts one more level of brackets, prefixes or function calls. */
  enterLevel(): void {
    const { unit } = this;
    if (++this.depth <= LIMITS.expressionDepth) return;
    const message = `This expression is nested more than ${LIMITS.expressionDepth} deep.`;
    unit.fail('expression-too-deep', message, 'Split it up, or stop the function that calls itself.', unit.at);
  }

  leaveLevel(): void {
    this.depth--;
  }

  private readBinary(minPrecedence: number): Value {
    const { unit } = this;
    const from = unit.at;
    const { kinds } = unit.source;
    const { precedence } = unit.build;
    let left = this.readOperand();
    let previous = Token.End;
    for (let operator: Token = kinds[unit.at]; precedence[operator] >= minPrecedence; operator = kinds[unit.at]) {
      if (typeof left === 'string' && !isComparison(operator)) break;
      // A line that ends in an operator continues on the next.
      if (kinds[++unit.at] === Token.End && kinds[unit.at + 1] !== Token.EndOfFile) unit.at++;
      const right = this.readBinary(precedence[operator] + 1);
      if (isShift(operator) && (isSum(previous) || isSum(this.lastOperator))) warnOfShift(unit, from);
      left = combine(unit, operator, left, right, from);
      previous = operator;
    }
    this.lastOperator = previous;
    return left;
  }

  private readOperand(): Value {
    const { unit } = this;
    const { source, at } = unit;
    unit.build.countSteps(1);
    switch (source.kinds[at] as Token) {
      case Token.Integer:
        unit.at++;
        if (source.values[at] === 0 && source.text.charCodeAt(source.offsets[at]) === 36) checkDollar(unit, at);
        return source.values[at];
      case Token.Name:
        unit.at++;
        return readNameOrCall(unit, source.names[source.values[at]], at);
      case Token.Argument:
        unit.at++;
        return argumentValue(unit, source.values[at], at);
      case Token.Template:
        unit.at++;
        return readTemplate(unit, source.names[source.values[at]], at);
      case Token.Real:
        return this.readReal(true);
      case Token.Text:
      case Token.BracedText:
        return readText(unit);
      case Token.Open:
        return this.readBracketed();
      case Token.Plus:
      case Token.Minus:
        return readAnonymous(unit) ?? this.readPrefixed();
      case Token.Less:
      case Token.Greater:
      case Token.Colon:
      case Token.Bang:
      case Token.Tilde:
        return this.readPrefixed();
      case Token.Hash:
        return unit.expected('a value', "Write an immediate value without '#'.");
      default:
        return unit.expected('a value');
    }
  }

  private readReal(isInCalculation: boolean): number {
    const { unit } = this;
    unit.build.countSteps(REAL_STEPS);
    return parseReal(unit.source.names[unit.source.values[unit.at++]], isInCalculation);
  }

  private readBracketed(): Value {
    this.enterLevel();
    this.unit.at++;
    const value = this.readBinary(1);
    if (!this.unit.accept(Token.Close)) this.unit.expected("')'", 'Close the bracket.');
    this.leaveLevel();
    return value;
  }

  private readPrefixed(): Value {
    const { unit } = this;
    const { at: from, kind: prefix } = unit;
    this.enterLevel();
    unit.at++;
    const operand = asNumeric(unit, this.readOperand(), from + 1);
    this.leaveLevel();
    switch (prefix) {
      case Token.Plus:
        return operand;
      case Token.Minus:
        return typeof operand === 'number' ? -operand : deferOperation(unit, negate, [operand]);
      case Token.Less:
        return applyFunction(unit, lowByte, [operand], from);
      case Token.Greater:
        return applyFunction(unit, highByte, [operand], from);
      case Token.Colon:
        return deferOperation(unit, 'bank', [operand]);
      default:
        if (this.isInCondition || isInComparison(unit, from)) return applyFunction(unit, logicalNot, [operand], from);
        return deferOperation(unit, 'invert', [operand]);
    }
  }
}

function readNameOrCall(unit: Unit, name: string, at: number): Value {
  const { source } = unit;
  const isCall = source.kinds[at + 1] === Token.Open && source.isAttached(at + 1);
  return (isCall ? readCall(unit, name, at) : undefined) ?? valueOfName(unit, name, at);
}

function readTemplate(unit: Unit, template: string, at: number): Value {
  const measured = /^\\(\d+)(\.length(?:_utf8)?)$/i.exec(template);
  if (measured) return lengthOf(argumentText(unit, Number(measured[1]), at), measured[2].toLowerCase())!;
  const name = expandTemplate(unit, template, at);
  return /^-?\d+(\.\d+)?$/.test(name) ? Number(name) : readNameOrCall(unit, name, at);
}

function warnOfShift(unit: Unit, from: number): void {
  unit.warn(
    'shift-precedence',
    'Here + or - is done before the shift; WLA-DX 9.12 and earlier shifted first.',
    'Add brackets, or set "oldPrecedence" in mode4.json if the source was written for those releases.',
    from,
  );
}

function checkDollar(unit: Unit, at: number): void {
  if (unit.source.text[unit.source.offsets[at] + 1] === '0') return;
  const remedy = 'For the current address, use a label.';
  unit.warn('bare-dollar', "'$' on its own is the number 0 here, not the current address.", remedy, at);
}

/** `!` and `~` are logical in any value that also compares or has `&&` or `||`. */
function isInComparison(unit: Unit, token: number): boolean {
  const { kinds } = unit.source;
  const isInValue = (at: number): boolean => at >= 0 && kinds[at] > Token.EndOfFile && kinds[at] !== Token.Comma;
  let at = token;
  while (isInValue(at - 1)) at--;
  const first = at;
  for (; isInValue(at); at++) {
    const kind: Token = kinds[at];
    // Where a value may start, `<` and `>` take a byte of it.
    const isAfterValue =
      at > first && at - 1 !== unit.statementAt && (kinds[at - 1] < Token.Comma || kinds[at - 1] === Token.Close);
    if (kind === Token.LogicalAnd || kind === Token.LogicalOr || (isComparison(kind) && isAfterValue)) break;
  }
  unit.build.countSteps(at - first);
  return isInValue(at);
}
