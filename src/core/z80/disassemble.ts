import { hex } from '../../base/format';
import { OPCODES, type Opcode } from './opcodes';

export interface Disassembly {
  /** Undefined for an index prefix that another prefix cancels. */
  opcode: Opcode | undefined;
  length: number;
  /** In the assembler's syntax. */
  text: string;
}

/** Opcodes by their fixed bytes, read as one number. */
let byFixedBytes: Map<number, Opcode> | undefined;

function fixedBytesOf(opcode: Opcode): number {
  return opcode.encoding.reduce<number>((key, part) => (typeof part === 'number' ? key * 0x100 + part : key), 0);
}

function decode(byteAt: (offset: number) => number): Opcode | undefined {
  byFixedBytes ??= new Map(OPCODES.map((opcode) => [fixedBytesOf(opcode), opcode]));
  const unprefixed = byFixedBytes.get(byteAt(0));
  if (unprefixed) return unprefixed;
  const twoBytes = byteAt(0) * 0x100 + byteAt(1);
  return (
    byFixedBytes.get(twoBytes) ?? (byteAt(1) === 0xcb ? byFixedBytes.get(twoBytes * 0x100 + byteAt(3)) : undefined)
  );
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
  const opcode = decode(byteAt);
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
