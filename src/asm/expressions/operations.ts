// Applies operators to values, and defers those that need a label.
import type { Unit } from '../assembling/unit';
import { LIMITS } from '../limits';
import { StatementError } from '../reporting/reporter';
import { Token } from '../syntax/source';
import { calculate, compare, isComparison } from './arithmetic';
import {
  forEachReference,
  type MathFunction,
  type Numeric,
  Operation,
  type Operator,
  type Pending,
  Reference,
  type Value,
} from './value';

export function asNumeric(unit: Unit, value: Value, from: number): Numeric {
  if (typeof value !== 'string') return value;
  const remedy = value.length === 1 ? `For the character's code, write '${value}'.` : 'Give a number or a label.';
  return unit.fail('string-for-number', `The string "${value}" cannot be used as a number.`, remedy, from);
}

export function deferOperation(unit: Unit, operator: Operator, operands: Value[]): Operation {
  const operation = new Operation(operator, operands);
  unit.build.countRecords(1);
  if (operation.size <= LIMITS.pendingOperators) return operation;
  const message = `This expression depends on a label and has more than ${LIMITS.pendingOperators} operators.`;
  return unit.fail('expression-too-large', message, 'Move the label out of the part that keeps growing.');
}

export function applyFunction(unit: Unit, operator: MathFunction, operands: Numeric[], from: number): Numeric {
  for (const operand of operands) if (typeof operand !== 'number') return deferOperation(unit, operator, operands);
  const [a, b, c] = operands as number[];
  const result = operator(a, b, c);
  if (!Number.isNaN(result)) return result;
  return unit.fail('arithmetic', 'This function has no value for these arguments.', 'Check their range.', from);
}

/** Evaluates a value that is needed before linking. It was read starting at the token `from`. */
export function evaluateNow(unit: Unit, value: Numeric, from: number): number {
  if (typeof value === 'number') return value;
  const result = unit.parser.early.evaluateNow(value);
  const { failure } = unit.parser.early;
  if (!failure) return result;
  if (failure.kind === 'failed') throw new StatementError();
  if (failure.kind === 'unknown') {
    // Reported after all source is read, when it is clear whether the name is misspelt or defined too late.
    unit.build.usedTooEarly.push({ reference: failure.reference, directive: unit.directive });
    throw new StatementError();
  }
  if (failure.kind === 'unplaced') {
    const message = `'${unit.directive}' needs this value now, but it depends on where the linker puts a section.`;
    const remedy = "Use the distance between two labels of one section, or make the section 'force'.";
    return unit.fail('value-not-known', message, remedy, from);
  }
  if (failure.kind === 'mixed')
    unit.fail('string-for-number', 'A string cannot be compared with a label.', 'Compare values of one type.', from);
  return unit.fail('arithmetic', 'This expression has no value.', 'Check the definitions that it uses.', from);
}

export function combine(unit: Unit, operator: Token, left: Value, right: Value, from: number): Value {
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
  if (unit.parser.isInCondition && typeof left === 'number') {
    // `defined(X) && X > 1` needs no X.
    if (operator === Token.LogicalAnd && left === 0) return 0;
    if (operator === Token.LogicalOr && left !== 0) return 1;
  }
  if (operator === Token.Minus && left instanceof Reference && right instanceof Reference) {
    const distance = unit.parser.early.distance(left, right);
    if (distance !== undefined) return distance;
  }
  return deferOperation(unit, operator, [asNumeric(unit, left, from), asNumeric(unit, right, from)]);
}

function compareWithText(unit: Unit, operator: Token, left: Value, right: Value, from: number): Value {
  const other = typeof left === 'string' ? right : left;
  if (typeof other === 'object') return deferOperation(unit, operator, [left, right]);
  const remedy = "Compare values of one type; in a macro, test '\\?1 == ARG_STRING' first.";
  return unit.fail('string-for-number', 'A string cannot be compared with a number.', remedy, from);
}

/** An expression that is stored under a name. It is evaluated at once if its labels are already known. */
export function simplifyStored(unit: Unit, value: Pending): Numeric {
  const result = 'operator' in value && value.operator !== 'definition' ? unit.parser.early.simplify(value) : value;
  if (typeof result !== 'number' && unit.build.request.discardUnused) {
    forEachReference(result, () => unit.build.countRecords(1));
    unit.output.unstoredValues.push({ value: result, section: unit.scope.section });
  }
  return result;
}
