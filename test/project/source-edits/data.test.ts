import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeOutput } from '../../../src/assets/encode-output';
import { droppedEditsNote, noteVideoEditsApplied } from '../../../src/debugger/reload/notes';
import { withByte } from '../../../src/project/source-edits/data-line';
import { noise, range } from '../../assets/support';
import { loader } from '../../support/level-game';
import { utf16 } from '../support';
import { cell, colour, pixel, playing } from './support';

const PALETTE = 'Palette:\n  .db $00, $3f, %000011, 12 ; Sky, ink\n  .db RED, 1 + 2';
const LOAD = '  load $c000, Palette, 6\n  load $4000, Tiles, 64\n  load $7800, Map, 6';
const TILES = 'Tiles:\n  .dsb 32, 0\n  .rept 8\n  .db $ff $0f $00 $00\n  .endr';
const DATA = `.define RED 3\n${PALETTE}\n${TILES}\nMap:\n  .dw $0001, 1, 0`;

describe('a byte of a line of data', () => {
  const cases: [line: string, size: number, index: number, wanted: string][] = [
    ['Pal: .db $00,$3f, 7 ; $00', 3, 0, 'Pal: .db $2a,$3f, 7 ; $00'],
    ['\t.DB 0x01 0FFh %00000001 5', 4, 1, '\t.DB 0x01 02Ah %00000001 5'],
    ['.db %00000001 5', 2, 0, '.db %00101010 5'],
    ['.db "a,\\"b", <(A + 1) B 1 - 1, 9', 8, 7, '.db "a,\\"b", <(A + 1) B 1 - 1, 42'],
    ['.dw $0100, $1234', 4, 3, '.dw $0100, $2A34'],
    ['.hex 00ff 10', 3, 2, '.hex 00ff 2a'],
  ];
  it('is written in the notation that it had', () => {
    for (const [line, size, index, wanted] of cases) assert.equal(withByte(line, size, index, 42), wanted);
  });

  it('is left alone if it is not a plain number', () => {
    assert.deepEqual(withByte('.db 1, SKY | 4', 2, 1, 0), { computedBy: "'SKY | 4'" });
    assert.deepEqual(withByte('.db NAME, 1', 5, 4, 0), { computedBy: "'.db NAME, 1'" });
  });
});

