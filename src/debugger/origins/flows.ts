// How each instruction moves bytes about, derived from its syntax.
import { opcodeTable } from '../../core/z80/opcode-table';
import { halvesOf } from '../registers';

const NAMES = ['a', 'f', 'b', 'c', 'd', 'e', 'h', 'l'];
/** The name of each register operand. */
export const FLOW_REGISTERS = [
  ...NAMES,
  ...NAMES.map((name) => `${name}'`),
  'ixh',
  'ixl',
  'iyh',
  'iyl',
  'sph',
  'spl',
  'i',
  'r',
];

/** An operand is the number of a register, or one of these. */
export const enum Operand {
  /** The byte that was read or written; of a word, the low byte. */
  Memory = -1,
  MemoryHigh = -2,
  Port = -3,
  /** Made by the instruction itself. */
  Constant = -4,
}

interface Move {
  to: number;
  from: number;
  /** A second operand that goes into a computed result. */
  other: number;
  computed: boolean;
}

/** The moves all happen at once. */
export interface Flow {
  moves: Move[];
  /** A push or an exchange only holds a value for a while, so it is left out of the trace. */
  isTemporary: boolean;
}

const [A, F, R] = ['a', 'f', 'r'].map((name) => FLOW_REGISTERS.indexOf(name));

/** Low byte first. Memory and constants are as wide as the other operand needs. */
function operand(text: string): number[] {
  if (text.startsWith('(')) return [Operand.Memory, Operand.MemoryHigh];
  const registers = [text, ...halvesOf(text)].map((name) => FLOW_REGISTERS.indexOf(name)).filter((index) => index >= 0);
  return registers.length > 0 ? registers : [Operand.Constant, Operand.Constant];
}

/** F and R change by themselves, so what is read from them is never a plain copy. */
const copy = (to: number, from: number): Move => ({
  to,
  from,
  other: Operand.Constant,
  computed: from === F || from === R,
});
const compute = (to: number, from: number, other: number = Operand.Constant): Move => {
  return { to, from, other, computed: true };
};
const CLEAR_FLAGS = copy(F, Operand.Constant);

function copies(to: string, from: string): Move[] {
  const [targets, sources] = [operand(to), operand(from)];
  const width = from === '{n}' ? 1 : Math.min(targets.length, sources.length);
  return targets.slice(0, width).map((target, index) => copy(target, sources[index]));
}

const exchange = (one: string, other: string): Move[] => [...copies(one, other), ...copies(other, one)];

const counted = (...registers: string[]): Move[] => registers.flatMap(operand).map((half) => compute(half, half));

/** The indexed forms can also leave their result in a register. */
function modify([target, also]: string[], other?: number): Move[] {
  const [from] = operand(target);
  return [from, ...(also ? operand(also) : [])].map((to) => compute(to, from, other));
}

function arithmetic(mnemonic: string, operands: string[]): Move[] {
  const [target, source] = operands.length === 2 ? operands : ['a', operands[0]];
  if (source === 'a' && ['xor', 'sub', 'sbc'].includes(mnemonic)) return [copy(A, Operand.Constant), CLEAR_FLAGS];
  if (source === 'a' && ['and', 'or'].includes(mnemonic)) return [CLEAR_FLAGS];
  const doubles = source === target;
  const carries = mnemonic === 'adc' && doubles;
  const moves = operand(target).map((to, index) => compute(to, to, carries ? F : operand(source)[index]));
  return [...moves, doubles ? compute(F, moves[moves.length - 1].to) : CLEAR_FLAGS];
}

/** The flags stand for the carry, which is how decompressors move their bits. */
function movesOf(syntax: string): Move[] {
  const [mnemonic, list = ''] = syntax.split(' ');
  const operands = list.split(',');
  const [first, second] = operands;
  if (/^ld[id]r?$/.test(mnemonic)) return [copy(Operand.Memory, Operand.Memory), ...counted('bc', 'de', 'hl')];
  if (/^(out[id]|ot[id]r)$/.test(mnemonic)) return [copy(Operand.Port, Operand.Memory), ...counted('b', 'hl')];
  if (/^in[id]r?$/.test(mnemonic)) return [copy(Operand.Memory, Operand.Port), ...counted('b', 'hl')];
  if (/^cp[id]r?$/.test(mnemonic)) return counted('bc', 'hl');
  if (/^(add|adc|sub|sbc|and|or|xor)$/.test(mnemonic)) return arithmetic(mnemonic, operands);
  if (/^(r[lr]c?a?|s[lr][al])$/.test(mnemonic)) {
    const shifted = first ? operands : ['a'];
    return [...modify(shifted, /^r[lr]a?$/.test(mnemonic) ? F : undefined), compute(F, operand(shifted[0])[0])];
  }
  switch (mnemonic) {
    case 'ld':
      return copies(first, second);
    case 'push':
      return copies('(sp)', first);
    case 'pop':
      return copies(first, '(sp)');
    case 'ex':
      return exchange(first, second);
    case 'exx':
      return ['bc', 'de', 'hl'].flatMap((pair) => exchange(pair, `${pair}'`));
    case 'in':
      return [copy(operand(first)[0], Operand.Port)];
    case 'out':
      return [copy(Operand.Port, operand(second)[0])];
    case 'inc':
    case 'dec':
      return first.startsWith('(') ? modify(operands) : counted(first);
    case 'djnz':
      return counted('b');
    case 'set':
    case 'res':
      return modify(operands.slice(1));
    case 'cpl':
    case 'neg':
    case 'daa':
      return modify(['a']);
    case 'rld':
    case 'rrd':
      return [compute(A, Operand.Memory, A), compute(Operand.Memory, Operand.Memory, A)];
    case 'cp':
    case 'scf':
      return [CLEAR_FLAGS];
    default:
      return [];
  }
}

export const NO_FLOW: Flow = { moves: [], isTemporary: true };

/** By `opcodeIndex`. */
export const flowTable = opcodeTable(({ syntax }): Flow => {
  const moves = movesOf(syntax);
  return { moves, isTemporary: moves.length === 0 || /^(push|ex) /.test(syntax) };
});
