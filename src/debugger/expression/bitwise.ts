// JavaScript's own operators cut their operands to 32 bits, and count shifts modulo 32. These work on whole numbers.
import { UserError } from '../../base/errors';

type Binary = (left: number, right: number) => number;

const MAX_SHIFT = 255;

function shiftFactor(count: number): number {
  if (count >= 0 && count <= MAX_SHIFT) return 2 ** Math.trunc(count);
  throw new UserError(`Cannot shift by ${count} bits. Use a count from 0 to ${MAX_SHIFT}.`);
}

function toBigInt(value: number): bigint {
  if (!Number.isFinite(value)) throw new UserError('The number is too large for a bitwise operator.');
  return BigInt(Math.trunc(value));
}

/** BigInt is slow, so it is used only for operands that need it. */
function ofAnySize(apply: <T extends number | bigint>(left: T, right: T) => number | bigint): Binary {
  return (left, right) =>
    Number((left | 0) === left && (right | 0) === right ? apply(left, right) : apply(toBigInt(left), toBigInt(right)));
}

export const complement = (value: number): number => -1 - Math.trunc(value);

export const BITWISE: Record<string, Binary> = {
  '<<': (left, right) => Math.trunc(left) * shiftFactor(right) + 0,
  '>>': (left, right) => Math.floor(Math.trunc(left) / shiftFactor(right)) + 0,
  '&': ofAnySize((left, right) => left & right),
  '|': ofAnySize((left, right) => left | right),
  '^': ofAnySize((left, right) => left ^ right),
};
