import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { expressionAt } from '../../src/extension/source-text';
import { looksLikeWla } from '../../src/project/detect/dialect';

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
});
