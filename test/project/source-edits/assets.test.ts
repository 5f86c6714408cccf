import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { findSdcc } from '../../../scripts/setup/sdcc.mjs';
import { withCells } from '../../../src/assets/maps/edit-cells';
import { decodePicture } from '../../../src/assets/pictures/decode';
import { withPicture } from '../../../src/assets/pictures/edit-png';
import { indexed, noise, pngOf, range, type Drawing } from '../../assets/support';
import { convertMapFile, ENCODINGS, FLIP_X, jsonOf, layer, mapOf, xmlOf } from '../../assets/tiled';
import { asepriteOf } from '../../support/aseprite';
import {
  ballOf,
  BUSH,
  groundAt,
  HERO_ASSET,
  LEVEL_ASSET,
  LEVEL_GAME,
  levelOf,
  loader,
  ROCK,
} from '../../support/level-game';
import { needsSdcc } from '../../support/sdcc';
import { utf16, type Files } from '../support';
import { cell, colour, pixel, playing } from './support';

const inRgb = ({ palette, at, ...size }: Drawing): Drawing => ({ ...size, at: (x, y) => palette![at(x, y) as number] });

/** 32 x 4 cells: blank, with a mark at column 3 and its mirror image at column 5. */
const TITLE = indexed(256, 32, (x, y) => {
  const column = y >> 3 === 1 ? x >> 3 : 0;
  return column === 3 ? 1 + (noise(x & 7, y) % 3) : column === 5 ? 1 + (noise(7 - (x & 7), y) % 3) : 0;
});

function title(file: Uint8Array, settings: object = {}, top: object = {}) {
  const asset = {
    image: 'title.png',
    tiles: 't.zx7',
    tilemap: 'm.zx7',
    palette: 'p.inc',
    fullPalette: true,
    ...settings,
  };
  const unpack = (label: string, address: string) => `  ld hl, ${label}\n  ld de, ${address}\n  call UnpackZx7ToVram\n`;
  const loading = `  load $c000, Palette, Tiles - Palette\n${unpack('Tiles', '$4000')}${unpack('Map', '$7800')}`;
  const data =
    'Palette:\n.include "p.inc"\nTiles: .incbin "t.zx7"\nMap: .incbin "m.zx7"\n.include "mode4/zx7-vram.asm"';
  return playing(loader(loading, data), {
    'mode4.json': JSON.stringify({ assets: [asset], ...top }),
    'title.png': file,
  });
}

const level = (files: Files = {}) => playing(LEVEL_GAME['main.asm'], { ...LEVEL_GAME, ...files });

describe('Apply to Source, on a picture', () => {
  for (const [form, file, top] of [
    ['indexed', pngOf(TITLE, { depth: 4, interlaced: true }), {}],
    ['RGB', pngOf(inRgb(TITLE)), {}],
    ['RGB, for a Game Gear', pngOf(inRgb(TITLE)), { model: 'gg' }],
  ] as const) {
    it(`writes a tile, a cell and a colour through compression: ${form}`, async () => {
      const game = await title(file, {}, top);
      const said = await game.apply(pixel(1, 0, 0, 0), cell(20, 2, 0x401), colour(2, 0x2b));
      assert.match(said, /Tile 1: title\.png, at x 24, y 8\. The tile is shared: it changes in 2 places/);
      assert.match(said, /Cell 20, 2: title\.png, at x 160, y 16/);
      assert.deepEqual(game.stored('title.png').subarray(0, 48), file.subarray(0, 48));
    });
  }

  it('does not renumber the colours of a game that has its own palette', async () => {
    const game = await playing(loader('  load $4000, Tiles, 64', 'Tiles: .incbin "t.bin"'), {
      'mode4.json': JSON.stringify({ assets: [{ image: 'title.png', tiles: 't.bin' }] }),
      'title.png': pngOf(inRgb(TITLE)),
    });
    assert.match(await game.refusal(pixel(0, 0, 0, 2)), /would renumber the colours of title\.png/);
  });

  it('says what a picture cannot hold', async () => {
    const game = await title(pngOf(inRgb(TITLE)), { fullPalette: false });
    assert.match(await game.refusal(cell(3, 1, 0x1000, 0x1000)), /no priority or palette for a single cell/);
    assert.match(await game.refusal(cell(3, 1, 99)), /Tile 99 is not one of the tiles of title\.png/);
    assert.match(await game.refusal(pixel(1, 0, 0, 9)), /title\.png does not have colour 9/);
  });
});

