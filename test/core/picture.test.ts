import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { Bench, shown } from './support';

const [BLACK, RED, GREEN, BLUE, WHITE] = [0x000000, 0xff0000, 0x00ff00, 0x0000ff, 0xffffff];
const TILE_OF_COLOUR_1 = Array(8).fill([0xff, 0, 0, 0]).flat();

/** A row as [colour, length] pairs. */
function runsOf(row: number[]) {
  const runs = [];
  for (const colour of row) {
    if (runs.at(-1)?.[0] === colour) runs.at(-1)[1]++;
    else runs.push([colour, 1]);
  }
  return runs;
}

/** Mode 4 with a red background of tile 0, a blue backdrop, white sprites and no interrupts. */
function redScreen(options = {}, extras = {}) {
  const bench = new Bench(options, extras);
  [0x04, 0x40, 0xff, 0xff, 0xff, 0xff, 0xfb].forEach((value, index) => bench.register(index, value));
  bench.vram(0x3f00, 0xd0);
  bench.vram(0x0020, ...TILE_OF_COLOUR_1);
  bench.cram(0, 0x03, 0x0c);
  bench.cram(16, 0x30, 0x3f);
  return bench;
}

describe('the picture', () => {
  it('changes colour at the pixel where the beam is', () => {
    const bench = redScreen();
    bench.at(50, 100).cram(0, 0x0c);
    const { row } = bench.frame();
    assert.deepEqual([49, 50, 51].map(row).map(runsOf), [
      [[RED, 256]],
      [
        [RED, 116],
        [GREEN, 140],
      ],
      [[GREEN, 256]],
    ]);
  });

  it('follows the name table register within a line', () => {
    const bench = redScreen();
    bench.vram(0x3000, ...Array(32).fill([1, 0]).flat());
    bench.at(3, 60).register(2, 0xfd);
    assert.deepEqual(runsOf(bench.frame().row(3)), [
      [RED, 72],
      [GREEN, 184],
    ]);
  });

  it('shows a tile as it was fetched, a little ahead of the beam', () => {
    const bench = redScreen();
    bench.at(3, 60).vram(3 * 4, 0xff);
    assert.deepEqual(runsOf(bench.frame().row(3)), [
      [RED, 72],
      [GREEN, 184],
    ]);
  });

  it("chooses a line's sprites during the line before, the first ones first", () => {
    const movedAt = (cycle: number) => {
      const bench = redScreen();
      bench.vram(0x3f00, ...Array(64).fill(200));
      bench.vram(0x3f80, 8, 1);
      bench.vram(0x3ffe, 24, 1);
      bench.at(49, cycle).vram(0x3f00, 49);
      bench.vram(0x3f3f, 49);
      const row = bench.frame().row(50);
      return [row[8] === WHITE, row[24] === WHITE];
    };
    assert.deepEqual([0, 100, 200].map(movedAt), [
      [true, true],
      [false, true],
      [false, false],
    ]);
  });

  it('has a dot where a colour is written with console timing, even the same colour', () => {
    const rows = (['ideal', 'console'] as const).map((vramTiming) => {
      const bench = redScreen({ vramTiming });
      bench.at(3, 60).cram(1, 0x0c);
      return runsOf(bench.frame().row(3));
    });
    assert.deepEqual(rows, [
      [[RED, 256]],
      [
        [RED, 55],
        [GREEN, 1],
        [RED, 200],
      ],
    ]);
  });

  it('blanks at once, and shows again from the next line', () => {
    const bench = redScreen();
    bench.at(20, 100).register(1, 0x00);
    bench.at(30, 100).register(1, 0x40);
    assert.deepEqual([20, 30, 31].map(bench.frame().row).map(runsOf), [
      [
        [RED, 116],
        [BLUE, 140],
      ],
      [[BLUE, 256]],
      [[RED, 256]],
    ]);
  });

  it('shows a tile or a name that was rewritten between frames', () => {
    const bench = redScreen();
    assert.deepEqual(runsOf(bench.frame().row(0)), [[RED, 256]]);
    bench.vram(0x3802, 1);
    assert.deepEqual(runsOf(bench.frame().row(0)), [
      [RED, 8],
      [GREEN, 8],
      [RED, 240],
    ]);
    bench.vram(0x0020, 0x0f);
    assert.deepEqual(runsOf(bench.frame().row(0)), [
      [RED, 12],
      [GREEN, 4],
      [RED, 240],
    ]);
  });

  it('shows a sprite that was moved between frames', () => {
    const bench = redScreen();
    bench.vram(0x3f80, 0, 1);
    const topOfSpriteAt = (y) => (bench.vram(0x3f00, y, 0xd0), bench.frame().rgb.indexOf(WHITE) / 256);
    assert.deepEqual([10, 50].map(topOfSpriteAt), [11, 51]);
  });

  it('follows a change of the tile masks on the first Master System', () => {
    const bench = redScreen({ model: 'sms1' });
    bench.vram(0x3800, 3);
    const colourWithMask = (mask) => (bench.register(3, mask), bench.frame().rgb[0]);
    assert.deepEqual([0xff, 0xfe].map(colourWithMask), [RED, GREEN]);
  });

  it('has the new frame behind the beam and the old one ahead of it', () => {
    const bench = redScreen();
    bench.frame();
    bench.cram(0, 0x0c);
    bench.at(100, 102).machine.drawToBeam();
    assert.equal(bench.machine.beam.x, 116);
    assert.deepEqual([99, 100, 101].map(shown(bench.machine).row).map(runsOf), [
      [[GREEN, 256]],
      [
        [GREEN, 116],
        [RED, 140],
      ],
      [[RED, 256]],
    ]);
  });

  it('has a border all round, in which changes of the backdrop show', () => {
    const bench = redScreen();
    bench.at(200, 0).register(7, 1);
    bench.at(250, 0).register(7, 0);
    const { width, height, row } = bench.frame(true);
    assert.deepEqual([width, height], [284, 240]);
    assert.deepEqual(runsOf(row(24)), [
      [BLUE, 13],
      [RED, 256],
      [BLUE, 15],
    ]);
    const leftEdge = Array.from({ length: height }, (_, y) => row(y)[0]);
    assert.deepEqual(runsOf(leftEdge), [
      [WHITE, 12],
      [BLUE, 12 + 192 + 8],
      [WHITE, 16],
    ]);
  });

  it('leaves nothing of a taller picture in the border', () => {
    const bench = redScreen({ region: 'pal' });
    bench.register(0, 0x06);
    bench.register(1, 0x48);
    assert.equal(bench.frame().height, 240);
    bench.register(1, 0x40);
    const { height, row } = bench.frame(true);
    assert.deepEqual(runsOf(Array.from({ length: height }, (_, y) => row(y)[100])), [
      [BLUE, 48],
      [RED, 192],
      [BLUE, 48],
    ]);
  });

  for (const model of ['sms1', 'md'] as const) {
    it(`stays at 192 lines on ${model}`, () => {
      const bench = redScreen({ model });
      bench.register(0, 0x06);
      bench.register(1, 0x50);
      assert.equal(bench.frame().height, 192);
    });
  }

  it('is whole, in six-bit colours, for a Master System game on a Game Gear', () => {
    const { width, height, rgb } = redScreen({ model: 'gg' }, { cartridge: 'sms' }).frame();
    assert.deepEqual([width, height, runsOf(rgb)], [256, 192, [[RED, 256 * 192]]]);
  });

  it("gives the TMS modes each model's own colours, and is black on a Mega Drive", () => {
    const darkBlueOn = (model) => {
      const bench = new Bench({ model }, { cartridge: 'sg' });
      if (model !== 'sg1000') bench.cram(16 + 4, 0x0c);
      [0x00, 0x40].forEach((value, index) => bench.register(index, value));
      bench.register(7, 4);
      return bench.frame().rgb[0];
    };
    assert.deepEqual(['sg1000', 'sms1', 'sms2', 'gg', 'md'].map(darkBlueOn), [
      0x5455ed,
      0x000055,
      0x000055,
      GREEN,
      BLACK,
    ]);
  });

  it('names the video mode', () => {
    const bench = new Bench();
    const modeOf = ([first, second]) => (bench.register(0, first), bench.register(1, second), bench.machine.vdp.mode);
    assert.deepEqual(
      [
        [4, 0],
        [0, 0],
        [2, 0],
        [0, 0x10],
        [0, 0x08],
      ].map(modeOf),
      ['mode4', 'graphics1', 'graphics2', 'text', 'multicolor'],
    );
  });
});

