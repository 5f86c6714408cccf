import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { disassemble } from '../../../src/core/z80/disassemble';
import { OPCODES } from '../../../src/core/z80/opcodes';

function textOf(hex: string, address = 0x100, nameOf?) {
  const bytes = Buffer.from(hex, 'hex');
  const { text, length } = disassemble((at) => bytes[(at - address) & 0xffff] ?? 0, address, nameOf);
  return `${length}: ${text}`;
}

describe('disassemble', () => {
  it('fills in each kind of operand', () => {
    assert.deepEqual(
      ['3e2a', '2234c0', 'dd36fe05', 'fdcb7f46', 'ddcb8000', '10fe', 'ff'].map((hex) => textOf(hex)),
      [
        '2: ld a,$2A',
        '3: ld ($C034),hl',
        '4: ld (ix-$02),$05',
        '4: bit 0,(iy+$7F)',
        '4: rlc (ix-$80),b',
        '2: djnz $0100',
        '1: rst $38',
      ],
    );
  });

  it('uses labels, and wraps at the end of memory', () => {
    assert.equal(
      textOf('1801', 0xffff, (address) => (address === 2 ? 'start' : undefined)),
      '2: jr start',
    );
  });

  it('shows a cancelled prefix as data', () => assert.equal(textOf('ddfd21'), '1: .db $DD'));

  it('recognises every opcode of the table by its encoding', () => {
    for (const opcode of OPCODES) {
      const bytes = opcode.encoding.flatMap((part) => (part === 'nn' ? [1, 2] : typeof part === 'number' ? part : 3));
      const found = disassemble((at) => bytes[at] ?? 0, 0);
      assert.deepEqual([found.opcode, found.length], [opcode, bytes.length]);
    }
  });

  it('has one encoding to assemble for each syntax', () => {
    const assembled = OPCODES.filter((opcode) => !opcode.duplicate).map((opcode) => opcode.syntax);
    assert.deepEqual(assembled.toSorted(), [...new Set(OPCODES.map((opcode) => opcode.syntax))].sort());
  });
});