describe('Apply to Source, on a map', () => {
  it('paints the tileset, and recolours it', async () => {
    const game = await level();
    // The sky's tile is in the tileset several times.
    const said = await game.apply(pixel(game.entryAt(0, 20) & 0x1ff, 1, 6, 2), pixel(0, 1, 2, 3), colour(1, 0x3c));
    assert.match(said, /rock\.png, at x 32, y 0\. The tile is shared: it changes in \d+ places of level\.tmx/);
    assert.equal(game.stored('level.tmx').toString(), LEVEL_GAME['level.tmx']);
  });

  it("sets one of Tiled's cells from its four parts, or from one that no other tile has", async () => {
    const game = await level();
    const bush = range(4).map((at) => cell(18 + (at & 1), 4 + (at >> 1), game.entryAt(6 + (at & 1), 18 + (at >> 1))));
    assert.match(await game.apply(...bush), /level\.tmx, column 9, row 2\.$/);
    const withBush = (...places: string[]) =>
      xmlOf(levelOf((x, y) => (places.includes(`${x},${y}`) ? BUSH : groundAt(x, y))));
    assert.equal(game.stored('level.tmx').toString(), withBush('9,2'));

    const { said, files } = await game.plan([cell(2, 2, game.entryAt(6, 18))]);
    assert.match(said, /column 1, row 1\. That cell is 16 x 16 pixels, and all of it changes/);
    assert.equal(Buffer.from(files[0].after).toString(), withBush('9,2', '1,1'));
  });

  it('says why a cell cannot be set', async () => {
    const game = await level();
    assert.match(
      await game.refusal(cell(2, 2, 0x1000, 0x1000)),
      /level\.tmx, column 1, row 1, and no cell of that map has/,
    );
    writeFileSync(game.path('level.tmx'), xmlOf(levelOf(() => BUSH)));
    assert.match(await game.refusal(cell(2, 2, 1)), /level\.tmx has changed since/);
  });

  it('finds the cell in a map that has scrolled, and flips it', async () => {
    const gids = range(80 * 24).map((at) => (at % 13 === 0 ? 1 + (noise(at, 0) % 8) : 2));
    const loading = `  load $c000, Palette, 16\n  load $4000, Tiles, Map - Tiles\n  aim $88c0
  .rept 24 index row
    load $7800 + row * 64 + 16, Map + row * 160 + 80, 48
    load $7800 + row * 64, Map + row * 160 + 128, 16
  .endr`;
    const game = await playing(
      loader(loading, 'Palette: .incbin "p.bin"\nTiles: .incbin "t.bin"\nMap: .incbin "m.bin"'),
      {
        'mode4.json': JSON.stringify({
          assets: [{ map: 'a.tmj', tiles: 't.bin', palette: 'p.bin', tilemap: 'm.bin' }],
        }),
        'a.tmj': jsonOf(mapOf(80, 24, [layer(gids)])),
        'rock.png': pngOf(indexed(64, 8, (x, y) => noise(x, y) % 16)),
      },
    );
    assert.match(await game.apply(cell(2, 5, 0x200, 0x200)), /a\.tmj, column 66, row 5/);
    assert.equal(game.stored('a.tmj').toString(), jsonOf(mapOf(80, 24, [layer(gids.with(466, gids[466] | FLIP_X))])));
  });
});

