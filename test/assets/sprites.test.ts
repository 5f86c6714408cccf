import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { encodeOutput } from '../../src/assets/encode-output';
import { DEFAULT_OPTIONS } from '../../src/assets/pictures/options';
import { convertSprite, type SpriteContext } from '../../src/assets/sprites/convert';
import type { SpriteArt } from '../../src/assets/sprites/model';
import type { SpriteOptions, SpriteOutput } from '../../src/assets/sprites/options';
import { spriteContent } from '../../src/assets/sprites/outputs';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { shown } from '../core/support';
import { source, Tree } from '../project/support';
import { asepriteOf, type AsepriteFile } from '../support/aseprite';
import { COLOURS, indexed, noise, pngOf, range, smsRgb } from './support';

function sprite(file: Uint8Array, options: Partial<SpriteOptions> = {}, context?: SpriteContext) {
  const { art, problems } = convertSprite(file, { ...DEFAULT_OPTIONS, ...options }, context);
  return { art: art!, said: problems.map((each) => `${each.severity}: ${each.message}`).join('\n') };
}

const bytesOf = (art: SpriteArt, kind: SpriteOutput, name = 'a.bin') => [
  ...encodeOutput(spriteContent(art, kind, 'hero.png'), name, 'hero.png'),
];
const sheetOf = (width: number, height: number, at: (x: number, y: number) => number) =>
  pngOf(indexed(width, height, at));
const busy = (x: number, y: number) => 1 + (noise(x, y) % 15);
const { palette } = indexed(1, 1, () => 0);
const frames = (count: number) => range(count).map((frame) => ({ cels: [{ at: () => frame + 1 }] }));
const document = (parts: Partial<AsepriteFile>) =>
  asepriteOf({ width: 16, height: 16, palette, frames: frames(4), ...parts });
const rgbaOf = (width: number, height: number, at: (x: number, y: number) => number) =>
  pngOf({ width, height, at: (x, y) => (at(x, y) < 0 ? [0, 0, 0, 0] : [...smsRgb(at(x, y)), 255]) }, { type: 6 });

const WHITE = 0xffffff;

/** What the console shows of one frame over white, with the origin at x 64, y 64 of the visible screen. */
function onScreen(art: SpriteArt, frame: number) {
  const { gg, firstTile, spriteHeight } = art;
  const rom = new Uint8Array(0x8000);
  rom.set([0xf3, 0x18, 0xfe]);
  const machine = new Machine(configure(rom, { model: gg ? 'gg' : 'sms2' }, { cartridge: gg ? 'gg' : 'sms' }));
  const registers = [
    6,
    spriteHeight === 16 ? 0xc2 : 0xc0,
    0xff,
    0xff,
    0xff,
    0xff,
    firstTile < 256 ? 0xfb : 0xff,
    0,
    0,
    0,
  ];
  registers.forEach((value, index) => machine.setVdpRegister(index, value));
  const load = (space: 'vram' | 'cram', start: number, bytes: number[]) =>
    bytes.forEach((byte, at) => machine.patch(space, start + at, byte));
  load('vram', firstTile * 32, bytesOf(art, 'tiles'));
  load('cram', 0, new Array(gg ? 32 : 16).fill(0xff));
  load('cram', gg ? 32 : 16, bytesOf(art, 'palette'));
  const table = Int8Array.from(bytesOf(art, 'metasprites'));
  let [at, number] = [Buffer.from(bytesOf(art, 'frameOffsets')).readUInt16LE(2 * frame), 0];
  for (; table[at] !== -128; at += 3, number++) {
    load('vram', 0x3f00 + number, [(gg ? 24 : 0) + 63 + table[at + 1]]);
    load('vram', 0x3f80 + 2 * number, [(gg ? 48 : 0) + 64 + table[at], table[at + 2] & 255]);
  }
  load('vram', 0x3f00 + number, [0xd0]);
  machine.runFrame();
  machine.runFrame();
  return shown(machine);
}

