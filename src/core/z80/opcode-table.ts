import { OPCODES, type Opcode } from './opcodes';

const enum Page {
  Plain = 0,
  Bits = 0x100,
  Extended = 0x200,
  Indexed = 0x300,
  IndexedBits = 0x400,
  End = 0x700,
}

/** IY's two pages lie this far after IX's. */
const IY_OFFSET = 0x200;

/** Numbers the instruction at `address` by its fixed bytes, for looking it up in an `opcodeTable`. */
export function opcodeIndex(memory: { peek(address: number): number }, address: number): number {
  const first = memory.peek(address);
  if (first === 0xcb) return Page.Bits + memory.peek(address + 1);
  if (first === 0xed) return Page.Extended + memory.peek(address + 1);
  if ((first | 0x20) !== 0xfd) return Page.Plain + first;
  const second = memory.peek(address + 1);
  const index = second === 0xcb ? Page.IndexedBits + memory.peek(address + 3) : Page.Indexed + second;
  return first === 0xfd ? IY_OFFSET + index : index;
}

let opcodesByIndex: (Opcode | undefined)[] | undefined;

function buildOpcodesByIndex(): (Opcode | undefined)[] {
  const table = new Array<Opcode | undefined>(Page.End).fill(undefined);
  for (const opcode of OPCODES) table[opcodeIndex({ peek: (index) => opcode.encoding[index] as number }, 0)] = opcode;
  return table;
}

/** Undefined for an index prefix that another prefix cancels. */
export function decodeOpcode(peek: (address: number) => number, address: number): Opcode | undefined {
  return (opcodesByIndex ??= buildOpcodesByIndex())[opcodeIndex({ peek }, address)];
}

/** By `opcodeIndex`. A prefix that another prefix cancels is like `nop`. */
export function opcodeAt(index: number): Opcode {
  return (opcodesByIndex ??= buildOpcodesByIndex())[index] ?? opcodesByIndex[0]!;
}

/** Gives the result of `describe` for each opcode, by `opcodeIndex`. The table is built on the first call. */
export function opcodeTable<T>(describe: (opcode: Opcode) => T): () => T[] {
  let table: T[] | undefined;
  return () => (table ??= Array.from({ length: Page.End }, (_, index) => describe(opcodeAt(index))));
}

/** A table by `opcodeIndex`, for its owner to fill as opcodes are met. */
export function emptyOpcodeTable<T>(): (T | undefined)[] {
  return new Array<T | undefined>(Page.End).fill(undefined);
}

export const lengthOf = ({ encoding }: Opcode): number => encoding.length + Number(encoding.includes('nn'));
