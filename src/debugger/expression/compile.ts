import { orUndefined, UserError } from '../../base/errors';
import type { Machine } from '../../core/machine';
import { FLOAT } from '../../symbols/sdcc/types';
import { numberEdits } from '../edits';
import { BANK_SIZE, MEMORY_SPACES, RAM_START, readNumber, type MemoryPlace } from '../memory';
import { BITWISE, complement } from './bitwise';
import { addressOf, cast, dereference, elementOf, memberOf, pointerArithmetic, sizeOf, typeNamed } from './c-operators';
import { constantTerm, findChildPlace, findName, findPlace, placeTerm, unknownName } from './names';
import { parseExpression, type Node } from './parser';
import { targetOf, type Context, type Term } from './term';
import { checkOperands, checkRead, checkTruth } from './warnings';

function divisor(value: number): number {
  if (value === 0) throw new UserError('Division by zero.');
  return value;
}

const UNARY: Record<string, (value: number) => number> = {
  '-': (value) => 0 - value,
  '+': (value) => value,
  '!': (value) => Number(value === 0),
  // As in WLA-DX: the low byte and the high byte.
  '<': (value) => value & 0xff,
  '>': (value) => (value >> 8) & 0xff,
  '~': complement,
};

export const BINARY: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right + 0,
  '/': (left, right) => Math.trunc(left / divisor(right)) + 0,
  '%': (left, right) => (left % divisor(right)) + 0,
  ...BITWISE,
  '<': (left, right) => Number(left < right),
  '>': (left, right) => Number(left > right),
  '<=': (left, right) => Number(left <= right),
  '>=': (left, right) => Number(left >= right),
  '=': (left, right) => Number(left === right),
  '==': (left, right) => Number(left === right),
  '!=': (left, right) => Number(left !== right),
};

const READ_SIZES = new Map([
  ['byte', 1],
  ['word', 2],
]);

function bankedPlace(bank: number, address: number): MemoryPlace {
  if (address >= RAM_START) return { space: 'cpu', offset: address };
  return { space: 'rom', offset: bank * BANK_SIZE + (address % BANK_SIZE) };
}

/** `pc == 2:$8000` holds only while bank 2 is there. */
function equalsBanked(plain: Term, banked: Term, machine: Machine): boolean {
  const { space, offset } = targetOf(banked);
  const address = plain.value();
  return address === banked.value() && (space !== 'rom' || machine.romOffsetAt(address & 0xffff) === offset);
}

const isFloat = ({ type }: Term): boolean => type?.kind === 'number' && !!type.float;

const isUnsignedLong = ({ type }: Term): boolean => type?.kind === 'number' && type.size === 4 && type.signed === false;

/** Arithmetic is on whole numbers of any size, except where C's types would give another answer than that. */
function typedBinary(operator: string, left: Term, right: Term): Term | undefined {
  if ((isFloat(left) || isFloat(right)) && '+-*/'.includes(operator)) {
    const apply = operator === '/' ? (a: number, b: number): number => a / divisor(b) : BINARY[operator];
    return { value: () => Math.fround(apply(left.value(), right.value())), type: FLOAT };
  }
  const long = [left, right].find(isUnsignedLong);
  if (long && ['&', '|', '^', '<<', '>>'].includes(operator)) {
    const apply = operator === '>>' ? (a: number, b: number): number => BITWISE['>>'](a >>> 0, b) : BINARY[operator];
    return { value: () => apply(left.value(), right.value()) >>> 0, size: 4, type: long.type };
  }
  return pointerArithmetic(operator, left, right);
}

function compileBinary(node: Node & { kind: 'binary' }, context: Context): Term {
  const { operator } = node;
  const left = compileNode(node.left, context);
  const right = compileNode(node.right, context);
  checkOperands(operator, left, right, context);
  if (operator === '&&') return { value: () => Number(left.value() !== 0 && right.value() !== 0) };
  if (operator === '||') return { value: () => Number(left.value() !== 0 || right.value() !== 0) };
  if (['=', '==', '!='].includes(operator) && (node.left.kind === 'banked') !== (node.right.kind === 'banked')) {
    const [plain, banked] = node.right.kind === 'banked' ? [left, right] : [right, left];
    return { value: () => Number(equalsBanked(plain, banked, context.machine) === (operator !== '!=')) };
  }
  const typed = typedBinary(operator, left, right);
  if (typed) return typed;
  const apply = BINARY[operator];
  const value = (): number => apply(left.value(), right.value());
  // A fault such as a division by zero is reported only if this part is ever evaluated.
  const constant = left.constant === undefined || right.constant === undefined ? undefined : orUndefined(value);
  if (constant !== undefined) return constantTerm(constant);
  // An address plus or minus a distance stays in its bank.
  const [base, distance] = operator === '+' && !left.target ? [right, left] : [left, right];
  if ((operator !== '+' && operator !== '-') || !base.target || distance.target) return { value };
  const target = (): MemoryPlace => {
    const { space, offset } = targetOf(base);
    return { space, offset: apply(offset, distance.value()) };
  };
  // `Lives - START` may be a mistake, while the distance from `Buffer` to HL is not.
  const isOffset = distance.constant !== undefined ? distance.constant < 2 * BANK_SIZE : distance.size === 1;
  return { value, size: 2, target, variable: isOffset ? base.variable : undefined };
}

