// Expressions are evaluated as they are read. Only what has to wait for a label becomes a tree.
import type { Unit } from '../assembling/unit';
import { LIMITS } from '../limits';
import { Token } from '../syntax/source';
import { calculate, compare, highByte, isComparison, logicalNot, lowByte, negate, realOf } from './arithmetic';
import { readCall } from './functions';
import { argumentValue, readAnonymous, templateValue, valueOfName } from './names';
import { readText } from './substitution';
import { type MathFunction, type Numeric, Operation, type Operator, Reference, type Value } from './value';

const REAL_STEPS = 8;

/** The operator applied last in the expression that was just read, unless brackets hid it. */
let outermost = Token.End;

export function readValue(unit: Unit): Value {
  const { source, at } = unit;
  const next = source.kinds[at + 1];
  if (source.kinds[at] === Token.Real && next < Token.LogicalOr && next !== Token.Close) {
    unit.build.spend(REAL_STEPS);
    return realOf(source.names[source.values[unit.at++]], false);
  }
  const value = readBinary(unit, 1);
  // A label may keep its colon where it is used.
  if (unit.kind === Token.Colon && source.kinds[unit.at - 1] !== Token.Integer && source.isAttached(unit.at)) unit.at++;
  return value;
}

export function asNumeric(unit: Unit, value: Value, from: number): Numeric {
  if (typeof value !== 'string') return value;
  const remedy = value.length === 1 ? `For the character's code, write '${value}'.` : 'Give a number or a label.';
  return unit.fail('string-for-number', `The string "${value}" cannot be used as a number.`, remedy, from);
}

export function readNumeric(unit: Unit): Numeric {
  const from = unit.at;
  return asNumeric(unit, readValue(unit), from);
}

export function pending(unit: Unit, operator: Operator, operands: Value[]): Operation {
  const operation = new Operation(operator, operands);
  unit.build.record(1);
  if (operation.size <= LIMITS.pendingOperators) return operation;
  const message = `This calculation waits for a label and has grown past ${LIMITS.pendingOperators} operators.`;
  return unit.fail('expression-too-large', message, 'Keep the label out of the part that is added to over and over.');
}

export function applyFunction(unit: Unit, operator: MathFunction, operands: Numeric[], from: number): Numeric {
  for (const operand of operands) if (typeof operand !== 'number') return pending(unit, operator, operands);
  const [a, b, c] = operands as number[];
  const result = operator(a, b, c);
  if (!Number.isNaN(result)) return result;
  return unit.fail('arithmetic', 'This function has no value for these arguments.', 'Check their range.', from);
}

/** Counts one more level of brackets, prefixes or function calls. The caller takes it off again. */
export function deepen(unit: Unit): void {
  if (++unit.expressionDepth <= LIMITS.expressionDepth) return;
  const message = `This expression is nested more than ${LIMITS.expressionDepth} deep.`;
  unit.fail('expression-too-deep', message, 'Split it up, or stop the function that calls itself.', unit.at);
}

const isShift = (operator: Token): boolean => operator === Token.ShiftLeft || operator === Token.ShiftRight;
const isSum = (operator: Token): boolean => operator === Token.Plus || operator === Token.Minus;

function readBinary(unit: Unit, lowestRank: number): Value {
  const from = unit.at;
  const { kinds } = unit.source;
  const { ranks } = unit.build;
  let left = readOperand(unit);
  let previous = Token.End;
  for (let operator: Token = kinds[unit.at]; ranks[operator] >= lowestRank; operator = kinds[unit.at]) {
    if (typeof left === 'string' && !isComparison(operator)) break;
    // A line that ends in an operator goes on.
    if (kinds[++unit.at] === Token.End && kinds[unit.at + 1] !== Token.EndOfFile) unit.at++;
    const right = readBinary(unit, ranks[operator] + 1);
    if (isShift(operator) && (isSum(previous) || isSum(outermost))) warnOfShift(unit, from);
    left = combine(unit, operator, left, right, from);
    previous = operator;
  }
  outermost = previous;
  return left;
}

function warnOfShift(unit: Unit, from: number): void {
  unit.warn(
    'shift-precedence',
    'Here + or - is done before the shift; WLA-DX 9.12 and earlier shifted first.',
    'Add brackets, or set "oldPrecedence" in mode4.json if the source was written for those releases.',
    from,
  );
}

