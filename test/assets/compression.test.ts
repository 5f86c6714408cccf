// The compressors, and the Z80 routines in lib/, which run here on the console.
import fc from 'fast-check';
import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { compressGaiden } from '../../src/assets/compression/gaiden';
import { compressZx7 } from '../../src/assets/compression/zx7';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { source, Tree } from '../project/support';
import { noise, range } from './support';

const [DATA, STACK] = [0x400, 0xdff0];
const SAFE_VRAM_SPACING = 29;

/** Returns what runs a routine on packed data, checking what its heading promises. */
function routine(file: string, label: string, target: number, stackSize = 8) {
  let rom: Uint8Array;
  before(async () => {
    const call = `di\nld sp, ${STACK}\nld ix, $1234\nld iy, $5678\nld hl, ${DATA}\nld de, ${target}\ncall ${label}\nhalt`;
    rom = (await new Tree({ 'a.asm': source(`${call}\n.include "mode4/${file}"`) }).program('a.asm')).rom.slice();
  });
  return (packed: Uint8Array, size: number) => {
    rom.set(packed, DATA);
    const machine = new Machine(configure(rom, { mapper: 'none' }));
    machine.output = false;
    const { state } = machine.cpu;
    const space = target >= 0xc000 ? 'ram' : 'vram';
    const start = target & (space === 'ram' ? 0x1fff : 0x3fff);
    machine.patch(space, start + size, 0xa5);

    let lastAccess = -Infinity;
    const usePort = (accesses: boolean) => {
      assert.ok(machine.cycles - lastAccess >= SAFE_VRAM_SPACING, `too fast at $${state.pc.toString(16)}`);
      if (accesses) lastAccess = machine.cycles;
    };
    machine.observer = {
      read: () => {},
      write: (address) => assert.ok(address >= STACK - stackSize || (address >= target && space === 'ram')),
      portIn: () => usePort(true),
      portOut: (port, value) => usePort(port === 0xbe || (machine.vdp.state.secondByte && value < 0x40)),
    };
    while (!state.halted) {
      machine.step();
      if (machine.frame > 200) assert.fail('it never returned');
    }
    assert.deepEqual([state.ix, state.iy, state.sp], [0x1234, 0x5678, STACK]);
    assert.equal(state.h * 256 + state.l, DATA + packed.length);
    assert.equal(machine.memory(space)[start + size], 0xa5);
    return machine.memory(space).slice(start, start + size);
  };
}

const noisy = (length: number, seed = 0) => range(length).map((at) => (noise(at, seed) * (at + 7)) >> 3);

/** The fewest bits that ZX7 can take, by trying every copy. */
function fewestBits(data: Uint8Array) {
  const bits = [0, 8];
  for (let end = 2; end <= data.length; end++) {
    bits[end] = bits[end - 1] + 9;
    for (let distance = 1; distance < end; distance++) {
      for (let length = 1; length <= 255 && end - length >= distance; length++) {
        if (data[end - length] !== data[end - length - distance]) break;
        const cost = 2 * Math.floor(Math.log2(length - 1)) + (distance > 128 ? 14 : 10);
        if (length > 1) bits[end] = Math.min(bits[end], bits[end - length] + cost);
      }
    }
  }
  return bits[data.length] + 18;
}