function compileRead({ qualifiers, address: operand }: Node & { kind: 'read' }, context: Context): Term {
  const { machine } = context;
  if (qualifiers.length === 0 && operand.kind === 'name' && !findName(operand.name, context)) {
    const child = findChildPlace(operand.name, context);
    if (child) return placeTerm(child, machine);
  }
  const space = MEMORY_SPACES.find((each) => qualifiers.includes(each));
  const size = READ_SIZES.get(qualifiers.find((each) => READ_SIZES.has(each)) ?? '') ?? 1;
  const unexpected = qualifiers.find((each) => each !== space && READ_SIZES.get(each) !== size);
  if (unexpected !== undefined) {
    throw new UserError(`'${unexpected}' cannot come before @@. Use word and one of vram, cram, rom and sram.`);
  }
  let address = compileNode(operand, context);
  // `@lives` reads the variable, whether that is a label or C's.
  const { type } = address;
  if (!space && operand.kind === 'name' && type?.kind === 'number' && !type.pointsTo) address = addressOf(address);
  else if (!space) checkRead(address, context);
  const source = (): MemoryPlace => {
    const target = targetOf(address);
    if (space === undefined || (address.target && target.space === space)) return target;
    // Programs keep the VDP's command bits in their VRAM and CRAM addresses, and see cartridge RAM at $8000.
    const wrap = space === 'cpu' || space === 'rom' ? -1 : machine.memory(space).length - 1;
    return { space, offset: address.value() & wrap };
  };
  return {
    value: () => readNumber(machine, source(), size),
    size,
    source,
    assign: (value) => numberEdits(machine, source(), size, value),
  };
}

/** Assembly has a label for each member, dots and all. In C, what follows the first dot are members. */
function compileName(name: string, context: Context): Term {
  const whole = findName(name, context);
  if (whole) return whole;
  const [first, ...members] = name.split('.');
  const base = findName(first, context);
  if (!base?.type) throw unknownName(context.info.c ? first : name, context);
  return members.reduce((term, member) => memberOf(term, member, context), base);
}

function compileNode(node: Node, context: Context): Term {
  switch (node.kind) {
    case 'number':
      return { ...constantTerm(node.value), type: node.isFloat ? FLOAT : undefined };
    case 'name':
      return compileName(node.name, context);
    case 'unary': {
      const operand = compileNode(node.operand, context);
      if (node.operator === '*') return dereference(operand, context);
      if (node.operator === '&') return addressOf(operand);
      const apply = UNARY[node.operator];
      if (node.operator === '!') checkTruth(operand, context);
      return {
        value: () => apply(operand.value()),
        constant: operand.constant === undefined ? undefined : apply(operand.constant),
        type: isFloat(operand) && node.operator === '-' ? FLOAT : undefined,
      };
    }
    case 'element':
      return elementOf(compileNode(node.base, context), compileNode(node.index, context), context);
    case 'member':
      return memberOf(compileNode(node.base, context), node.name, context);
    case 'cast':
      return cast(compileNode(node.operand, context), typeNamed(node.type, context)!);
    case 'size': {
      const size =
        typeof node.of === 'string' ? typeNamed(node.of, context)!.size : sizeOf(compileNode(node.of, context));
      return constantTerm(size);
    }
    case 'binary':
      return compileBinary(node, context);
    case 'choice': {
      const [test, yes, no] = [node.test, node.whenTrue, node.whenFalse].map((each) => compileNode(each, context));
      checkTruth(test, context);
      return { value: () => (test.value() !== 0 ? yes.value() : no.value()) };
    }
    case 'read':
      return compileRead(node, context);
    case 'bank-of': {
      const { name } = node;
      const place = name.startsWith('@') ? findChildPlace(name.slice(1), context) : findPlace(name, context);
      if (place) return constantTerm(place.bank);
      if (!findName(node.name, context)) throw unknownName(node.name, context);
      throw new UserError(`'${node.name}' has no bank. Put a label after : or &&.`);
    }
    case 'banked': {
      const bank = compileNode(node.bank, context);
      const address = compileNode(node.address, context);
      return { value: address.value, size: 2, target: () => bankedPlace(bank.value(), address.value() & 0xffff) };
    }
  }
}

export function compile(text: string, context: Context): Term {
  const isType = (words: string): boolean => !!typeNamed(words, context) && !findName(words.trim(), context);
  return compileNode(parseExpression(text, isType), context);
}

/** For an expression that is used as a condition. */
export function compileCondition(text: string, context: Context): Term {
  const term = compile(text, context);
  checkTruth(term, context);
  return term;
}
