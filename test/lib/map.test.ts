import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shownColour } from '../../src/assets/pictures/colours';
import { memoize } from '../../src/base/lists';
import { DebugInfo } from '../../src/symbols/debug-info';
import { COLOURS, noise, pngOf, range } from '../assets/support';
import { layer, mapOf, objects, ROCK, tileset, xmlOf, type Node } from '../assets/tiled';
import { Tree } from '../project/support';
import { BANKED_MAP, CONSOLES, libraryProgram, LibraryConsole } from './support';

/** Over 256 pixels more than the screen each way, so that the ring and the low bytes wrap. */
const [COLUMNS, ROWS] = [35, 30];

/** The first row has every tile in order, so a tile's number is its metatile's. */
const TILES = range(COLUMNS * ROWS).map((at) => (at < 16 ? at : noise(at, 5) % 16));

const propertyOf = (tile: number) => (tile < 8 ? 1 << tile : 0);

const THINGS = [
  { type: 'coin', x: 300, y: 40, properties: { worth: 7 } },
  { type: 'bat', x: 20, y: 260, width: 16, height: 8 },
];

function filesOf(settings: Node, map: Node = {}) {
  const tiles = range(8).map((id) => ({ id, properties: { kind: propertyOf(id) } }));
  const layers = [layer(TILES.map((tile) => tile + 1)), objects(THINGS)];
  const outputs = Object.fromEntries(['tiles', 'palette', 'metatiles', 'cells', 'objects'].map((key) => [key, key]));
  const asset = { map: 'map.tmx', ...outputs, properties: { kind: 'kind' }, definitions: 'map.inc', objectOrder: 'x' };
  return {
    'mode4.json': JSON.stringify({ assets: [{ ...asset, ...settings }] }),
    'map.tmx': xmlOf({
      ...mapOf(COLUMNS, ROWS, layers, { tilewidth: 16, tilesets: [tileset(16, { tiles })] }),
      ...map,
    }),
    'rock.png': pngOf(ROCK),
  };
}

const inBank = (bank: number, text: string) =>
  `.bank ${bank} slot 2\n.section "${bank}" free\n.dsb ${bank * 41} 0\n${text}\n.ends`;

const DATA = [
  '.include "map.inc"',
  '.section "Art" free\nTiles: .incbin "tiles"\nPalette: .incbin "palette"\n.ends',
  inBank(2, 'Level: map_header MAP, MapCells, MapMetatiles, MapProperties, MapObjects'),
  inBank(3, 'MapCells: .incbin "cells"'),
  inBank(4, 'MapMetatiles: .incbin "metatiles"'),
  inBank(5, 'MapProperties: .incbin "kind"'),
  inBank(6, 'MapObjects: .incbin "objects"\n.ends\n.section "Bare" free\nBare: map_header MAP, MapCells, MapMetatiles'),
].join('\n');

const programOf = memoize((kind: 'rows' | 'columns' | 'RAM') =>
  libraryProgram({
    parts: ['scroll.asm', 'map-objects.asm'],
    before: kind === 'RAM' ? `.define MAP_CELLS_IN_RAM ${COLUMNS * ROWS}` : '',
    source: DATA,
    files: filesOf({ order: kind === 'RAM' ? 'rows' : kind }),
  }),
);

const ROCK_COLOURS = range(64 * 64).map((at) => shownColour(COLOURS[ROCK.at(at & 63, at >> 6) as number], false));

const limit = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

/** A game that scrolls, beside what its screen should show. */
class Game {
  readonly tiles = [...TILES];
  camera = [0, 0];
  private shown?: { camera: number[]; tiles: number[] };
  private counts = { column: 0, row: 0, 'changed cell': 0 };
  private readonly view: number[];

  constructor(readonly z80: LibraryConsole) {
    this.view = z80.isGameGear ? [160, 144] : [256, 192];
    const { machine } = z80;
    z80.read('Tiles', 64 * 32).forEach((byte, at) => machine.patch('vram', at, byte));
    z80.read('Palette', z80.isGameGear ? 32 : 16).forEach((byte, at) => machine.patch('cram', at, byte));
    machine.output = true;
    machine.bus.write(0xffff, 7);
    this.call('MapLoad', { hl: 'Level', a: 2 }, { counts: { 'cell in RAM': TILES.length } });
  }

