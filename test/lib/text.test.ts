import fc from 'fast-check';
import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { range } from '../assets/support';
import { libraryProgram, type LibraryConsole, type LibraryProgram } from './support';

/** From tile 240 on, so that the characters cross into the next 256, and in front of sprites. */
const FONT = 0x1000 + 240;
const cell = (column: number, row: number) => 0x3800 + 2 * (32 * row + column);

function textAt(z80: LibraryConsole, column: number, row: number, length: number) {
  const bytes = z80.vram(cell(column, row), 2 * length);
  return String.fromCharCode(...range(length).map((at) => bytes[2 * at] + 256 * bytes[2 * at + 1] - FONT + 32));
}

describe('the Z80 library: text', () => {
  let program: LibraryProgram;
  before(async () => {
    const source = `.section "Test" free
Lines: .db "Ab,z", TEXT_NEW_LINE, "c~", TEXT_NEW_LINE, "!", 0
Title:
  text_print 1 + 2, 1 + 1, "GAME, OVER"
  ret
.ends`;
    program = await libraryProgram({ parts: ['font.asm'], source });
  });

  it('is printed on every console, and wraps at the edges of the name table', () => {
    program.onEveryConsole((z80) => {
      z80.call('TextSetFont', { hl: FONT });
      z80.call('TextPrint', { hl: 'Lines', de: cell(30, 26) }, { counts: { character: 9 } });
      const places = [
        [30, 26, 2],
        [0, 26, 2],
        [30, 27, 2],
        [30, 0, 1],
      ];
      assert.deepEqual(
        places.map(([column, row, length]) => textAt(z80, column, row, length)),
        ['Ab', ',z', 'c~', '!'],
      );
      z80.run('Title');
      assert.equal(textAt(z80, 3, 2, 10), 'GAME, OVER');
      let { de } = z80.call('TextPrintCharacter', { a: 36, de: cell(0, 5) });
      for (const a of [0x9a, 0xff]) ({ de } = z80.call('TextPrintHex', { a, de }));
      z80.call('TextPrintNumber', { hl: 59999, de, b: 5, c: 32 }, { counts: { digit: 5 } });
      assert.equal(textAt(z80, 0, 5, 10), '$9AFF59999');
    });
  });

  it('has the digits of any number', () => {
    const z80 = program.start();
    z80.call('TextSetFont', { hl: FONT });
    const number = fc.oneof(fc.nat(65535), fc.nat(120), fc.constantFrom(0, 1005, 10000, 59999));
    const property = fc.property(number, fc.integer({ min: 1, max: 5 }), fc.constantFrom('0', ' '), (hl, b, pad) => {
      const expected = String(hl).padStart(5, pad).slice(-b);
      const text = z80.call('TextFormatNumber', { hl, b, c: pad.charCodeAt(0) }).hl;
      assert.equal(String.fromCharCode(...z80.read(text, b + 1)), `${expected}\0`);
      z80.call('TextPrintNumber', { hl, de: cell(0, 0), b, c: pad.charCodeAt(0) }, { counts: { digit: b } });
      assert.equal(textAt(z80, 0, 0, b), expected);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('has a font in any two colours, in which no two characters look alike', () => {
    const z80 = program.start();
    z80.call('TextLoadFont', { hl: FONT, a: 0xf5 });
    const glyphs = range(96).map((at) => z80.read(z80.valueOf('TextFontTiles') + 8 * at, 8));
    assert.equal(new Set(glyphs.map(String)).size, 96);
    assert.deepEqual(
      z80.vram(240 * 32, 96 * 32),
      glyphs.flat().flatMap((row) => [255, row ^ 255, 255, row ^ 255]),
    );
    z80.run('Title');
    assert.equal(textAt(z80, 3, 2, 4), 'GAME');
  });
});