function combine(unit: Unit, operator: Token, left: Value, right: Value, from: number): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const result = calculate(operator, left, right);
    if (!Number.isNaN(result)) return result;
    const message = operator === Token.Caret ? 'This power has no value.' : 'This divides by zero.';
    return unit.fail('arithmetic', message, 'Check the value on the right.', from);
  }
  if (typeof left === 'string' && typeof right === 'string') return compare(operator, left, right);
  if (isComparison(operator) && (typeof left === 'string' || typeof right === 'string')) {
    return compareWithText(unit, operator, left, right, from);
  }
  if (unit.isInCondition && typeof left === 'number') {
    // `defined(X) && X > 1` needs no X.
    if (operator === Token.LogicalAnd && left === 0) return 0;
    if (operator === Token.LogicalOr && left !== 0) return 1;
  }
  if (operator === Token.Minus && left instanceof Reference && right instanceof Reference) {
    const distance = unit.early.distance(left, right);
    if (distance !== undefined) return distance;
  }
  return pending(unit, operator, [asNumeric(unit, left, from), asNumeric(unit, right, from)]);
}

function compareWithText(unit: Unit, operator: Token, left: Value, right: Value, from: number): Value {
  const other = typeof left === 'string' ? right : left;
  if (typeof other === 'object') return pending(unit, operator, [left, right]);
  const remedy = "Compare like with like; in a macro, test '\\?1 == ARG_STRING' first.";
  return unit.fail('string-for-number', 'A string cannot be compared with a number.', remedy, from);
}

function readOperand(unit: Unit): Value {
  const { source, at } = unit;
  unit.build.spend(1);
  switch (source.kinds[at] as Token) {
    case Token.Integer:
      unit.at++;
      if (source.values[at] === 0 && source.text.charCodeAt(source.offsets[at]) === 36) checkDollar(unit, at);
      return source.values[at];
    case Token.Name: {
      const name = source.names[source.values[at]];
      const isCall = source.kinds[++unit.at] === Token.Open && source.isAttached(unit.at);
      return (isCall ? readCall(unit, name, at) : undefined) ?? valueOfName(unit, name, at);
    }
    case Token.Argument:
      unit.at++;
      return argumentValue(unit, source.values[at], at);
    case Token.Template:
      return templateValue(unit);
    case Token.Real:
      unit.at++;
      unit.build.spend(REAL_STEPS);
      return realOf(source.names[source.values[at]], true);
    case Token.Text:
    case Token.BracedText:
      return readText(unit);
    case Token.Open:
      return readBracketed(unit);
    case Token.Plus:
    case Token.Minus:
      return readAnonymous(unit) ?? readPrefixed(unit);
    case Token.Less:
    case Token.Greater:
    case Token.Colon:
    case Token.Bang:
    case Token.Tilde:
      return readPrefixed(unit);
    case Token.Hash:
      return unit.expected('a value', "Write an immediate value without '#'.");
    default:
      return unit.expected('a value');
  }
}

function checkDollar(unit: Unit, at: number): void {
  if (unit.source.text[unit.source.offsets[at] + 1] === '0') return;
  const remedy = 'For the current address, use a label.';
  unit.warn('bare-dollar', "'$' on its own is the number 0 here, not the current address.", remedy, at);
}

function readBracketed(unit: Unit): Value {
  deepen(unit);
  unit.at++;
  const value = readBinary(unit, 1);
  if (!unit.accept(Token.Close)) unit.expected("')'", 'Close the bracket.');
  unit.expressionDepth--;
  return value;
}

function readPrefixed(unit: Unit): Value {
  const from = unit.at;
  const prefix = unit.kind;
  deepen(unit);
  unit.at++;
  const operand = asNumeric(unit, readOperand(unit), from + 1);
  unit.expressionDepth--;
  switch (prefix) {
    case Token.Plus:
      return operand;
    case Token.Minus:
      return typeof operand === 'number' ? -operand : pending(unit, negate, [operand]);
    case Token.Less:
      return applyFunction(unit, lowByte, [operand], from);
    case Token.Greater:
      return applyFunction(unit, highByte, [operand], from);
    case Token.Colon:
      return pending(unit, 'bank', [operand]);
    default:
      if (unit.isInCondition || isInComparison(unit, from)) return applyFunction(unit, logicalNot, [operand], from);
      return pending(unit, 'invert', [operand]);
  }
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
  unit.build.spend(at - first);
  return isInValue(at);
}
