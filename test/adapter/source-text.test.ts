import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { movedLine } from '../../src/adapter/edited-lines';
import { expressionAt, looksLikeWla } from '../../src/extension/source-text';

describe('what a hover asks for', () => {
  // The pointer is on the character after the bar.
  const expected = {
    '  ld a,(play|er.x)': 'player.x',
    '  jr nz,@lo|op': '@loop',
    '  call Ma|in@loop': 'Main@loop',
    '  ld a,|$2A': '$2A',
    "  ex af,a|f'": "af'",
    '  jr n|z,-': 'zf',
    '  ret |c': 'cf',
    '  ld a,|c': 'c',
    '  ld a,(|hl)': 'hl',
    '  ld a,(ix|+Actor.x)': '@(ix+Actor.x)',
    '  nop ; ab|out': undefined,
    '.db "a|b"': undefined,
  };
  for (const [line, expression] of Object.entries(expected)) {
    it(line, () => assert.equal(expressionAt(line.replace('|', ''), line.indexOf('|'))?.expression, expression));
  }
});

describe('source files', () => {
  it("are taken for WLA-DX's only by its own directives", () => {
    assert.ok(looksLikeWla('; a game\n.MemoryMap\n') && looksLikeWla('  .section "Boot" free'));
    assert.ok(!looksLikeWla('.section ".text"\n.include "x.s"\n.macro m') && !looksLikeWla('section .data'));
  });

  it('keep their lines through several edits, unless a line is new or cannot be told from another', () => {
    const [before, after] = ['a b ret c d ret e', 'x a b ret c y d ret e'].map((text) => text.replaceAll(' ', '\n'));
    assert.deepEqual(
      [1, 3, 6, 7].map((line) => movedLine(before, after, line)),
      [2, 4, 8, 9],
    );
    assert.equal(movedLine(after, before, 6), undefined);
    assert.equal(movedLine('x\na\nb', 'a\nb\ny\ny\na\nb', 3), undefined);
  });
});