  /** Also checks that slot 2 keeps its bank. */
  call(...[label, inputs, options]: Parameters<LibraryConsole['call']>) {
    const result = this.z80.call(label, inputs, { when: 'now', ...options });
    assert.equal(this.z80.machine.locate(0x8000).offset, 7 * 0x4000, label);
    return result;
  }

  draw(x: number, y: number) {
    this.call('MapDraw', { hl: x, de: y });
    this.camera = this.limited([x, y]);
    this.counts = { column: 0, row: 0, 'changed cell': 0 };
    this.shown = undefined;
  }

  scroll(steps: number[], isTo: boolean) {
    const [x, y] = this.camera;
    this.camera = this.limited(steps.map((step, axis) => this.camera[axis] + limit(step, -8, 8)));
    const inset = this.z80.isGameGear ? 0 : 7;
    this.counts.column = Number((x + inset) >> 3 !== (this.camera[0] + inset) >> 3);
    this.counts.row = Number(y >> 3 !== this.camera[1] >> 3);
    const inputs = isTo
      ? { hl: x + steps[0], de: y + steps[1] }
      : { b: limit(steps[0], -128, 127), c: limit(steps[1], -128, 127) };
    this.call(isTo ? 'MapScrollTo' : 'MapScroll', inputs, { counts: this.counts });
    assert.deepEqual(
      this.z80.read('MapCameraX', 4),
      this.camera.flatMap((word) => [word & 255, word >> 8]),
    );
  }

  set(column: number, row: number, tile: number) {
    const { carry } = this.call('MapCellSet', { hl: column * 16 + 9, de: row * 16 + 3, a: tile });
    if (!carry) this.tiles[row * COLUMNS + column] = tile;
    this.counts['changed cell']++;
    return !carry;
  }

  /** Uploads in the next vertical blank, and checks the frame that has just been drawn. */
  endFrame() {
    const { z80 } = this;
    if (z80.machine.scanline >= 192) z80.run('TestRoutine', {}, 'display');
    this.call('MapUpload', {}, { when: 'blank', counts: this.counts });
    if (this.shown) this.checkPicture(this.shown);
    this.shown = { camera: this.camera, tiles: [...this.tiles] };
    this.counts = { column: 0, row: 0, 'changed cell': 0 };
  }

  private limited = ([x, y]: number[]) => [
    limit(x, 0, COLUMNS * 16 - this.view[0]),
    limit(y, 0, ROWS * 16 - this.view[1]),
  ];

  private checkPicture({ camera: [left, top], tiles }: { camera: number[]; tiles: number[] }) {
    const { picture } = this.z80.machine;
    const area = picture.area(false);
    // A Master System's first column is whole only when the camera is at a tile's edge.
    const first = this.z80.isGameGear || left % 8 === 0 ? 0 : 8;
    for (let y = top; y < top + area.height; y++) {
      for (let x = left + first; x < left + area.width; x++) {
        const tile = tiles[(y >> 4) * COLUMNS + (x >> 4)];
        const wanted = ROCK_COLOURS[((tile >> 2) * 16 + (y & 15)) * 64 + (tile & 3) * 16 + (x & 15)];
        if (picture.pixels[(area.y + y - top) * picture.stride + area.x + x - left] === wanted) continue;
        assert.fail(`With the camera at ${left}, ${top}, pixel ${x}, ${y} of the map is wrong.`);
      }
    }
  }
}

/** Runs along the edges to each corner, and then wanders. `act` may change cells, before and after the scroll. */
function wander(game: Game, seed: number, frames: number, act?: (random: (count: number) => number) => void) {
  let calls = 0;
  const random = (count: number) => noise(calls++, seed) % count;
  const corner = [seed & 1 ? 9999 : -50, seed & 2 ? 9999 : -50];
  game.draw(corner[0], corner[1]);
  let steps = corner.map((side) => Math.sign(side) * 5);
  for (const frame of range(frames)) {
    if (frame === 2) steps = corner.map((side) => -Math.sign(side) * (300 + random(2)));
    else if (frame > frames / 2 && random(4) === 0) steps = [random(21) - 10, random(21) - 10];
    act?.(random);
    game.scroll(frame === 3 ? steps.map((step) => Math.sign(step) * (1 + random(7))) : steps, random(2) === 0);
    act?.(random);
    game.endFrame();
  }
}

