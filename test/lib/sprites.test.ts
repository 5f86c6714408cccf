import fc from 'fast-check';
import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUTTONS } from '../../src/core/buttons';
import { DebugInfo } from '../../src/symbols/debug-info';
import { Tree } from '../project/support';
import { indexed, range } from '../assets/support';
import { asepriteOf } from '../support/aseprite';
import { BANKED_MAP, CONSOLES, LibraryConsole, libraryProgram, type LibraryProgram } from './support';

const SMS_AND_GG = [CONSOLES[0], CONSOLES.at(-1)!];
const SCRATCH = 0xd000;
const [HERO, BAT] = [0xd400, 0xd420];

const viewOf = ({ isGameGear }: LibraryConsole) =>
  isGameGear ? { left: 48, top: 24, width: 160, height: 144 } : { left: 0, top: 0, width: 256, height: 192 };

/** Uploads the buffer, and gives x, y and tile of each sprite in the VDP's table, from the top left of the view. */
function uploaded(z80: LibraryConsole) {
  z80.call('SpritesUpload', {}, { when: 'blank', counts: { sprite: z80.read('SpritesCount')[0] } });
  const { left, top } = viewOf(z80);
  const table = z80.vram(0x3f00, 256);
  const count = [...table.slice(0, 64), 0xd0].indexOf(0xd0);
  return range(count).map((at) => [
    table[128 + 2 * at] - left,
    ((table[at] + 17) & 255) - 16 - top,
    table[129 + 2 * at],
  ]);
}

function addMetasprite(z80: LibraryConsole, sprites: number[][], x: number, y: number) {
  z80.write(SCRATCH, [...sprites.flat().map((value) => value & 255), 0x80]);
  z80.call('SpritesAddMetasprite', { hl: SCRATCH, bc: x, de: y }, { counts: { sprite: sprites.length }, when: 'now' });
}

describe('the sprite buffer', () => {
  let program: LibraryProgram;
  before(async () => (program = await libraryProgram({ parts: ['sprites.asm'] })));

  it('shows just the sprites that are in view, wherever the camera and the origin are', () => {
    const place = fc.oneof(
      { arbitrary: fc.integer({ min: -200, max: 400 }), weight: 5 },
      fc.integer({ min: -9999, max: 9999 }),
    );
    const offset = fc.integer({ min: -127, max: 127 });
    const camera = fc.integer({ min: -20000, max: 20000 });
    const sprites = fc.array(fc.tuple(offset, fc.oneof(offset, fc.constant(-128)), fc.nat(255)), {
      maxLength: 40,
      size: 'max',
    });
    for (const z80 of SMS_AND_GG.map(program.start)) {
      const { width, height } = viewOf(z80);
      const property = fc.property(
        camera,
        camera,
        fc.array(fc.tuple(place, place, sprites), { maxLength: 9 }),
        (left, top, added) => {
          z80.call('SpritesClear');
          z80.call('SpritesSetCamera', { bc: left, de: top });
          for (const [x, y, parts] of added) addMetasprite(z80, parts, left + x, top + y);
          const expected = added
            .flatMap(([x, y, parts]) => parts.map(([across, down, tile]) => [x + across, y + down, tile]))
            .filter(([x, y]) => x >= (z80.isGameGear ? -7 : 0) && x < width && y > -16 && y < height);
          assert.deepEqual(uploaded(z80), expected.slice(0, 64));
        },
      );
      fc.assert(property, { seed: 16, numRuns: 20 });
    }
  });

  it('clips to the pixel at each edge', () =>
    program.onEveryConsole((z80) => {
      const { width, height } = viewOf(z80);
      const left = z80.isGameGear ? -7 : 0;
      const inside = [
        [left, 9],
        [width - 1, 9],
        [9, -15],
        [9, height - 1],
      ];
      const outside = [
        [left - 1, 9],
        [width, 9],
        [9, -16],
        [9, height],
        [9, 209],
        [265, 9],
        [9, 265],
      ];
      for (const [bc, de] of [...outside, ...inside]) z80.call('SpritesAdd', { a: 7, bc, de });
      assert.deepEqual(
        uploaded(z80),
        inside.map((place) => [...place, 7]),
      );
    }));

  it('holds 64 sprites, in its stated cycles, and drops the rest', () =>
    program.onEveryConsole((z80) => {
      for (const [x, y] of [
        [20, 20],
        [140, 20],
        [20, 140],
        [140, 140],
      ]) {
        for (const count of [0, 1, 63, 70]) {
          z80.call('SpritesClear');
          addMetasprite(
            z80,
            range(count).map((tile) => [0, 0, tile]),
            x,
            y,
          );
          z80.call('SpritesAdd', { a: count, bc: x, de: y });
          assert.equal(z80.read('SpritesCount')[0], Math.min(64, count + 1));
        }
      }
      z80.write('VdpStatus', [0x40]);
      for (let turn = 0; turn < 4; turn++) {
        assert.deepEqual(
          uploaded(z80)
            .map(([, , tile]) => tile)
            .sort((a, b) => a - b),
          range(64),
        );
      }
    }));

  describe('when a line is full', () => {
    before(async () => (program = await libraryProgram({ parts: ['system.asm', 'sprites.asm'] })));

    /** For each frame, the tiles of the sprites that the VDP shows on the crowded line. */
    function shownInTurn(z80: LibraryConsole, counts: { kept: number; crowd: number; others: number }, frames: number) {
      const { kept, crowd, others } = counts;
      z80.call('VideoEnable', { hl: 'VIDEO_DISPLAY' });
      z80.call('SpritesClear');
      addMetasprite(
        z80,
        range(kept).map((tile) => [0, 0, tile]),
        9,
        0,
      );
      z80.call('SpritesProtect');
      addMetasprite(
        z80,
        range(others).map((at) => [0, 2 * at, 255]),
        9,
        20,
      );
      addMetasprite(
        z80,
        range(crowd).map((at) => [0, 0, kept + at]),
        9,
        0,
      );
      uploaded(z80);
      return range(frames).map(() =>
        uploaded(z80)
          .filter(([, y]) => y === 0)
          .slice(0, 8)
          .map(([, , tile]) => tile),
      );
    }

    it('keeps the order until then, and again afterwards', () => {
      const z80 = program.start();
      for (const crowd of [8, 9, 8]) {
        const orders = new Set(shownInTurn(z80, { kept: 0, crowd, others: 20 }, 4).map(String));
        if (crowd === 8) assert.deepEqual([...orders], [String(range(8))]);
        else assert.ok(orders.size > 1);
      }
    });

    it('hides none of 16 sprites for more than two frames', () =>
      program.onEveryConsole((z80) => {
        const frames = shownInTurn(z80, { kept: 0, crowd: 16, others: 11 }, 16);
        for (const at of range(14)) assert.equal(new Set(frames.slice(at, at + 3).flat()).size, 16);
      }));

    it('gives each of a larger crowd a turn, and always shows the protected ones first', () => {
      const frames = shownInTurn(program.start(), { kept: 6, crowd: 50, others: 8 }, 32);
      assert.equal(new Set(frames.flat()).size, 56);
      for (const tiles of frames) assert.deepEqual(tiles.slice(0, 6), range(6));
    });
  });
});

