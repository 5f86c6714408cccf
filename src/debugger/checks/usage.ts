// What each instruction needs of its operands, and what it only passes on, derived from its syntax.
import { Flag } from '../../core/z80/state';
import { emptyOpcodeTable, opcodeAt } from '../../core/z80/opcode-table';
import type { Opcode } from '../../core/z80/opcodes';
import { FLOW_REGISTERS } from '../origins/flows';
import { halvesOf } from '../registers';

/** All but SP, I and R. */
export const REGISTER_NAMES = FLOW_REGISTERS.slice(0, FLOW_REGISTERS.indexOf('sph'));

/** A place that holds a byte: a register by its index in `REGISTER_NAMES`, or one of these. */
export const enum Slot {
  A = 0,
  F = 1,
  Registers = 20,
  /** The bytes that the instruction reads and writes; of a word, the low byte and then the high one. */
  Read = Registers,
  Written = Read + 2,
  /** A new value that does not depend on any slot. */
  Fresh = Written + 2,
  Count = Fresh + 1,
}

export interface Usage {
  /** Slots whose value decides a result, an address or an output. */
  uses: number[];
  /** They all happen at once. F is here only where it moves whole. */
  moves: { to: number; from: number }[];
  usesFlags: number;
  setsFlags: number;
  /** The slot that the flags come from, for an instruction that does not count as using it. */
  flagsFrom: number;
  /** A bit for each slot that is named above. */
  touches: number;
  /** One of `moves` is to A. */
  movesToA: boolean;
  /** It stores a register through a fixed address, as for a variable, or through a pointer. */
  access?: 'variable' | 'store';
}

/** Those that a condition can test. */
export const ALL_FLAGS = Flag.S | Flag.Z | Flag.P | Flag.C;
const ALL_BUT_CARRY = ALL_FLAGS & ~Flag.C;
const CONDITIONS: Record<string, Flag> = {
  ...{ nz: Flag.Z, z: Flag.Z, nc: Flag.C, c: Flag.C },
  ...{ po: Flag.P, pe: Flag.P, p: Flag.S, m: Flag.S },
};

/** Low byte first. Constants, SP, I and R have no slots. */
function registers(text = ''): number[] {
  return [text, ...halvesOf(text)].map((half) => REGISTER_NAMES.indexOf(half)).filter((slot) => slot >= 0);
}