describe('Apply to Source, on data', () => {
  it('follows a colour that the Z80 library has faded in', async () => {
    const game = await playing(`
.memorymap
  defaultslot 0
  slot 0 $0000 size $8000
  slot 3 $c000 size $2000
.endme
.rombanksize $8000
.rombanks 1
.bank 0 slot 0
.include "mode4/fade.asm"
.section "Game" free
Main:
  ld a, PALETTE_BLACK
  call PaletteSetFade
  ld hl, Colours
  xor a
  ld b, 2
  call PaletteLoad
  ld a, 1
  call PaletteFadeIn
Idle:
  call FrameWait
  jr Idle
Colours: .db $39, $3f
.ends`);
    assert.match(await game.apply(colour(0, 0x3a)), /^Colour 0: main\.asm:\d+\.$/);
  });

  it('writes a colour, a tile and a cell to their lines, and says what else changes', async () => {
    const game = await playing(loader(LOAD, DATA));
    const said = await game.apply(colour(1, 0x0c), cell(1, 0, 0x200, 0x200), ...range(8).map((y) => pixel(1, 0, y, 0)));
    assert.match(
      said,
      /^Tile 1: main\.asm:\d+, which is assembled 8 times\.\nCell 1, 0: .*\nColour 1: main\.asm:\d+\.$/,
    );
    const wanted = DATA.replace('$3f', '$0c').replace('$ff $0f', '$7f $0f').replace(' 1, 0', ' 513, 0');
    assert.equal(game.stored('main.asm').toString(), loader(LOAD, wanted));
  });

  it("edits the numbers of a macro or a function, as the starter's art has them", async () => {
    const art = readFileSync(join(__dirname, '../../../examples/starter/graphics.inc'), 'utf8');
    const more =
      '.function RGB(r, g, b) r | (g << 2) | (b << 4)\nMore: .db RGB(0, 0, 0), RGB(0, 0, 0), 7 * 3\nMap: .dw 1';
    const loading = '  load $c000, Palettes, 2\n  load $c002, More, 3\n  load $4000, Tiles, 64\n  load $7800, Map, 2';
    const game = await playing(loader(loading, `${more}\n.include "a.inc"`), { 'a.inc': art });
    await game.apply(colour(1, 0x27), colour(3, 0x31), pixel(1, 0, 2, 3), pixel(1, 3, 3, 0));
    const wanted = art
      .replace('0, 1, 2', '3, 1, 2')
      .replace('$00010000', '$30010000')
      .replace('$00111000', '$00101000');
    assert.equal(game.stored('a.inc').toString(), wanted);
    assert.match(game.stored('main.asm').toString(), /RGB\(0, 0, 0\), RGB\(1, 0, 3\)/);
    assert.match(await game.refusal(colour(4, 1)), /from '7 \* 3' at main/);
  });

  it('spares the next reload its warning of dropped edits, until there is another', async () => {
    const { client, inspector } = await playing(loader(LOAD, DATA));
    const { timeline, debugInfo } = client.session.game.emulator;
    inspector.edit(colour(1, 0x0c));
    noteVideoEditsApplied(timeline);
    assert.equal(droppedEditsNote(timeline, debugInfo), undefined);
    inspector.edit(colour(2, 0x0c));
    assert.match(droppedEditsNote(timeline, debugInfo)!, /were dropped/);
  });

  it('keeps the encoding and the line ends of a file', async () => {
    const text = `; Café\r\n${PALETTE.replace('\n', '\r\n')}\n`;
    for (const encode of [
      utf16,
      (all: string) => Buffer.from(all, 'latin1'),
      (all: string) => Buffer.from(`\ufeff${all}`),
    ]) {
      const game = await playing(loader(LOAD, DATA.replace(PALETTE, '.include "a b.inc"')), {
        'a b.inc': encode(text),
      });
      await game.apply(colour(0, 0x30));
      assert.deepEqual(game.stored('a b.inc'), encode(text.replace('$00', '$30')));
    }
  });

  it('follows a line in unsaved text, and refuses one that was edited', async () => {
    const game = await playing(loader(LOAD, DATA));
    const planWith = (text: string) => {
      game.client.session.sourceMap.setEditorText(game.path('main.asm'), text);
      return game.plan([colour(0, 1)], new Map([[game.path('main.asm'), Buffer.from(text)]]));
    };
    const moved = `; New\n${loader(LOAD, DATA)}`;
    assert.equal(Buffer.from((await planWith(moved)).files[0].after).toString(), moved.replace('$00, $3f', '$01, $3f'));
    assert.match(
      (await planWith(moved.replace('$3f,', '$3f, 5,'))).said,
      /main\.asm has changed since the running game/,
    );
  });

  it('says why, when the assembler or the game computed the value', async () => {
    const fade = '  aim $c006\n  ld a, (Palette + 1)\n  dec a\n  out ($be), a\n  ld a, 5\n  out ($be), a';
    const game = await playing(loader(`${LOAD}\n${fade}`, DATA));
    assert.match(
      await game.refusal(colour(4, 9)),
      /Colour 4 was not applied. The assembler computed it, from 'RED' at main/,
    );
    assert.match(await game.refusal(pixel(0, 0, 0, 1)), /from '\.dsb 32, 0'/);
    assert.match(await game.refusal(colour(6, 9)), /The game computed it from its data, and wrote it at main\.asm:\d+/);
    assert.match(await game.refusal(colour(7, 9)), /It is not data: the code at main\.asm:\d+ made the value/);
    assert.match(await game.refusal(colour(20, 9)), /has not written it/);
    assert.equal(await game.refusal(), '');
  });

  it('patches the part of a binary file that is included, unless the file has changed', async () => {
    const file = Uint8Array.from(range(70), (at) => noise(at, 1));
    const game = await playing(loader(LOAD, DATA.replace(TILES, 'Tiles: .incbin "a.bin" skip 6')), { 'a.bin': file });
    await game.apply(colour(1, 0x0c), ...range(8).map((x) => pixel(1, x, 7, 1)));
    assert.deepEqual([...game.stored('a.bin')], [...file.subarray(0, 66), 0xff, 0, 0, 0]);
    writeFileSync(game.path('a.bin'), file);
    assert.match(await game.refusal(pixel(1, 0, 7, 2)), /a\.bin has changed since/);
  });

  const tiles = new Uint8Array(6 * 32).map((_, at) => (at % 96 < 32 ? 0 : noise(at % 96, 3) & (at % 4 < 2 ? 0xff : 0)));
  const words = Uint16Array.from(range(32 * 24), (at) => (at > 100 && at < 200 ? at % 6 : 0));
  for (const [name, format, library, routine] of [
    ['a.zx7', 'a.zx7', 'zx7-vram', 'UnpackZx7ToVram'],
    ['a.psgcompr', 'a.psgcompr', 'gaiden', 'UnpackGaidenTiles'],
    ['a.bin', 'a.zx0', 'zx0-vram', 'UnpackZx0ToVram'],
  ]) {
    it(`goes through ${format} in ${name}, to the right one of two equal tiles`, async () => {
      const loading = `  load $c000, Palette, 6\n  ld hl, Tiles\n  ld de, $4000\n  call ${routine}\n  ld hl, Map\n  ld de, $7800\n  call UnpackStm`;
      const data = `.define RED 3\n${PALETTE}\nTiles: .incbin "${name}"\nMap: .incbin "a.stmcompr"\n.include "mode4/${library}.asm"\n.include "mode4/stm.asm"`;
      const game = await playing(loader(loading, data), {
        [name]: encodeOutput({ kind: 'tiles', values: tiles }, format, ''),
        'a.stmcompr': encodeOutput({ kind: 'tilemap', values: words, columns: 32 }, 'a.stmcompr', ''),
      });
      assert.match(await game.apply(pixel(4, 2, 2, 5), pixel(3, 0, 0, 1), cell(9, 20, 2)), /packed again/);
    });
  }
});
