import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { processorOf } from '../../src/project/detect/processor';
import { MAP } from './support';

describe('the processor of a source file', () => {
  const others = {
    NASM: 'section .text\nglobal _start\n_start:\n  mov eax, 1\n  int 0x80\n',
    MASM: '.model small\n.code\nmain PROC\n  MOV AX, @data\n  INT 21h\nmain ENDP\n',
    'GNU as': '.globl main\nmain:\n\tpushq %rbp\n\tmovq %rsp, %rbp\n\tret\n',
    ARM: 'loop: ldr r0, [r1]\n  str r0, [r2]\n  bx lr\n',
    'RISC-V': '  ld a0, 0(sp)\n  addi sp, sp, 16\n  jal ra, f\n  jr ra\n',
    '68000': '  move.w #1,d0\n  lea Table,a0\n  rts\n',
    'WLA-DX for the SNES': `${MAP}Start:\n  lda #$80\n  sta $2100\n- bra -\n`,
    PHP: '<?php\nfunction f() {}\n',
  };
  for (const [name, text] of Object.entries(others)) {
    it(`is another for ${name}`, () => assert.equal(processorOf(text), 'other'));
  }

  it('is the Z80 for its instructions or a memory map, in any form', () => {
    for (const text of ['  LD A,(HL)\r\n', 'Loop:\tdjnz Loop', '-: out ($be),a', '-- jr nz,--', MAP]) {
      assert.equal(processorOf(text), 'z80', text);
    }
  });

  it('is not told by data, comments, or one macro with a foreign name', () => {
    for (const text of ['', '.db 1, 2\n', '; mov eax, 1\n; int 21h\n', 'Song:\n  jmp A\n  jmp B\n']) {
      assert.equal(processorOf(text), 'unknown', text);
    }
  });

  it("is never another for the project's own source", () => {
    const root = join(__dirname, '../..');
    const files = ['examples', 'lib', 'test/asm/cases', 'test/core/probes'].flatMap((folder) =>
      (readdirSync(join(root, folder), { recursive: true }) as string[]).map((name) => join(root, folder, name)),
    );
    const sources = files.filter((path) => /\.(asm|inc)$/.test(path));
    assert.ok(sources.length > 100);
    assert.deepEqual(
      sources.filter((path) => processorOf(readFileSync(path, 'latin1')) === 'other'),
      [],
    );
  });
});