describe('the sprite flags', () => {
  function stacked(count: number, y: number, options = {}) {
    const bench = redScreen(options);
    bench.vram(0x3f00, ...Array(count).fill(y), 0xd0);
    bench.vram(0x3f80, ...Array(count).fill([131, 1]).flat());
    return bench;
  }

  it('report a collision when the beam reaches it', () => {
    assert.equal(stacked(2, 96).at(97, 110).in(0xbf) & 0x20, 0);
    assert.equal(stacked(2, 96).at(97, 111).in(0xbf) & 0x20, 0x20);
  });

  it('report a collision in the top border, but no overflow there', () => {
    assert.equal(stacked(9, 0xf4).at(5, 0).in(0xbf) & 0x60, 0x20);
  });

  it('report an overflow with the display off, except on a Mega Drive', () => {
    const flagsOn = (model) => {
      const bench = stacked(9, 96, { model });
      bench.register(1, 0);
      return bench.at(120, 0).in(0xbf) & 0x60;
    };
    assert.deepEqual(['sms2', 'md'].map(flagsOn), [0x40, 0]);
  });

  it('share the status with blanking flags on a Mega Drive', () => {
    const bench = redScreen({ model: 'md', region: 'pal' });
    const places = [
      [200, 100],
      [10, 10],
      [20, 100],
    ];
    assert.deepEqual(
      places.map(([line, cycle]) => bench.at(line, cycle).in(0xbf) & 0x1f),
      [0x09, 0x05, 0x01],
    );
  });
});