describe('ZX7', () => {
  const ZX7_ROUTINES = [
    routine('zx7.asm', 'UnpackZx7', 0xc001),
    routine('zx7-vram.asm', 'UnpackZx7ToVram', 0x0123, 10),
  ];
  const roundTrip = (bytes: number[] | Uint8Array) => {
    const data = Uint8Array.from(bytes);
    for (const unpack of ZX7_ROUTINES) assert.deepEqual(unpack(compressZx7(data), data.length), data);
  };
  const piece = fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 90 }));
  const repetitive = fc
    .array(piece, { minLength: 1, maxLength: 10 })
    .map((pieces) =>
      Uint8Array.from(pieces.flatMap(([seed, length]) => noisy(length, seed).map((byte) => byte & (seed * 5)))),
    );

  it('writes the bits that the format specifies', () => {
    // Literal 1; 0 and literal 2; 1, length 011 and distance 1; then 1, sixteen zeros and 1.
    assert.deepEqual([...compressZx7(Uint8Array.of(1, 2, 1, 2, 1, 2))], [1, 0b01011100, 2, 1, 0, 0b00000010]);
  });

  it('is restored by both Z80 decompressors', () => {
    fc.assert(fc.property(repetitive, roundTrip), { seed: 3, numRuns: 40 });
    roundTrip([7]);
    roundTrip(new Uint8Array(3000));
  });

  it('reaches back to each edge of the two kinds of distance', () => {
    for (const distance of [127, 128, 129, 256, 257, 384, 385, 2048, 2049, 2176, 2177]) {
      const data = [...noisy(60), ...new Array(distance - 60).fill(0), ...noisy(60)];
      roundTrip(data);
      assert.equal(compressZx7(Uint8Array.from(data)).length < 120, distance <= 2176);
    }
  });

  it('finds the shortest encoding', () => {
    const property = fc.property(repetitive, (data) => compressZx7(data).length === Math.ceil(fewestBits(data) / 8));
    fc.assert(property, { seed: 4, numRuns: 60 });
  });

  it("has routines that take the long copies of other compressors' files", () => {
    // Literal 9; 1, length 00000000 100101011 and distance 0; the end.
    const packed = Uint8Array.of(9, 0b10000000, 0b01001010, 0b11100000, 0, 0, 0b00010000);
    for (const unpack of ZX7_ROUTINES) assert.deepEqual(unpack(packed, 301), new Uint8Array(301).fill(9));
  });
});

describe('Phantasy Star Gaiden compression', () => {
  const unpackGaiden = routine('gaiden.asm', 'UnpackGaidenTiles', 0x4020, 46);
  const tileOf = (planes: number[][]) => range(32).map((at) => planes[at % 4][at >> 2]);
  const all = (byte: number) => new Array<number>(8).fill(byte);

  it('writes each kind of plane as the format specifies', () => {
    const raw = [1, 2, 3, 4, 5, 6, 7, 8];
    const inverse = raw.map((byte) => byte ^ 0xff);
    const tiles = [
      ...tileOf([all(0), all(0xff), raw, raw]),
      ...tileOf([raw, inverse, [9, ...raw.slice(1)], [5, 5, 5, 5, 5, 5, 1, 5]]),
    ];
    assert.deepEqual(
      [...compressGaiden(Uint8Array.from(tiles))],
      [2, 0, 0b00011110, ...raw, 0x02, 0b11101010, ...raw, 0x10, 0x20, 0x7f, 9, 0xfd, 5, 1],
    );
  });

  it('is restored by the Z80 decompressor', () => {
    const plane = fc.record({ base: fc.nat(6), inverts: fc.boolean(), changed: fc.oneof(fc.constant(0), fc.nat(255)) });
    const tile = fc.array(plane, { minLength: 4, maxLength: 4 }).map((recipes) => {
      const planes: number[][] = [];
      for (const { base, inverts, changed } of recipes) {
        const start = planes[base] ?? all(base === 6 ? 0 : base * 31);
        planes.push(
          start.map((byte, row) => ((changed >> row) & 1 ? noise(row, changed) & 255 : byte ^ (inverts ? 255 : 0))),
        );
      }
      return tileOf(planes);
    });
    const roundTrip = (tiles: number[][]) => {
      const data = Uint8Array.from(tiles.flat());
      assert.deepEqual(unpackGaiden(compressGaiden(data), data.length), data);
    };
    fc.assert(fc.property(fc.array(tile, { minLength: 1, maxLength: 30 }), roundTrip), { seed: 5, numRuns: 40 });
    roundTrip(fc.sample(tile, { seed: 6, numRuns: 256 }));
    // Every mask of a common byte, as some lie next to the codes for earlier planes.
    const masked = (mask: number) => range(8).map((row) => ((mask << row) & 0x80 ? 0x33 : row + 1));
    roundTrip(range(256).map((mask) => tileOf([masked(mask), all(0), all(0), all(0)])));
  });
});