const inMemory = (text = ''): boolean => text.startsWith('(');
const pointerOf = (text = ''): number[] => registers(/^\((\w+)/.exec(text)?.[1]);
const sources = (text?: string): number[] => (inMemory(text) ? [Slot.Read, Slot.Read + 1] : registers(text));
const targets = (text?: string): number[] => (inMemory(text) ? [Slot.Written, Slot.Written + 1] : registers(text));

const copy = (to: string, from: string): Usage['moves'] =>
  targets(to).map((slot, index) => ({ to: slot, from: sources(from)[index] ?? Slot.Fresh }));
const swap = (one: string, other: string): Usage['moves'] => [...copy(one, other), ...copy(other, one)];
const fresh = (...operands: string[]): Usage['moves'] => operands.flatMap((operand) => copy(operand, ''));

function arithmetic(mnemonic: string, operands: string[]): Partial<Usage> {
  const [target, source] = operands.length === 2 ? operands : ['a', operands[0]];
  const usesFlags = mnemonic === 'adc' || mnemonic === 'sbc' ? Flag.C : 0;
  const setsFlags = mnemonic === 'add' && target !== 'a' ? Flag.C : ALL_FLAGS;
  const moves = mnemonic === 'cp' ? [] : fresh(target);
  if (source === target && /^(xor|sub|sbc|cp)$/.test(mnemonic)) return { moves, usesFlags, setsFlags };
  // `or a` is also how the carry is cleared, whatever A holds.
  if (source === target && /^(and|or)$/.test(mnemonic)) return { setsFlags, flagsFrom: Slot.A };
  return { uses: [...sources(target), ...sources(source)], moves, usesFlags, setsFlags };
}

/** The counters of block instructions are often left to run down from anything, so only what repeats on them uses them. */
function block(mnemonic: string): Partial<Usage> {
  const counter = /^(ld|cp)/.test(mnemonic) ? 'bc' : 'b';
  const uses = [...registers('hl'), ...(mnemonic.endsWith('r') ? registers(counter) : [])];
  if (mnemonic.startsWith('ld')) {
    return { uses: [...uses, ...registers('de')], moves: copy('(de)', '(hl)'), setsFlags: Flag.P };
  }
  if (mnemonic.startsWith('cp')) return { uses: [...uses, Slot.A, Slot.Read], setsFlags: ALL_BUT_CARRY };
  const data = mnemonic.startsWith('o') ? [Slot.Read] : [];
  return { uses: [...uses, ...registers('c'), ...data], setsFlags: ALL_FLAGS };
}

function semantics({ syntax, flow }: Opcode): Partial<Usage> {
  const [mnemonic, list] = syntax.split(' ');
  const operands = list?.split(',') ?? [];
  const [first, second] = operands;
  if (/^(ld|cp|in|out|ot)[id]r?$/.test(mnemonic)) return block(mnemonic);
  if (/^(add|adc|sub|sbc|and|or|xor|cp)$/.test(mnemonic)) return arithmetic(mnemonic, operands);
  if (flow && flow !== 'halt') {
    const uses = mnemonic === 'djnz' ? registers('b') : flow === 'return' ? sources('(sp)') : [];
    return { uses, usesFlags: CONDITIONS[first] ?? 0 };
  }
  // Bits are shifted through the carry into a byte that held anything, until it holds them alone.
  if (/^r[lr]a?$/.test(mnemonic)) {
    return { moves: fresh(...(list ? operands : ['a'])), setsFlags: list ? ALL_FLAGS : Flag.C };
  }
  if (/^(r[lr]ca?|s[lr][al])$/.test(mnemonic)) {
    const shifted = list ? operands : ['a'];
    return { uses: sources(shifted[0]), moves: fresh(...shifted), setsFlags: list ? ALL_FLAGS : Flag.C };
  }
  switch (mnemonic) {
    case 'ld':
      if (first === 'sp' || first === 'i') return { uses: sources(second) };
      return {
        moves: copy(first, second),
        setsFlags: second === 'i' || second === 'r' ? ALL_BUT_CARRY : 0,
        access: first === '({nn})' ? 'variable' : inMemory(first) ? 'store' : undefined,
      };
    case 'push':
      return { moves: copy('(sp)', first) };
    case 'pop':
      return { moves: copy(first, '(sp)') };
    case 'ex':
      return { moves: swap(first, second) };
    case 'exx':
      return { moves: ['bc', 'de', 'hl'].flatMap((pair) => swap(pair, `${pair}'`)) };
    case 'in':
      return { moves: first === 'f' ? [] : fresh(first), setsFlags: second === '(c)' ? ALL_BUT_CARRY : 0 };
    case 'out':
      return { uses: registers(second) };
    case 'inc':
    case 'dec':
      if (/^(bc|de|hl|ix|iy|sp)$/.test(first)) return {};
      return { uses: sources(first), moves: fresh(first), setsFlags: ALL_BUT_CARRY };
    case 'bit':
      return { uses: sources(second), setsFlags: ALL_BUT_CARRY };
    case 'set':
    case 'res':
      return { moves: fresh(...operands.slice(1)) };
    case 'cpl':
      return { uses: [Slot.A] };
    case 'neg':
    case 'daa':
      return { uses: [Slot.A], setsFlags: ALL_FLAGS };
    case 'rld':
    case 'rrd':
      return { moves: fresh('a'), setsFlags: ALL_BUT_CARRY };
    case 'scf':
      return { setsFlags: Flag.C };
    default:
      return {};
  }
}

function usageOf(opcode: Opcode): Usage {
  const stated = semantics(opcode);
  const { uses: data = [], moves = [], usesFlags = 0, setsFlags = 0, flagsFrom = Slot.Fresh, access } = stated;
  const uses = [...data, ...(opcode.syntax.match(/\([^)]*\)/g) ?? []).flatMap((operand) => pointerOf(operand))];
  const slots = [
    ...uses,
    ...moves.flatMap(({ to, from }) => [to, from]),
    flagsFrom,
    usesFlags | setsFlags ? Slot.F : Slot.Fresh,
  ];
  const touches = slots.reduce((bits, slot) => bits | (1 << slot), 0);
  const movesToA = moves.some(({ to }) => to === Slot.A);
  return { uses, moves, usesFlags, setsFlags, flagsFrom, touches, movesToA, access };
}

const usages = emptyOpcodeTable<Usage>();

/** By `opcodeIndex`. Each is computed on first use, as computing all at once would stall the game for two frames. */
export function usageAt(index: number): Usage {
  return (usages[index] ??= usageOf(opcodeAt(index)));
}
