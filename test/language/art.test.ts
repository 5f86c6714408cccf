import assert from 'node:assert/strict';
import { decode } from 'fast-png';
import { after, before, describe, it } from 'mocha';
import { encodeOutput } from '../../src/assets/encode-output';
import { LEVEL_GAME } from '../support/level-game';
import { Client, MAP } from './support';

/** Its top left pixel has colour 1, and its bottom right 2. */
const TILE = Uint8Array.from({ length: 32 }, (_, at) => (at === 0 ? 0x80 : at === 29 ? 1 : 0));

describe('the language server: art', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(async () => {
    assert.deepEqual(client.messages, []);
    await client.stop();
  });

  async function swatches(name = 'main.asm') {
    const found = await client.request('documentColor', name);
    return found.map(({ range, color: { red, green, blue } }: any) => {
      return `${client.textIn(name, range)} ${[red, green, blue].map((level) => Math.round(level * 15).toString(16)).join('')}`;
    });
  }

  async function picked(index: number, red: number, green: number, blue: number) {
    const { range } = (await client.request('documentColor', 'main.asm'))[index];
    const [{ textEdit }] = await client.request('colorPresentation', 'main.asm', {
      range,
      color: { red, green, blue, alpha: 1 },
    });
    return textEdit.newText;
  }

  it('puts swatches on a Master System palette, and writes a picked colour in the same notation', async () => {
    await client.project({
      'main.asm': `${MAP}.macro rgb\n.db \\1 | \\2 << 2 | \\3 << 4\n.endm\n.define SKY $30
TitlePalette:\n.db $03 %00001100, 63, SKY\n  rgb 3, 1, 0\nSpeedsPAL: .db 1, 2\nPalettes: .dw TitlePalette\nLevelPal:\n.include "level.inc"\n`,
      'level.inc': '.db $2a\n',
    });
    assert.deepEqual(await swatches(), ['$03 f00', '%00001100 0f0', '63 fff', 'SKY 00f', '3, 1, 0 f50']);
    const texts = [];
    for (let index = 0; index < 5; index++) texts.push(await picked(index, 0.3, 0.7, 1));
    assert.deepEqual(texts, ['$39', '%00111001', '57', 'SKY', '1, 2, 3']);
    assert.deepEqual(await swatches('level.inc'), ['$2a aaa']);
  });

  it('leads from a converted file to its source', async () => {
    await client.project({
      'mode4.json': JSON.stringify({ assets: [{ map: 'level (1).tmx', cells: 'cells.bin', metatiles: 'meta.inc' }] }),
      'level (1).tmx': LEVEL_GAME['level.tmx'],
      'rock.png': LEVEL_GAME['rock.png'],
      'main.asm': `${MAP}ld hl, Cells\nret\nCells:\n.incbin "cells.bin"\n.include "meta.inc"\nOther: .db 1\n`,
    });
    const links = await client.request('documentLink', 'main.asm');
    assert.deepEqual(
      links.map(({ target }: any) => decodeURIComponent(target).split('/').at(-1)),
      ['level (1).tmx', 'level (1).tmx'],
    );
    for (const place of ['hl, Ce|lls', '"cel|ls.bin"', '"me|ta.inc"'])
      assert.match(await client.hover('main.asm', place), /Converted from \[level \(1\)\.tmx\]\(file:[^()]*\)$/);
    assert.doesNotMatch(await client.hover('main.asm', 'Oth|er'), /Converted/);
  });

  it('knows Game Gear colours, as words and as pairs of bytes', async () => {
    await client.project({
      'main.asm': `${MAP}Palette:\n.dw $0f84\n.db $21, $03\n`,
      'mode4.json': '{ "model": "gg" }',
    });
    assert.deepEqual(await swatches(), ['$0f84 48f', '$21, $03 123']);
    assert.deepEqual([await picked(0, 1, 0, 0.2), await picked(1, 1, 0, 0.2)], ['$030f', '$0F, $03']);
  });

  it("draws tiles in the program's colours: written out, included or packed", async () => {
    const names = 'bin zx7 zx0 psgcompr pscompr 2bpp 2bpp.zx0'.split(' ').map((ending) => `ship.${ending}`);
    await client.project({
      'main.asm': `${MAP} ld hl, ShipTiles
Palette: .db 0, $3f, $3f\nShipPalette: .db 0, $03, $30\nShipTiles:\n.db ${TILE.slice(0, 16)}\n.db ${TILE.slice(16)}
${names.map((name, at) => `Ship${at}: .incbin "${name}"\n`).join('')}Song: .incbin "song.psg"\n`,
      ...Object.fromEntries(names.map((name) => [name, encodeOutput({ kind: 'tiles', values: TILE }, name, '')])),
      'song.psg': TILE,
    });
    for (const place of ['hl, Ship|Tiles', '.d|b 128', 'ship|.bin', ...names.map((name) => `.inc|bin "${name}"`)]) {
      const text = await client.hover('main.asm', place);
      assert.match(text, /1 tile\b.*in the colours of ShipPalette/, place);
      const { data, palette } = decode(Buffer.from(/base64,(.*?)\)/.exec(text)![1], 'base64'));
      assert.deepEqual(
        [0, 8, data.length - 1].map((at) => palette![data[at]].join()),
        ['255,0,0', '0,0,0', '0,0,255'],
      );
    }
    assert.doesNotMatch(await client.hover('main.asm', 'song|.psg'), /base64/);
  });
});