const [MASTER_SYSTEM, GAME_GEAR] = [CONSOLES[0], CONSOLES.at(-1)!];

describe('scrolling a map', () => {
  for (const [index, order] of (['rows', 'columns'] as const).entries()) {
    it(`shows the source picture on every frame of a path, from a map by ${order}`, async () => {
      const program = await programOf(order);
      for (const [at, console] of CONSOLES.entries()) {
        const isLong = console === MASTER_SYSTEM || console === GAME_GEAR;
        wander(new Game(program.start(console)), at + index * 3, isLong ? 110 : 10);
      }
    });
  }

  it('shows cells that change at the edges of the screen, before or after a scroll', async () => {
    const program = await programOf('RAM');
    for (const console of [MASTER_SYSTEM, GAME_GEAR]) {
      const game = new Game(program.start(console));
      const last = game.z80.isGameGear ? [10, 9] : [16, 12];
      wander(game, 4, 100, (random) => {
        const [column, row] = game.camera.map(
          (pixel, axis) => (pixel >> 4) + [-1, 0, 0, last[axis], last[axis] + 1, random(9)][random(6)],
        );
        const isInside = column >= 0 && row >= 0 && column < COLUMNS && row < ROWS;
        assert.equal(game.set(column, row, random(16)), isInside);
      });
      game.draw(0, 0);
      assert.deepEqual(
        range(5).map((column) => game.set(column, 1, 3)),
        [true, true, true, true, false],
      );
      range(2).forEach(() => game.endFrame());
    }
  });

  it('waits for the upload of a column before it moves on', async () => {
    const game = new Game((await programOf('rows')).start());
    game.draw(8, 8);
    game.scroll([8, 0], false);
    game.call('MapScroll', { b: 8, c: 8 }, { counts: { column: 0, row: 0 } });
    range(2).forEach(() => game.endFrame());
  });
});

