import { Token } from '../syntax/source';
import type { MathFunction } from './value';

const LOWEST_INTEGER = -0x80000000;

/** Truncates. A value beyond 32 bits becomes the lowest integer, as it does in WLA-DX on a PC. */
export function toInteger(value: number): number {
  return value < 0x80000000 && value >= LOWEST_INTEGER ? value | 0 : LOWEST_INTEGER;
}

/** The remainder that is never negative. */
export function mod(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** Whether an integer can be stored in so many bytes, signed or not. */
export function fits(value: number, bytes: number): boolean {
  return bytes >= 4 || (value >= -(1 << (8 * bytes - 1)) && value < 1 << (8 * bytes));
}

/** The precedence of each token as a binary operator; 0 if it is not one. */
function precedenceTable(levels: Token[][]): Uint8Array {
  const table = new Uint8Array(Token.Caret + 1);
  levels.forEach((level, index) => level.forEach((token) => (table[token] = index + 1)));
  return table;
}

const BITWISE = [Token.Bar, Token.Tilde, Token.Ampersand];
const COMPARISONS = [
  [Token.Equal, Token.NotEqual],
  [Token.Less, Token.Greater, Token.LessOrEqual, Token.GreaterOrEqual],
];
const SHIFTS = [Token.ShiftLeft, Token.ShiftRight];
const SUMS = [Token.Plus, Token.Minus];
const PRODUCTS = [Token.Star, Token.Slash, Token.Hash, Token.Caret];

export const PRECEDENCE = precedenceTable([
  ...[Token.LogicalOr, Token.LogicalAnd, ...BITWISE].map((operator) => [operator]),
  ...COMPARISONS,
  SHIFTS,
  SUMS,
  PRODUCTS,
]);
/** Up to 9.12, every operator bound tighter than `+` and `-`, and the others were all applied from left to right. */
export const OLD_PRECEDENCE = precedenceTable([
  [Token.LogicalOr],
  [Token.LogicalAnd],
  ...COMPARISONS,
  SUMS,
  [...BITWISE, ...SHIFTS, ...PRODUCTS],
]);

/**
 * The value of digits with a point. WLA-DX adds them up one by one, and not in the same way for a number on its own as
 * for one in a calculation. The last bit differs, and that decides whether `0.57 * 100` is stored as 56 or 57.
 */
export function parseReal(digits: string, isInCalculation: boolean): number {
  const [whole, fraction = ''] = digits.split('.');
  const scale = isInCalculation && fraction !== '' ? 10 : 1;
  let value = Number(whole) * scale;
  let weight = scale / 10;
  for (const digit of fraction) {
    value += Number(digit) * weight;
    weight /= 10;
  }
  return value / scale;
}

export function isComparison(operator: Token): boolean {
  return operator >= Token.Equal && operator <= Token.GreaterOrEqual;
}

export function compare<T extends number | string>(operator: Token, a: T, b: T): number {
  switch (operator) {
    case Token.Equal:
      return Number(a === b);
    case Token.NotEqual:
      return Number(a !== b);
    case Token.Less:
      return Number(a < b);
    case Token.Greater:
      return Number(a > b);
    case Token.LessOrEqual:
      return Number(a <= b);
    default:
      return Number(a >= b);
  }
}

/** Dividing by zero gives `NaN`. */
export function calculate(operator: Token, a: number, b: number): number {
  switch (operator) {
    case Token.Plus:
      return a + b;
    case Token.Minus:
      return a - b;
    case Token.Star:
      return a * b;
    case Token.Slash:
      return b === 0 ? NaN : a / b;
    case Token.Hash:
      return toInteger(a) % toInteger(b);
    case Token.Caret:
      return a ** b;
    case Token.ShiftLeft:
      return toInteger(a) << toInteger(b);
    case Token.ShiftRight:
      return toInteger(a) >> toInteger(b);
    case Token.Ampersand:
      return toInteger(a) & toInteger(b);
    case Token.Bar:
      return toInteger(a) | toInteger(b);
    case Token.Tilde:
      return toInteger(a) ^ toInteger(b);
    case Token.LogicalAnd:
      return Number(a !== 0 && b !== 0);
    case Token.LogicalOr:
      return Number(a !== 0 || b !== 0);
    default:
      return compare(operator, a, b);
  }
}

export const negate: MathFunction = (a) => -a;
export const logicalNot: MathFunction = (a) => Number(toInteger(a) === 0);
export const lowByte: MathFunction = (a) => toInteger(a) & 0xff;
export const highByte: MathFunction = (a) => (toInteger(a) >> 8) & 0xff;

/** The built-in functions that take only numbers. `length` gives each one's number of arguments. */
export const MATH_FUNCTIONS = new Map<string, MathFunction>([
  ...(
    [
      ...['abs', 'acos', 'asin', 'atan', 'atan2', 'ceil', 'cos', 'cosh', 'floor'],
      ...['log', 'log10', 'pow', 'sign', 'sin', 'sinh', 'sqrt', 'tan', 'tanh'],
    ] as const
  ).map((name): [string, MathFunction] => [name, Math[name]]),
  ['min', (a, b) => Math.min(a, b)],
  ['max', (a, b) => Math.max(a, b)],
  ['clamp', (a, low, high) => (a < low ? low : Math.min(a, high))],
  ['round', (a) => Math.sign(a) * Math.round(Math.abs(a))],
  ['lobyte', lowByte],
  ['hibyte', highByte],
  ['loword', (a) => toInteger(a) & 0xffff],
  ['hiword', (a) => (toInteger(a) >> 16) & 0xffff],
  ['paword', (a) => toInteger(a) & 0xff00],
]);