describe('Apply to Source, on a sprite', () => {
  it('paints every frame that has the tile, and recolours all that pool the palette', async () => {
    const paletteFrom = ['hero.png', 'rock.png'];
    const assets = [
      { ...LEVEL_ASSET, paletteFrom },
      { ...HERO_ASSET, paletteFrom, flipped: true },
      { sound: 'tune.vgm', psg: 'out/tune.psg' },
    ];
    const ball = ballOf(7);
    const hero = {
      ...ball,
      at: (x: number, y: number) => (ball.at(x % 16, y) ? [255, 255, 0, 255] : [0, 0, 0, 0]),
      palette: undefined,
    };
    const game = await level({
      'mode4.json': JSON.stringify({ assets }),
      'hero.png': pngOf(hero, { type: 6 }),
      'rock.png': pngOf(inRgb(ROCK)),
    });
    assert.match(
      await game.apply(pixel(256, 6, 6, 0), pixel(256, 0, 0, 2)),
      /hero\.png, at x 0, y 0\. The tile is shared/,
    );
    const { pixels } = decodePicture(game.stored('hero.png'));
    assert.deepEqual([pixels[6 * 32 + 6], pixels[6 * 32 + 22]], [0, 0]);
    assert.match(
      (await game.plan([colour(18, 0x33)])).said,
      /Colour 18: \w+\.png\. The palette is shared by hero\.png and level\.tmx/,
    );
  });

  it('names the place in an Aseprite file, which it does not write', async () => {
    const { palette, at } = ballOf(7);
    const file = asepriteOf({
      width: 16,
      height: 16,
      palette,
      frames: [{ cels: [{ at }] }, { cels: [{ at: () => 3 }] }],
    });
    const assets = [
      LEVEL_ASSET,
      { ...HERO_ASSET, sprite: 'hero.aseprite', animations: {} },
      { sound: 'tune.vgm', psg: 'out/tune.psg' },
    ];
    const game = await level({ 'mode4.json': JSON.stringify({ assets }), 'hero.aseprite': file });
    assert.match(
      await game.refusal(pixel(256, 5, 6, 2)),
      /hero\.aseprite.*only PNG files.*paint it at x 5, y 6 of frame 1/,
    );
    assert.match(await game.refusal({ kind: 'sprite', sprite: 0, x: 3 }), /the game's state/);
  });
});

describe('Apply to Source, in C', () => {
  needsSdcc();

  it("leads from an asset's array to its picture", async () => {
    const main = `#include "assets.h"
__sfr __at 0xbe data;
__sfr __at 0xbf control;
void Idle(void) {}
void main(void) {
  *(volatile char *)0xffff = p_bin_bank;
  control = 6; control = 0x80;
  control = 0; control = 0xc0;
  for (char at = 0; at < p_bin_size; at++) data = p_bin[at];
  for (;;) Idle();
}`;
    const project = { entry: 'main.c', assets: [{ image: 'title.png', palette: 'p.bin' }] };
    const files = { 'main.c': main, 'mode4.json': JSON.stringify(project), 'title.png': pngOf(TITLE) };
    const game = await playing(undefined, files, { sdcc: findSdcc() });
    const { parts } = await game.inspector.origins({ kind: 'colour', colour: 2 });
    assert.equal(parts[0].from!.asset, game.path('title.png'));
    assert.equal((await game.plan([colour(2, 0x2b)])).said, 'Colour 2: title.png.');
  });
});

describe('the files that Apply to Source writes', () => {
  it('a PNG of any form gets the pixel, and keeps its other chunks', () => {
    const forms = fc.constantFrom([3, 2, 1], [3, 8, 1], [2, 8, 3], [6, 8, 4], [6, 16, 4], [0, 8, 1], [4, 8, 2]);
    const property = fc.property(
      forms,
      fc.boolean(),
      fc.nat(116),
      fc.nat(116),
      ([type, depth, channels], interlaced, to, from) => {
        const at = (x: number, y: number) =>
          range(channels).map((channel) => noise(x + channel, y) % (type === 3 ? 4 : 2 ** depth));
        const file = pngOf(
          { width: 13, height: 9, at, palette: type === 3 ? ROCK.palette!.slice(0, 4) : undefined },
          { type, depth, interlaced },
        );
        const picture = decodePicture(file);
        picture.pixels[to] = picture.pixels[from];
        const edited = Buffer.from(withPicture(file, picture));
        assert.deepEqual(decodePicture(edited), picture);
        assert.deepEqual(edited.subarray(0, edited.indexOf('IDAT') - 4), file.subarray(0, file.indexOf('IDAT') - 4));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('a grey PNG is refused a colour', () => {
    const file = pngOf({ width: 1, height: 1, at: () => 9 }, { type: 0 });
    assert.throws(
      () => withPicture(file, { width: 1, height: 1, pixels: Uint32Array.of(0xff0000ff) }),
      /cannot hold #ff0000/,
    );
  });

  it('a map in any encoding gets the cell, in a group and in a chunk', async () => {
    const chunk = (x: number, gid: number) => ({ x, y: -2, width: 2, height: 2, data: [1, 2, 3, gid] });
    const mapWith = (gid: number) => {
      const inner = layer([], { data: undefined, chunks: [chunk(-2, 4), chunk(0, gid)] });
      return mapOf(4, 2, [{ type: 'group', layers: [layer([], { data: undefined, chunks: [chunk(-2, 9)] }), inner] }], {
        infinite: true,
      });
    };
    const gid = (7 | FLIP_X) >>> 0;
    for (const encoding of ENCODINGS) {
      for (const write of [xmlOf, jsonOf]) {
        const edited = withCells(utf16(write(mapWith(5), encoding)), [{ layer: 1, x: 1, y: -1, gid }]);
        const { layers } = (await convertMapFile(edited)).level.source;
        assert.deepEqual([...layers[1].gids], [1, 2, 1, 2, 3, 4, 3, gid], encoding);
        if (!encoding.includes('z')) assert.deepEqual(Buffer.from(edited), utf16(write(mapWith(gid), encoding)));
      }
    }
    assert.throws(() => withCells(Buffer.from(xmlOf(mapWith(5))), [{ layer: 0, x: 1, y: -1, gid }]), /no place for it/);
  });
});
