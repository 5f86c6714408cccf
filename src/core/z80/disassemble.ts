import { hex } from '../../base/format';
import { decodeOpcode } from './opcode-table';
import type { Opcode } from './opcodes';

export interface Disassembly {
  /** Undefined for an index prefix that another prefix cancels. */
  opcode: Opcode | undefined;
  length: number;
  /** In the assembler's syntax. */
  text: string;
}

const signed = (byte: number): number => (byte << 24) >> 24;

/** Decodes the instruction at `address`. `nameOf` may give labels for its 16-bit operand or its jump's target. */
export function disassemble(
  read: (address: number) => number,
  address: number,
  nameOf?: (address: number) => string | undefined,
): Disassembly {
  const byteAt = (offset: number): number => read((address + offset) & 0xffff);
  const named = (word: number): string => nameOf?.(word) ?? hex(word, 4);
  const opcode = decodeOpcode(byteAt, 0);
  if (!opcode) return { opcode, length: 1, text: `.db ${hex(byteAt(0), 2)}` };

  const operands: Record<string, string> = {};
  let length = 0;
  for (const part of opcode.encoding) {
    const byte = byteAt(length++);
    if (part === 'n') operands.n = hex(byte, 2);
    else if (part === 'nn') operands.nn = named(byte | (byteAt(length++) << 8));
    else if (part === 'rel') operands.rel = named((address + length + signed(byte)) & 0xffff);
    else if (part === 'd') operands.d = (byte < 0x80 ? '+' : '-') + hex(Math.abs(signed(byte)), 2);
  }
  return { opcode, length, text: opcode.syntax.replace(/\+?\{(\w+)\}/g, (_, name: string) => operands[name]) };
}

/** The instruction at a ROM offset, which the CPU sees at `address`. */
export const disassembleRom = (
  rom: Uint8Array,
  offset: number,
  address = 0,
  nameOf?: (address: number) => undefined,
): Disassembly => disassemble((at) => rom[offset + ((at - address) & 0xffff)] ?? 0, address, nameOf);
