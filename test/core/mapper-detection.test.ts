import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { loadState, saveState } from '../../src/core/save-state';
import { Bench, romWith } from './support';

const word = (value) => [value & 0xff, value >> 8];
/** ld a,value; ld (address),a */
const store = (address, value) => [0x3e, value, 0x32, ...word(address)];
/** ld a,value; ld de,address; ld (de),a */
const storeByPointer = (address, value) => [0x3e, value, 0x11, ...word(address), 0x12];
/** ld hl,$FF00; ld de,$FF01; ld bc,$FF; ld (hl),value; ldir */
const fillTopOfRam = (value) => [0x21, 0, 0xff, 0x11, 1, 0xff, 0x01, 0xff, 0, 0x36, value, 0xed, 0xb0];
const dataLikeStores = (...addresses) => addresses.flatMap((address) => [0x32, ...word(address)]);
const SET_UP_SEGA = [0, 0, 1, 2].flatMap((value, at) => store(0xfffc + at, value));
const DI_HALT = [0xf3, 0x76];
const LIKE_KOREAN = dataLikeStores(...Array(8).fill(0xa000));
const LIKE_MSX = dataLikeStores(...Array(4).fill([0, 1, 2, 3]).flat());
const LIKE_SEGA = dataLikeStores(...Array(8).fill(0xffff));

const romOf = (code, data = []) => romWith([...code.flat(), ...DI_HALT, ...data], 8);
const seen = (machine) => [machine.mapper, machine.peek(0x4200), machine.peek(0x8200)];

function run(code, data = [], options = {}) {
  const machine = new Machine(configure(romOf(code, data), options));
  machine.runFrame();
  return machine;
}

describe('detecting the mapper', () => {
  for (const [name, data] of Object.entries({ none: [], Korean: LIKE_KOREAN, MSX: LIKE_MSX, Sega: LIKE_SEGA })) {
    it(`follows what the program does, with data that looks like stores for: ${name}`, () => {
      assert.deepEqual(seen(run([], data)), ['sega', 1, 2]);
      for (const put of [store, storeByPointer]) {
        assert.deepEqual(seen(run([put(0xffff, 3)], data)), ['sega', 1, 3]);
        assert.deepEqual(seen(run([put(0xffff, 0)], data)), ['sega', 1, 0]);
        assert.deepEqual(seen(run([put(0xfffe, 0x82)], data)), ['sega', 2, 2]);
        assert.deepEqual(seen(run([put(0xa000, 5)], data)), ['korean', 1, 5]);
        assert.deepEqual(seen(run([SET_UP_SEGA, put(0xa000, 5)], data)), ['korean', 1, 5]);
        assert.deepEqual(seen(run([put(0, 10), put(2, 6)], data)), ['korean-msx', 3, 5]);
      }
      assert.equal(run([store(0xfffc, 8), store(0xa000, 5)], data).batteryRam[0x2000], 5);
    });
  }

  it("keeps Sega's mapper through stray writes", () => {
    assert.deepEqual(seen(run([store(0xffff, 3), store(0xa000, 5), store(0xa000, 5), store(0, 8)])), ['sega', 1, 3]);
    assert.deepEqual(seen(run([SET_UP_SEGA, storeByPointer(2, 8), store(0xa000, 1), store(0xa000, 99)])), [
      'sega',
      1,
      2,
    ]);
    assert.deepEqual(seen(run([store(0xa000, 5), store(0xffff, 3)])), ['sega', 1, 3]);
    assert.deepEqual(seen(run([storeByPointer(2, 8), store(0xffff, 2)])), ['sega', 1, 2]);
  });

  it("lets a Korean program fill the RAM that lies under Sega's registers", () => {
    for (const value of [0, 0xff]) {
      assert.deepEqual(seen(run([fillTopOfRam(value), store(0xa000, 1)], LIKE_KOREAN)), ['korean', 1, 1]);
      assert.deepEqual(seen(run([fillTopOfRam(value), store(0, 10), store(0xffff, 3)], LIKE_MSX)), [
        'korean-msx',
        1,
        5,
      ]);
    }
    assert.deepEqual(seen(run([fillTopOfRam(0)])), ['sega', 0, 0]);
  });

  it("ignores a BIOS's paging", () => {
    const bench = new Bench({}, { rom: romOf([]), bios: romWith(DI_HALT) });
    bench.out(0x3e, 0xab);
    bench.poke(0xffff, 7);
    bench.out(0x3e, 0xe3, 0xab);
    bench.poke(0xa000, 5);
    assert.deepEqual(seen(bench.machine), ['korean', 1, 5]);
  });

  it('leaves a mapper that was chosen alone', () => {
    assert.deepEqual(seen(run([store(0xa000, 5)], [], { mapper: 'sega' })), ['sega', 1, 2]);
    assert.deepEqual(seen(run([store(0xffff, 5)], [], { mapper: 'korean' })), ['korean', 1, 2]);
  });

  it('gives the same states after a rewind or a save state, wherever that falls among random writes', () => {
    let seed = 1;
    const pick = (items) => items[((seed = (seed * 1103515245 + 12345) >>> 0) >>> 16) % items.length];
    const mappers = new Set();
    for (let round = 0; round < 40; round++) {
      const writes = Array.from({ length: 6 }, () => [
        pick([0, 2, 0xa000, 0xa000, 0xfffc, 0xfffe, 0xffff]),
        pick([0, 1, 2, 5, 7, 8, 0xff]),
      ]);
      const rom = romOf([], pick([[], LIKE_KOREAN, LIKE_MSX]));
      const [first, second] = [new Bench({}, { rom }), new Bench({}, { rom })];
      const play = (bench, part) => {
        for (const [address, value] of part) bench.poke(address, value);
        return [bench.machine.snapshot().memory, seen(bench.machine)];
      };
      const later = writes.splice(round % 6);
      play(first, writes);
      const [snapshot, file] = [first.machine.snapshot(), saveState(first.machine)];
      const expected = play(first, later);
      mappers.add(first.machine.mapper);
      first.machine.restore(snapshot);
      assert.deepEqual(play(first, later), expected);
      play(second, later);
      loadState(second.machine, file);
      assert.deepEqual(play(second, later), expected);
    }
    assert.equal(mappers.size, 3);
  });

  it('loads a state whether its mapper was detected or chosen, and names the mapper when another is chosen', () => {
    const code = [store(0xa000, 5)];
    for (const [savedWith, loadedWith] of [
      [{}, { mapper: 'korean' }],
      [{ mapper: 'korean' }, {}],
    ]) {
      const machine = new Machine(configure(romOf(code), loadedWith));
      loadState(machine, saveState(run(code, [], savedWith)));
      assert.deepEqual(seen(machine), ['korean', 1, 5]);
    }
    assert.throws(() => loadState(run(code, [], { mapper: 'sega' }), saveState(run(code))), /Set mapper to korean/);
  });

  it('loads a version 1 state of a Korean cartridge', () => {
    const file = gunzipSync(readFileSync(join(__dirname, 'fixtures/korean-v1.state.gz')));
    const bench = new Bench({}, { rom: romOf([store(0xa000, 5)]) });
    loadState(bench.machine, file);
    assert.deepEqual(seen(bench.machine), ['korean', 1, 5]);
    bench.poke(0xa000, 1);
    assert.deepEqual(seen(bench.machine), ['korean', 1, 1]);
  });
});