describe('animated sprites', () => {
  const { palette } = indexed(1, 1, () => 0);
  const hero = asepriteOf({
    width: 16,
    height: 16,
    palette,
    frames: [34, 50, 17].map((milliseconds, frame) => ({ milliseconds, cels: [{ width: 7, at: () => frame + 1 }] })),
    tags: [
      { name: 'walk', from: 0, to: 2, direction: 2 },
      { name: 'die', from: 1, to: 2, repeats: 1 },
    ],
    slices: [
      { name: 'body', keys: [{ box: [1, 2, 6, 14] }] },
      { name: 'sword', keys: [{ frame: 1, box: [12, 4, 9, 2] }] },
    ],
  });
  const assets = [
    {
      sprite: 'hero.aseprite',
      flipped: true,
      origin: [8, 16],
      '8x16': true,
      tileOffset: 256,
      sheet: 'hero.bin',
      definitions: 'hero.inc',
    },
    { sprite: 'hero.aseprite', hitBoxes: { wide: [-100, -3, 255, 5] }, tileOffset: 'next', sheet: 'bat.bin' },
  ];
  const source = `.include "hero.inc"
.bank 3 slot 2
.org 77
HeroSheet: .incbin "hero.bin"
.bank 5 slot 2
.org 0
BatSheet: .incbin "bat.bin"`;
  let program: LibraryProgram;
  before(async () => {
    const files = { 'hero.aseprite': hero, 'mode4.json': JSON.stringify({ assets }) };
    program = await libraryProgram({ parts: ['animated-sprites.asm'], source, files });
  });

  const field = (z80: LibraryConsole, name: string) => HERO + z80.valueOf(`AnimatedSprite.${name}`);
  const initHero = (z80: LibraryConsole, bc = 100, de = 50) =>
    z80.call('SpriteInit', { ix: HERO, a: 3, hl: 'HeroSheet', bc, de });

  it('play a sheet in another bank: loops, ends and restarts', () =>
    program.onEveryConsole((z80) => {
      const play = (ticks: number, animation: string) =>
        range(ticks)
          .map(() => {
            z80.call('SpriteSetAnimation', { ix: HERO, a: animation });
            const [frame] = z80.read(field(z80, 'frame'));
            return z80.call('SpriteAnimate', { ix: HERO }).carry ? `${frame}.` : frame;
          })
          .join('');
      initHero(z80);
      assert.equal(play(20, 'HERO_ANIM_WALK'), '001112111001112111' + '00');
      assert.equal(play(6, 'HERO_ANIM_DIE'), '1112.2.2.');
      z80.call('SpriteRestartAnimation', { ix: HERO, a: 'HERO_ANIM_DIE' });
      assert.equal(play(4, 'HERO_ANIM_DIE'), '1112.');
      assert.deepEqual(z80.read('MAPPER_SLOT_2'), [2]);
    }));

  it('draw their frame, facing either way', () =>
    program.onEveryConsole((z80) => {
      initHero(z80, 1100, 550);
      z80.call('SpritesSetCamera', { bc: 1000, de: 500 });
      z80.write(field(z80, 'frame'), [2]);
      for (const mirrored of [0, 1]) {
        z80.write(field(z80, 'mirrored'), [mirrored]);
        z80.call('SpriteDraw', { ix: HERO }, { counts: { sprite: 1 } });
      }
      z80.call('SpriteInit', { ix: HERO, a: 5, hl: 'BatSheet', bc: 1000, de: 500 });
      z80.write(field(z80, 'mirrored'), [1]);
      z80.call('SpriteDraw', { ix: HERO }, { counts: { sprite: 2 } });
      assert.deepEqual(uploaded(z80), [
        [92, 34, 4],
        [100, 34, 10],
        [0, 0, 12],
        [0, 8, 12],
      ]);
      assert.deepEqual(z80.read('MAPPER_SLOT_2'), [2]);
    }));

  it('have the hit boxes of their frame and facing', () =>
    program.onEveryConsole((z80) => {
      initHero(z80, 256, 3);
      const box = (name: string, frame: number, mirrored: number) => {
        z80.write(field(z80, 'mirrored'), [mirrored, frame]);
        const { bc, de, h, l } = z80.call('SpriteHitBox', { ix: HERO, a: name }, { counts: { 'hit box': 2 } });
        return h ? [bc, (de << 16) >> 16, h, l] : undefined;
      };
      assert.deepEqual(box('HERO_BOX_BODY', 0, 0), [249, -11, 6, 14]);
      assert.deepEqual(box('HERO_BOX_BODY', 2, 1), [257, -11, 6, 14]);
      assert.equal(box('HERO_BOX_SWORD', 0, 0), undefined);
      assert.deepEqual(box('HERO_BOX_SWORD', 1, 0), [260, -9, 9, 2]);
      assert.deepEqual(box('HERO_BOX_SWORD', 1, 1), [243, -9, 9, 2]);
    }));

  it("run the manual's example, with the manual's settings", async () => {
    const blockOf = (page: string, pattern: RegExp) =>
      pattern.exec(readFileSync(join(__dirname, '../../docs', page), 'utf8'))![1];
    const tree = new Tree({
      'main.asm': `${BANKED_MAP}.smstag\n${blockOf('z80-library.md', /## Sprites\n.*?```asm\n(.*?)```/s)}`,
      'mode4.json': blockOf('sprites.md', /```json\n(.*?)```/s),
      'art/hero.aseprite': hero,
    });
    for (const console of SMS_AND_GG) {
      const defines = console.model === 'gg' ? { GAME_GEAR: 1 } : undefined;
      const { rom, debug } = await tree.program('main.asm', { defines, console, discardUnused: true });
      const z80 = new LibraryConsole(rom, new DebugInfo(debug), console);
      const shown = () => range(9).map(() => (z80.runFrames(1), z80.vram(0x3f80, 2)));
      z80.runFrames(3);
      assert.deepEqual(new Set(shown().map(([, tile]) => tile)), new Set([0, 1, 2]));
      z80.machine.setButtons(BUTTONS.left);
      assert.equal(shown().at(-1)![0], viewOf(z80).left + 88);
    }
  });

  it('hit each other just when their boxes share a pixel', () => {
    const z80 = program.start();
    const hits = (target: number[], other: number[]) => {
      const counts = (ix: number) => ({ counts: { 'hit box': ix === HERO ? 2 : 3 } });
      z80.call('SpriteSetTarget', { ix: target[0], a: target[1] }, counts(target[0]));
      return z80.call('SpriteHitsTarget', { ix: other[0], a: other[1] }, counts(other[0])).carry;
    };
    // The hero's body is from -7 to -2 across and from -14 to -1 down, and the wide box is 255 x 5.
    initHero(z80, 0, 0);
    for (const left of [-518, -263, -262, -261, -7, -2, -1, 249, 254]) {
      for (const top of [-270, -19, -18, -1, 0, 245]) {
        z80.call('SpriteInit', { ix: BAT, a: 5, hl: 'BatSheet', bc: left + 100, de: top + 3 });
        const expected = left <= -2 && left + 254 >= -7 && top <= -1 && top + 4 >= -14;
        assert.deepEqual(
          [hits([HERO, 0], [BAT, 2]), hits([BAT, 2], [HERO, 0])],
          [expected, expected],
          `${left}, ${top}`,
        );
      }
    }
    z80.call('SpriteInit', { ix: BAT, a: 5, hl: 'BatSheet', bc: 0, de: 0 });
    assert.deepEqual([hits([HERO, 1], [BAT, 2]), hits([BAT, 2], [HERO, 1])], [false, false]);
  });
});
