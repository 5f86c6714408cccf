import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import type { CartridgeKind, Model } from '../../../src/core/config';
import { configure } from '../../../src/core/detect';
import { Machine } from '../../../src/core/machine';
import { NOTHING_HIDDEN } from '../../../src/debugger/video/pixel';
import { modelAfter, play, rgbAt } from './support';

const RUNS = Number(process.env.RUNS ?? 10);

const CONSOLES: [Model, CartridgeKind][] = [
  ['sms2', 'sms'],
  ['sms1', 'sms'],
  ['gg', 'gg'],
  ['gg', 'sms'],
  ['md', 'sms'],
  ['sg1000', 'sg'],
];

/** Bytes from a seed: fast-check would take long over 16 KB of them. */
function randomFrom(seed: number) {
  return (below: number) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * below);
  };
}

const scene = fc.record({
  seed: fc.nat(),
  region: fc.constantFrom('ntsc', 'pal'),
  mode4: fc.constantFrom(true, true, false),
  /** The program changes something every so many loops of `djnz`, all down the screen. */
  pace: fc.constantFrom(0, 3, 20, 120),
});

/** A console with random VRAM, colours and registers, whose program goes on changing them at random. */
function scrambled(model: Model, cartridge: CartridgeKind, { seed, region, mode4, pace }: any) {
  const random = randomFrom(seed);
  const height = random(3) === 0 || !mode4 ? random(4) << 3 : 0;
  const register = (index: number, rarely = random(12) === 0) => {
    if (index === 0) return (random(256) & 0xe8) | (height && mode4 ? 2 : mode4 ? 0 : seed & 2) | (mode4 ? 4 : 0);
    if (index === 1) return (rarely ? 0 : 0x40) | height | random(4);
    return index < 7 && random(2) ? 0xff : random(256);
  };
  const send = (port: number, ...bytes: number[]) => bytes.flatMap((byte) => [0x3e, byte, 0xd3, port]);
  const code = [0xf3];
  while (pace > 0 && code.length < 0x3000) {
    const [index, choice] = [random(10), random(4)];
    if (choice === 0) code.push(...send(0xbf, register(index), 0x80 | index));
    else if (choice === 1 && model !== 'sg1000') code.push(...send(0xbf, random(64), 0xc0));
    else code.push(...send(0xbf, random(256), 0x40 | (random(2) ? 0x3f : random(64))));
    if (choice > 0) code.push(...send(0xbe, random(256), random(256), random(256)));
    code.push(0x06, 1 + random(pace), 0x10, 0xfe);
  }
  const rom = new Uint8Array(0x8000);
  rom.set([...code, 0xc3, 0, 0]);
  const machine = new Machine(configure(rom, { model, region }, { cartridge }));
  const crowd = random(2) ? 256 : 60;
  for (let at = 0; at < 0x4000; at++)
    machine.patch('vram', at, at % 0x80 < 0x40 ? (30 + random(crowd)) & 255 : random(256));
  for (let at = 0; at < 64; at++) machine.patch('cram', at, random(256));
  for (let index = 0; index < 10; index++) machine.setVdpRegister(index, register(index, false));
  return machine;
}

