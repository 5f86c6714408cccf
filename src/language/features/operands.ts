// Which operands the opcode table allows after those already written.
import { REGISTER_CODES, ARITHMETIC, operandsOf } from '../../asm/instructions/forms';
import { type Opcode, OPCODES } from '../../core/z80/opcodes';
import { mnemonicOf } from '../reference/instructions';

export interface NextOperand {
  /** As in the table: `a`, `(ix+{d})`, `{nn}`. */
  pattern: string;
  /** The instruction, if this operand leaves only one. */
  opcode: Opcode | undefined;
}

function fits(written: string, pattern: string): boolean {
  if (written === pattern) return true;
  const [, inner] = /^\((.*)\)$/.exec(written) ?? [];
  if (REGISTER_CODES.has(inner ?? written)) return false;
  const [index] = /^i[xy](?=[-+])/.exec(inner ?? '') ?? [];
  if (index) return pattern === `(${index}+{d})`;
  if (/^\d$/.test(pattern)) return pattern === '0' && !/^\d$/.test(written);
  return pattern.startsWith(inner === undefined ? '{' : '({');
}

/** For a line that was not assembled. */
export function opcodeFor(mnemonic: string, operands: string[]): Opcode | undefined {
  const last = operands.at(-1)?.toLowerCase() ?? '';
  if (last === '') return OPCODES.find(({ syntax, duplicate }) => syntax === mnemonic && !duplicate);
  return nextOperands(mnemonic, operands.slice(0, -1)).find(({ pattern, opcode }) => opcode && fits(last, pattern))
    ?.opcode;
}

export function nextOperands(mnemonic: string, written: string[]): NextOperand[] {
  const before = written.map((operand) => operand.toLowerCase());
  const found = new Map<string, NextOperand>();
  for (const opcode of OPCODES) {
    if (opcode.duplicate || mnemonicOf(opcode) !== mnemonic) continue;
    const patterns = operandsOf(opcode);
    if (ARITHMETIC.has(mnemonic) && patterns.length === 1 && before.length === 1) patterns.unshift('a');
    const pattern = patterns[before.length];
    if (pattern === undefined || !before.every((operand, at) => fits(operand, patterns[at]))) continue;
    const isWhole = patterns.length === before.length + 1;
    if (isWhole || !found.has(pattern)) found.set(pattern, { pattern, opcode: isWhole ? opcode : undefined });
  }
  return [...found.values()];
}