describe("the manual's program for a map", () => {
  it('walks the hero to a wall, with the camera on it, and misses no frame', async () => {
    const blockOf = (page: string, pattern: RegExp) =>
      pattern.exec(readFileSync(join(__dirname, '../../docs', page), 'utf8'))![1];
    const tilesets = [tileset(16, { tiles: [{ id: 1, properties: { solid: true } }] })];
    const layers = [
      layer(TILES.map((_, at) => (at % COLUMNS === 20 ? 2 : 1))),
      objects([{ name: 'start', x: 290, y: 200 }]),
    ];
    const tree = new Tree({
      'mode4.json': blockOf('levels.md', /```json\n(.*?)```/s),
      'main.asm': BANKED_MAP + blockOf('z80-library.md', /## Maps\n.*?```asm\n(.*?)```/s),
      'level.tmx': xmlOf(mapOf(COLUMNS, ROWS, layers, { tilewidth: 16, tilesets })),
      'rock.png': pngOf(ROCK),
    });
    for (const console of [MASTER_SYSTEM, GAME_GEAR]) {
      const defines = console === GAME_GEAR ? { GAME_GEAR: 1 } : undefined;
      const { rom, debug } = await tree.program('main.asm', { defines, console, discardUnused: true });
      const z80 = new LibraryConsole(rom, new DebugInfo(debug), console);
      const wordAt = (label: string) => Buffer.from(z80.read(label, 2)).readUInt16LE();
      z80.runFrames(8);
      const x = wordAt('HeroX');
      z80.runFrames(8);
      assert.equal(wordAt('HeroX'), x + 8);
      z80.runFrames(10);
      assert.deepEqual([wordAt('HeroX'), wordAt('MapCameraX')], [304, z80.isGameGear ? 224 : 176]);
    }
  });
});

describe('looking into a map', () => {
  it('finds the metatile and the property at a pixel and in a box, and knows the outside', async () => {
    for (const program of [await programOf('rows'), await programOf('columns'), await programOf('RAM')]) {
      const game = new Game(program.start());
      game.z80.write('MapOutsideProperty', [0x81]);
      const tileAt = (x: number, y: number) =>
        x < 0 || y < 0 || x >> 4 >= COLUMNS ? undefined : TILES[(y >> 4) * COLUMNS + (x >> 4)];
      const propertyAt = (x: number, y: number) => (tileAt(x, y) === undefined ? 0x81 : propertyOf(tileAt(x, y)!));
      const edges = [
        [-3, -2],
        [-99, 5],
        [5, -99],
        [550, 470],
        [0, 0],
        [-1, 0],
        [0, -1],
        [559, 479],
        [560, 479],
        [559, 480],
      ];
      for (const [x, y] of [
        ...edges,
        ...range(40).map((at) => [(noise(at, 1) % 600) - 20, (noise(at, 2) % 520) - 20]),
      ]) {
        const isOutside = tileAt(x, y) === undefined;
        const cell = game.call('MapCellAt', { hl: x, de: y });
        assert.deepEqual([cell.a, cell.carry], [tileAt(x, y) ?? 0, isOutside]);
        const { a, zero, carry } = game.call('MapPropertyAt', { hl: x, de: y });
        assert.deepEqual([a, zero, carry], [propertyAt(x, y), propertyAt(x, y) === 0, isOutside]);

        const [width, height] = [1 + (noise(x, y) % 33), 1 + (noise(y, x) % 18)];
        const wanted = range(width * height).reduce(
          (all, at) => all | propertyAt(x + (at % width), y + Math.floor(at / width)),
          0,
        );
        const row = ((y + height - 1) >> 4) - (y >> 4) + 1;
        const counts = { row, cell: row * (((x + width - 1) >> 4) - (x >> 4) + 1) };
        const box = game.call('MapPropertyInBox', { hl: x, de: y, b: width, c: height }, { counts });
        assert.deepEqual([box.a, box.zero], [wanted, wanted === 0]);
      }
    }
  });

  it('gives the objects in turn, or as a place passes them', async () => {
    const game = new Game((await programOf('rows')).start());
    const next = (label: string, hl = 0) => {
      const { a, zero, ix } = game.call(label, { hl }, { counts: { byte: 11 } });
      assert.equal(zero, a === 0);
      return a && game.z80.read(ix, 11);
    };
    const [bat, coin] = [
      [1, 20, 0, 4, 1, 16, 0, 8, 0, 0, 0],
      [2, 44, 1, 40, 0, 0, 0, 0, 0, 0, 7],
    ];
    assert.deepEqual(
      range(4).map(() => next('MapObjectNext')),
      [bat, coin, 0, 0],
    );
    game.call('MapLoad', { hl: 'Level', a: 2 }, { counts: { 'cell in RAM': 0 } });
    assert.deepEqual(
      [20, 21, 300, 301, 9999].map((x) => next('MapObjectNextLeftOf', x)),
      [0, bat, 0, coin, 0],
    );
    game.call('MapLoad', { hl: 'Bare', a: 6 }, { counts: { 'cell in RAM': 0 } });
    assert.deepEqual([next('MapObjectNext'), game.call('MapPropertyAt', { hl: 40, de: 0 }).a], [0, 0]);
  });

  it('refuses, as it is assembled, a map that the library cannot show', async () => {
    const refusal = (settings: Node, map?: Node, before = '') =>
      new Tree({
        ...filesOf(settings, map),
        'main.asm': `${BANKED_MAP}${before}\n.include "mode4/map.asm"\n${DATA}`,
      }).refusal('main.asm');
    assert.match(await refusal({ metatileSize: 8 }), /needs metatiles of 16 x 16/);
    assert.match(await refusal({ layout: 'gslib' }), /needs the plain layout/);
    assert.match(await refusal({}, { width: 15, height: 70 }), /smaller than the screen/);
    assert.match(await refusal({}, {}, '.define MAP_CELLS_IN_RAM 1000'), /more cells than MAP_CELLS_IN_RAM/);
    assert.match(await refusal({}, {}, '.define MAP_OBJECT_ROOM 10'), /larger than MAP_OBJECT_ROOM/);
  });
});