describe('explaining a pixel', () => {
  for (const [model, cartridge] of CONSOLES) {
    it(`gives the layer and the colour that were rendered: ${model} with a cartridge for ${cartridge}`, () => {
      const layers = new Set<string>();
      const property = fc.property(scene, (chosen) => {
        const video = modelAfter(scrambled(model, cartridge, chosen), 3);
        const { machine } = video.timeline;
        const [withoutSprites, onlySprites] = [true, false].map((sprites) => {
          const other = scrambled(model, cartridge, chosen);
          other.vdp.hide({ sprites, background: !sprites });
          while (other.frame < 3) other.runFrame();
          assert.deepEqual(other.snapshot(), machine.snapshot());
          return other;
        });
        const random = randomFrom(chosen.seed);
        const { width, height } = machine.picture.area(false);
        const wholeLine = random(height);
        for (let index = 0; index < width + 100; index++) {
          const [x, y] = index < width ? [index, wholeLine] : [random(width), random(height)];
          const { layer, rgb } = video.lastFramePixel(x, y).view;
          assert.equal(rgb, rgbAt(machine, x, y), `${layer} at ${x}, ${y}`);
          assert.equal(
            rgb,
            rgbAt(layer === 'sprite' ? onlySprites : withoutSprites, x, y),
            `${layer} alone at ${x}, ${y}`,
          );
          layers.add(layer);
        }
      });
      fc.assert(property, { seed: 6, numRuns: RUNS, endOnFailure: true });
      assert.equal(layers.size, 3);
    });
  }

  it('follows the picture as it is shown in the middle of a frame, with any layers hidden', () => {
    const property = fc.property(
      scene,
      fc.nat(59_000),
      fc.boolean(),
      fc.boolean(),
      (chosen, cycles, sprites, background) => {
        const video = modelAfter(scrambled('sms2', 'sms', chosen), 3);
        const { machine } = video.timeline;
        play(video.timeline, 1, machine.cycles + cycles);
        machine.drawToBeam();
        const whole = machine.picture.pixels.slice();
        const random = randomFrom(chosen.seed);
        video.repaint({ sprites, background });
        for (let index = 0; index < 100; index++) {
          const [x, y] = [random(256), index < 50 ? machine.scanline % 192 : random(192)];
          assert.equal(video.shownPixel(x, y, { sprites, background })?.view.rgb, rgbAt(machine, x, y), `${x}, ${y}`);
        }
        video.repaint(NOTHING_HIDDEN);
        assert.ok(Buffer.from(whole.buffer).equals(Buffer.from(machine.picture.pixels.slice().buffer)));
      },
    );
    fc.assert(property, { seed: 7, numRuns: RUNS, endOnFailure: true });
  });

  it('shows in the tilemap and the sprites the pixels that it explains', () => {
    const property = fc.property(scene, fc.constantFrom(...CONSOLES), (chosen, [model, cartridge]) => {
      const video = modelAfter(scrambled(model, cartridge, { ...chosen, pace: 0 }), 2);
      const [map, sprites, tiles] = [video.tilemap(), video.sprites(), video.tiles()];
      const { screen } = video.layout();
      const random = randomFrom(chosen.seed);
      for (let index = 0; index < 100; index++) {
        const found = video.lastFramePixel(random(screen.width), random(screen.height)).view;
        const x = found.x + screen.left;
        if (found.layer === 'background') {
          const band = map.viewport.find(
            ({ line, left, width, height }) =>
              x >= left && x < left + width && found.scanline >= line && found.scanline < line + height,
          )!;
          const row = (band.y + found.scanline - band.line) % (8 * map.rows);
          assert.equal(map.pixels[row * map.columns * map.cellWidth + ((band.x + x - band.left) & 255)], found.colour);
        } else if (found.layer === 'sprite') {
          const { left, top, onScreen, droppedOn } = sprites.sprites[found.sprite!];
          const { width, height, zoom } = sprites;
          assert.ok(onScreen && !droppedOn.includes(found.scanline));
          assert.ok(
            found.x >= left && found.x < left + width * zoom && found.y >= top && found.y < top + height * zoom,
          );
          const { tile, x: column, y: row } = found.pattern!;
          if (map.mode === 'mode4') assert.equal(tiles.pixels[64 * tile + 8 * row + column], found.colour - 16);
          assert.ok(tiles.marks[tile] & 2);
        }
      }
      assert.ok(tiles.regions.every(({ start }, index) => start === (tiles.regions[index - 1]?.end ?? 0)));
      assert.equal(tiles.regions.at(-1)?.end, 0x4000);
    });
    fc.assert(property, { seed: 8, numRuns: 3 * RUNS, endOnFailure: true });
  });
});
