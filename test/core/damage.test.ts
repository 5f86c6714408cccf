import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { crc32 } from '../../src/base/crc32';
import { MODELS, readPowerOn, type ConsoleOptions } from '../../src/core/config';
import { loadState, saveState } from '../../src/core/save-state';
import { decode, encode } from '../../src/core/save-state/file';
import { Bench } from './support';

const BYTES = Array.from({ length: 250 }, (_, at) => at + 1);

function displaying(options: ConsoleOptions = {}, register1 = 0x40) {
  const bench = new Bench({ vramTiming: 'console', ...options });
  bench.register(0, 0x04);
  bench.register(1, register1);
  return bench;
}

const wait = (bench: Bench, cycles: number) => (bench.machine.cpu.state.clock += cycles);

/** What reaches VRAM of `BYTES`, sent so many cycles apart. */
function sent(bench: Bench, spacing: number, line = 10, cycle = 0) {
  bench.at(line, cycle).vram(0x1000);
  for (const byte of BYTES) {
    bench.out(0xbe, byte);
    wait(bench, spacing);
  }
  return [...bench.machine.memory('vram').subarray(0x1000, 0x1000 + BYTES.length)];
}

describe('console VRAM timing', () => {
  for (const model of MODELS)
    it(`takes bytes at the safe spacing, and not a cycle faster, on ${model}`, () => {
      const safe = model === 'gg' ? 27 : 26;
      for (const cycle of [0, 1, 2, 3]) assert.deepEqual(sent(displaying({ model }), safe, 10, cycle), BYTES);
      const lossy = [0, 1].some((cycle) => sent(displaying({ model }), safe - 1, 10, cycle).includes(0));
      assert.ok(lossy);
    });

  it('loses some bytes of an otir, and the later ones land too early', () => {
    const landed = sent(displaying(), 21).filter(Boolean);
    assert.ok(landed.length > 150 && landed.length < 245, `${landed.length}`);
    assert.deepEqual(
      landed,
      landed.toSorted((a, b) => a - b),
    );
    assert.equal(landed.at(-1), 250);
  });

  it('has no limit in blanking, with the display off, or when it is ideal', () => {
    assert.deepEqual(sent(displaying(), 11, 200), BYTES);
    assert.deepEqual(sent(displaying({}, 0), 11), BYTES);
    assert.deepEqual(sent(displaying({ vramTiming: 'ideal' }), 11), BYTES);
  });

  it('gives a read that comes too soon the byte from before', () => {
    const readAfter = (cycles: number) => {
      const bench = displaying();
      bench.vram(0x1000, 0x11, 0x22, 0x99);
      bench.at(10, 56).out(0xbf, 0x00, 0x10);
      wait(bench, cycles);
      const first = bench.in(0xbe);
      wait(bench, 30);
      return [first, bench.in(0xbe)];
    };
    assert.deepEqual([11, 26].map(readAfter), [
      [0x99, 0x11],
      [0x11, 0x22],
    ]);
  });
});

describe('a random power-on', () => {
  const sums = (options: ConsoleOptions) => {
    const { machine } = new Bench(options);
    return (['ram', 'vram', 'cram'] as const).map((space) => crc32(machine.memory(space)));
  };

  it('fills RAM, VRAM and CRAM, the same for a seed in every release', () => {
    assert.deepEqual(sums({ powerOn: 'random:7' }), [4095306952, 1765031350, 1300958309]);
    for (const other of [sums({}), sums({ powerOn: 'random:8' })])
      other.forEach((sum, at) => assert.notEqual(sum, sums({ powerOn: 'random:7' })[at]));
  });

  it('keeps what the BIOS leaves, holds only real colours, and counts as unwritten', () => {
    const { machine } = new Bench({ powerOn: 'random:7' });
    assert.equal(machine.peek(0xc000), 0xab);
    assert.ok(machine.memory('cram').every((colour) => colour < 64));
    assert.deepEqual(machine.written, new Bench().machine.written);
  });

  it('has its seed kept by a save state, which opens whatever the options are', () => {
    const saved = displaying({ powerOn: 'random:7' }).machine;
    const { machine } = new Bench();
    loadState(machine, saveState(saved));
    assert.equal(machine.powerOn, 'random:7');
    assert.deepEqual(machine.memory('vram'), saved.memory('vram'));
  });

  it('is read in any letter case, with a seed of 32 bits', () => {
    assert.deepEqual([' BIOS', 'Random:007', 'random:4294967295'].map(readPowerOn), [
      'bios',
      'random:7',
      'random:4294967295',
    ]);
    for (const text of ['', 'zero', 'random:', 'random:-1', 'random:1.5', 'random:4294967296', 'bios:1'])
      assert.equal(readPowerOn(text), undefined, text);
  });
});

describe("an SC-3000's state of version 2", () => {
  it('opens, with its 1 KB in both halves of RAM', () => {
    const old = new Bench({}, { cartridge: 'sg' });
    old.poke(0xc100, 0x22);
    const { machine } = new Bench({}, { cartridge: 'sc' });
    const fields = decode(saveState(old.machine));
    fields.delete('seed');
    loadState(machine, encode(fields, 2));
    assert.deepEqual([machine.peek(0xc100), machine.peek(0xc500), machine.memory('ram').length], [0x22, 0x22, 0x800]);
  });
});