describe('converting a sprite', () => {
  it('gives every frame back on the VDP, whatever the form and the options', () => {
    const cases = fc.record({
      options: fc.record({
        ...Object.fromEntries(['dedupe', '8x16', 'gg', 'tight'].map((name) => [name, fc.boolean()])),
        tileOffset: fc.constantFrom(0, 30, 256),
        origin: fc.tuple(fc.nat(30), fc.nat(30)),
      }),
      width: fc.integer({ min: 3, max: 26 }),
      height: fc.integer({ min: 3, max: 34 }),
      seed: fc.nat(999),
      frame: fc.nat(5),
      form: fc.constantFrom('indexed', 'rgba', 'aseprite', 'aseprite with another transparent index'),
    });
    const property = fc.property(cases, ({ options, width, height, seed, frame, form }) => {
      // Patches are empty or repeat, and colour 0 of the console is among the solid ones.
      const at = (x: number, y: number) =>
        noise(seed + Math.floor(x / 6), Math.floor(y / 7)) % 3 ? noise((x % 8) + seed, y % 8) % 16 : 0;
      const colours = range(16).map((index) => smsRgb(Math.max(0, index - 1) * 4));
      const shift = form === 'aseprite' ? 0 : 5;
      const file =
        form === 'indexed'
          ? pngOf({ width: 3 * width, height, at, palette: colours })
          : form === 'rgba'
            ? rgbaOf(3 * width, height, (x, y) => (at(x, y) - 1) * 4)
            : asepriteOf({
                width,
                height,
                palette: range(16).map((index) => colours[index ^ shift]),
                transparentIndex: shift,
                frames: range(3).map((index) => ({ cels: [{ at: (x, y) => at(index * width + x, y) ^ shift }] })),
              });
      const { art } = sprite(file, {
        ...options,
        frame: [width, height],
        flipped: true,
        transparent: form === 'rgba' ? false : undefined,
      });
      const screen = onScreen(art, frame);
      const [left, top] = options.origin.map((value) => 64 - value);
      for (let y = -16; y < height + 16; y++) {
        const expected = range(width + 16).map((column) => {
          const x = frame < 3 ? column - 8 : width + 7 - column;
          const index = x >= 0 && x < width && y >= 0 && y < height ? at((frame % 3) * width + x, y) : 0;
          return index ? colours[index].reduce((rgb, level) => (rgb << 8) | level) : WHITE;
        });
        assert.deepEqual([...screen.row(top + y).slice(left - 8, left + width + 8)], expected);
      }
    });
    fc.assert(property, { seed: 14, numRuns: 60 });
  });

  it("drops empty and repeated tiles, keeps empty frames, and writes SMSlib's layout", () => {
    const file = sheetOf(48, 8, (x) => [0, 1, 0, 0, 1, 2][x >> 3] && (x % 8 < 7 || x > 40 ? 1 + Number(x >= 40) : 0));
    const { art, said } = sprite(file, { frame: [16, 8], origin: [8, 8], tileOffset: 300, flipped: true });
    assert.equal(said, '');
    assert.equal(art.tileCount, 3);
    const right = [0, 0xf8, 44, 0x80, 0x80, 0xf8, 0xf8, 44, 0, 0xf8, 45, 0x80];
    const left = [0xf8, 0xf8, 46, 0x80, 0x80, 0xf8, 0xf8, 45, 0, 0xf8, 46, 0x80];
    assert.deepEqual(bytesOf(art, 'metasprites'), [...right, ...left]);
    assert.deepEqual(art.tileSources[2], { frame: 0, x: 8, y: 0, mirrored: true });
  });

  it('needs fewer sprites when tight', () => {
    const file = sheetOf(16, 16, (x, y) => Number(x > 3 && x < 12 && y > 3 && y < 12));
    assert.equal(sprite(file).art.frames[0].sprites.length, 4);
    assert.deepEqual(sprite(file, { tight: true }).art.frames[0].sprites, [{ x: 4, y: 4, tile: 0 }]);
  });

  it('spells out the directions and repeats of tags', () => {
    const played = (direction: number, repeats: number) => {
      const [{ steps, loops }] = sprite(document({ tags: [{ name: 'a', from: 1, to: 3, direction, repeats }] })).art
        .animations;
      return steps.map(({ frame }) => frame).join('') + (loops ? '...' : '');
    };
    assert.deepEqual(
      range(4).map((direction) => played(direction, 0)),
      ['123...', '321...', '1232...', '3212...'],
    );
    assert.deepEqual(
      range(4).map((direction) => played(direction, 2)),
      ['123123', '321321', '12321', '32123'],
    );
  });

  it('writes durations as ticks, and takes animations from the settings too', () => {
    const file = document({
      frames: [100, 1, 5000].map((milliseconds) => ({ milliseconds, cels: [{ at: () => 1 }] })),
      tags: [
        { name: 'walk', from: 0, to: 2 },
        { name: 'die', from: 0, to: 0 },
      ],
    });
    const { art } = sprite(file, {
      animations: [
        ['die', { loop: false }],
        ['blink', { frames: [3, 1], ticks: [2, 9] }],
      ],
    });
    const walk = [6, 0, 1, 1, 255, 2, 45, 2, 0, 4];
    assert.deepEqual(bytesOf(art, 'animationTable'), [6, 0, 16, 0, 20, 0, ...walk, 6, 0, 0, 0, 2, 2, 9, 0, 0, 2]);
    assert.equal(sprite(file, { rate: 50 }).art.animations[0].steps[0].ticks, 5);
  });

  it('makes hit boxes and an origin of slices, and mirrors them', () => {
    const slices = [
      { name: 'feet', keys: [{ box: [2, 10, 4, 6], pivot: [3, 6] }] },
      {
        name: 'sword',
        keys: [
          { frame: 1, box: [12, 4, 9, 2] },
          { frame: 2, box: [0, 0, 0, 0] },
        ],
      },
    ];
    const { art } = sprite(document({ slices }), { origin: 'feet', flipped: true });
    const swords = art.frames.map(({ hitBoxes }) => Object.values(hitBoxes[1]).join());
    assert.deepEqual(swords.slice(0, 3), ['0,0,0,0', '7,-12,9,2', '0,0,0,0']);
    assert.equal(swords[5], '-16,-12,9,2');
    assert.deepEqual(
      [0, 4].map((frame) => art.frames[frame].sprites[0].x),
      [-5, -11],
    );
    assert.deepEqual(bytesOf(art, 'hitBoxTable').slice(8, 16), [253, 250, 4, 6, 7, 244, 9, 2]);
  });

  it('gives each frame of a sheet drawn in Aseprite the slice that lies on it', () => {
    const slices = [1, 10].map((x) => ({ name: 'body', keys: [{ box: [x, 0, 5, 16] }] }));
    const { art } = sprite(document({ slices, frames: frames(1) }), { frame: [8, 16] });
    assert.deepEqual(bytesOf(art, 'hitBoxTable'), [1, 0, 5, 16, 2, 0, 5, 16]);
  });

  it('finds the background of a sheet without alpha', () => {
    const rgb = (at: (x: number) => number) => pngOf({ width: 16, height: 8, at: (x) => smsRgb(at(x)) });
    const places = (file: Uint8Array, options = {}) => sprite(file, options).art.frames[0].sprites.map(({ x }) => x);
    const file = rgb((x) => (x < 8 ? 0x33 : 0));
    assert.match(sprite(file).said, /^warning: No pixel is transparent, so .* #ff00ff, was taken as the background/);
    assert.deepEqual(places(file), [8]);
    assert.deepEqual(places(file, { transparent: '#000000' }), [0]);
    assert.deepEqual(places(file, { transparent: false }), [0, 8]);
    assert.deepEqual(places(rgb(() => 3)), [0, 8]);
    assert.match(sprite(file, { transparent: '#123456' }).said, /No pixel has the "transparent" colour/);
  });

  it('takes the second row of a palette of 32 as it stands', () => {
    const { art, said } = sprite(pngOf(indexed(8, 8, (x) => [0, 18][x & 1], 32)));
    assert.deepEqual([said, art.palette], ['', COLOURS.slice(16, 19)]);
  });

  it('warns of a frame with over eight sprites on a line', () => {
    const file = sheetOf(80, 32, (x, y) => Number(x < 64 || y >= 24));
    assert.match(
      sprite(file, { frame: [80, 16] }).said,
      /^warning: There are 10 sprites on line 8 of frame 1.* x 64 on/,
    );
    assert.equal(sprite(sheetOf(80, 8, (x) => Number(x >= 16))).said, '');
  });

  it('names the frame and the pixel of a fault', () => {
    const colourful = rgbaOf(32, 8, (x, y) => (x === 19 && y === 5 ? 40 : y ? -1 : x % 15));
    assert.match(
      sprite(colourful, { frame: [16, 8] }).said,
      /^error: .*17 colours, counting transparent.* x 3, y 5 of frame 1\./,
    );
    const many = sheetOf(32, 16, busy);
    assert.match(sprite(many, { frame: [16, 16], tileOffset: 250 }).said, /^error: .*8 tiles.* x 0, y 8 of frame 1\./);
    assert.match(sprite(many, { tileOffset: 250 }, { withoutMetasprites: true }).said, /^warning: /);
    assert.match(sprite(document({}), {}, { sharedPalette: COLOURS.slice(0, 3) }).said, /x 0, y 0 of frame 3\./);
    assert.match(sprite(many, { '8x16': true, tileOffset: 1 }).said, /^error: .*even tile/);
    assert.throws(() => sprite(many, { frame: [12, 16] }), /8 columns over.*extend the sheet to 36 x 16/);
    assert.throws(() => sprite(many, { animations: [['run', { frames: [1] }]] }), /'run' has frame 1, but .* 0 to 0/);
    assert.throws(() => sprite(many, { origin: 'feet' }), /no slice has that name/);
    assert.throws(
      () => bytesOf(sprite(many, { origin: [128, 0] }).art, 'metasprites'),
      /x 0, y 0 of frame 0 is too far/,
    );
    assert.throws(
      () =>
        sprite(
          sheetOf(128, 64, () => 1),
          { frame: [1, 1] },
        ),
      /8,192 frames/,
    );
    const endless = [{ name: 'a', from: 0, to: 3, repeats: 65535 }];
    assert.throws(() => sprite(document({ tags: endless })), /over 65536 steps/);
  });
});

describe('a sprite in a project', () => {
  const project = (assets: object[], body: string, files: Record<string, Uint8Array>, more = {}) =>
    new Tree({ 'mode4.json': JSON.stringify({ assets, ...more }, null, 1), 'main.asm': source(body), ...files });

  it('defines safe names for its tags and slices, and follows the tiles before it', async () => {
    const names = ['Walk left', 'walk-left', '走る', 'x\n.fail'];
    const tags = names.map((name) => ({ name, from: 0, to: 1 }));
    const assets = [
      { image: 'font.png', tiles: 'font.bin' },
      {
        sprite: 'My Héro.ase',
        definitions: 'hero.inc',
        '8x16': true,
        tileOffset: 'next',
        hitBoxes: { body: [2, 1, 12, 15] },
      },
    ];
    const used = ['FIRST_TILE', 'FRAME_COUNT', 'ANIM_WALK_LEFT_2', 'ANIM', 'ANIM_X_FAIL', 'BOX_BODY', 'BOX_BODY_WIDTH'];
    const body = `.include "hero.inc"\n.db ${used.map((name) => `MY_HERO_${name}`).join(', ')}`;
    const tree = project(assets, body, { 'font.png': sheetOf(24, 8, busy), 'My Héro.ase': document({ tags }) });
    assert.deepEqual((await tree.bytes('.')).slice(0, 6), [4, 4, 1, 2, 3, 0]);
  });

  it('pools one palette with other sprites and pictures', async () => {
    const files = {
      'a.png': rgbaOf(8, 8, (x) => [-1, 5][x & 1]),
      'b.ase': asepriteOf({
        width: 8,
        height: 8,
        frames: [0, 9].map((value) => ({ cels: [{ at: () => [...smsRgb(value), 255] }] })),
      }),
      'c.png': rgbaOf(8, 8, (x) => [7, 5][x & 1]),
    };
    const paletteFrom = Object.keys(files);
    const assets = [
      { sprite: 'a.png', paletteFrom, palette: 'a.bin' },
      { sprite: 'b.ase', paletteFrom, tiles: 'b.bin' },
      { image: 'c.png', paletteFrom, palette: 'c.bin' },
    ];
    const tree = project(assets, '.incbin "a.bin"\n.incbin "c.bin"\n.incbin "b.bin" skip 28 read 6', files);
    const pooled = [0, 5, 0, 9, 7, ...new Array(11).fill(0)];
    assert.deepEqual(await tree.bytes('.'), [...pooled, ...pooled, 0, 255, 0, 0, 255, 255]);
    tree.write({ 'c.png': rgbaOf(16, 8, (x) => 20 + x) });
    assert.match(
      tree.messages(await tree.load('.')),
      /c\.png: The pictures that pool a palette have 19 colours.* x 13, y 0/,
    );
  });

  it('explains wrong settings', async () => {
    const cases: [object, RegExp][] = [
      [{ frame: [16] }, /"frame" must be a width and a height/],
      [{ frame: [16, 0] }, /"frame" must be a width and a height/],
      [{ origin: [1, 'a'] }, /"origin" must be a pixel/],
      [{ transparent: 'pink' }, /"transparent" must be a colour/],
      [{ hitBoxes: { body: [0, 0, 0, 4] } }, /hit box "body" must be/],
      [{ hitBoxes: { body: null } }, /hit box "body" must be/],
      [{ animations: { walk: { frames: [1], ticks: [0] } } }, /"ticks" must be from 1/],
      [{ animations: { walk: { frame: [1] } } }, /Did you mean "frames"|no animation setting 'frame'/],
      [{ animations: { walk: 3 } }, /animation "walk" must be an object/],
      [{ paletteFrom: [3] }, /"paletteFrom" needs/],
      [{ sprite: 'none.png' }, /none\.png: Cannot read the sprite/],
    ];
    for (const [settings, message] of cases) {
      const tree = project([{ sprite: 'a.ase', sheet: 'a.bin', ...settings }], 'nop', { 'a.ase': document({}) });
      assert.match(tree.messages(await tree.load('.')), message);
    }
  });
});
