import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bootProblem } from '../../src/core/cartridge/header';
import { configure } from '../../src/core/detect';
import { Bench, romWith } from './support';

const probe = (name) => Uint8Array.from(readFileSync(join(__dirname, 'probes', name)));
const store = (address) => [0x32, address & 0xff, address >> 8];
const SLOTS = [0x2000, 0x6000, 0xb000];

describe('mappers', () => {
  it('Sega: reaches every bank of 4 MB', () => {
    const bench = new Bench({}, { rom: romWith([], 256) });
    [0xfd, 0x80, 0xff].forEach((bank, slot) => bench.poke(0xfffd + slot, bank));
    assert.deepEqual(bench.peek(...SLOTS), [0xfd, 0x80, 0xff]);
    assert.deepEqual(bench.machine.banks, [0xfd, 0x80, 0xff]);
    assert.deepEqual(
      [0x3ff, 0x400, 0xbfff, 0xc000].map((at) => bench.machine.romOffsetAt(at)),
      [0x3ff, 0x3f4400, 0x3fffff, -1],
    );
  });

  it('treats a ROM of an odd size as the start of the next larger chip', () => {
    const bench = new Bench({}, { rom: romWith([], 6).subarray(0, 0x14100) });
    const bankShows = (bank) => (bench.poke(0xffff, bank), bench.peek(0x80ff, 0x8100));
    assert.deepEqual([4, 5, 6, 9].map(bankShows), [
      [4, 4],
      [5, 0xff],
      [0xff, 0xff],
      [1, 1],
    ]);
    bench.poke(0xffff, 6);
    assert.equal(bench.machine.locate(0x8000).space, 'none');
    assert.equal(bench.machine.memory('rom').length, 0x14100);
  });

  it('Codemasters: puts 8 KB of RAM at $A000 and leaves slot 1 alone', () => {
    const bench = new Bench({ mapper: 'codemasters' }, { rom: romWith([], 8) });
    bench.poke(0x8000, 5);
    bench.poke(0x4000, 0x80);
    bench.poke(0xa001, 0x5a);
    assert.deepEqual(bench.peek(0x4000, 0x9fff, 0xa001), [1, 5, 0x5a]);
    bench.poke(0x4000, 3);
    assert.deepEqual(bench.peek(0x4000, 0xa001), [3, 5]);
    assert.deepEqual([bench.machine.batteryRam.length, bench.machine.batteryRam[1]], [0x2000, 0x5a]);
  });

  it('Korean: pages slot 2 through $A000 alone', () => {
    const bench = new Bench({ mapper: 'korean' }, { rom: romWith([], 8) });
    bench.poke(0xa000, 6);
    bench.poke(0xfffe, 3);
    assert.deepEqual(bench.peek(...SLOTS), [0, 1, 6]);
  });

  it('Korean MSX: pages four windows of 8 KB', () => {
    const bench = new Bench(
      { mapper: 'korean-msx' },
      { rom: Uint8Array.from({ length: 0x20000 }, (_, at) => at >> 13) },
    );
    [9, 15, 4, 7].forEach((page, register) => bench.poke(register, page));
    assert.deepEqual(bench.peek(0x2000, 0x4000, 0x6000, 0x8000, 0xa000), [1, 4, 7, 9, 15]);
    bench.machine.setBank(2, 5);
    assert.deepEqual(bench.peek(0x8000, 0xa000), [10, 11]);
  });

  it('gives a small SG-1000 cartridge RAM, which is not saved', () => {
    const bench = new Bench({}, { cartridge: 'sg' });
    bench.poke(0x8000, 0x5a);
    assert.deepEqual(bench.peek(0x8000, 0xa000), [0x5a, 0x5a]);
    assert.equal(bench.machine.batteryRam, undefined);
  });
});

describe('battery RAM', () => {
  it('exists only once the game has written to it', () => {
    const bench = new Bench();
    bench.poke(0xfffc, 0x0c);
    assert.equal(bench.machine.batteryRam, undefined);
    bench.poke(0x8001, 0x5a);
    assert.deepEqual([bench.machine.batteryRam.length, bench.machine.batteryRam[0x4001]], [0x8000, 0x5a]);
    assert.deepEqual(bench.machine.locate(0x8001), { space: 'sram', offset: 0x4001 });
  });

  it('loads from shorter and longer files', () => {
    const bench = new Bench();
    bench.poke(0xfffc, 0x08);
    bench.machine.loadBatteryRam(new Uint8Array(0x10000).fill(7));
    assert.deepEqual(bench.peek(0x8000, 0xbfff), [7, 7]);
    bench.machine.loadBatteryRam(Uint8Array.of(1, 2));
    assert.deepEqual(bench.peek(0x8000, 0x8001, 0x8002), [1, 2, 0xff]);
  });
});

describe('detection', () => {
  const mapperOf = (...code) => configure(romWith(code.flat(), 8), {}).mapper;

  it('guesses mappers by their header or by the stores in the ROM', () => {
    assert.equal(configure(probe('mapper-codemasters.sms'), {}).mapper, 'codemasters');
    assert.equal(mapperOf(), 'sega');
    assert.equal(mapperOf(store(0xa000)), 'korean');
    assert.equal(mapperOf(store(0xa000), [0x21, 0xff, 0xff, 0x36, 2]), 'sega');
    assert.equal(mapperOf([0x3e, 0x08], store(0xfffc), store(0xa000), store(0xa000)), 'sega');
    assert.equal(mapperOf(store(0), store(1), store(2), store(3)), 'korean-msx');
  });

  it('takes the console from the options, else the extension, else the header', () => {
    const chosen = (rom, options, cartridge?) => {
      const config = configure(rom, options, { cartridge });
      return [config.model, config.cartridge];
    };
    assert.deepEqual(chosen(probe('gg-ports.gg'), {}), ['gg', 'gg']);
    assert.deepEqual(chosen(probe('gg-ports.gg'), {}, 'sms'), ['sms2', 'sms']);
    assert.deepEqual(chosen(probe('cram.sms'), { model: 'gg' }), ['gg', 'sms']);
    assert.deepEqual(chosen(romWith([]), { model: 'gg' }), ['gg', 'gg']);
    assert.deepEqual(chosen(romWith([]), {}, 'sg'), ['sg1000', 'sg']);
    assert.deepEqual(chosen(romWith([]), {}), ['sms2', 'sms']);
  });

  it('runs a cartridge with a Japanese header on a Japanese console, unless told otherwise', () => {
    const rom = probe('cram.sms').with(0x7fff, 0x3c);
    assert.deepEqual(
      [{}, { japanese: false }].map((options) => configure(rom, options).japanese),
      [true, false],
    );
  });
});

describe('bootProblem', () => {
  it('passes ROMs of 32, 64 and 128 KB with a right header', () => {
    for (const name of ['cram.sms', 'mapper-ram.sms', 'mapper-sega.sms'])
      assert.equal(bootProblem(probe(name)), undefined);
  });

  it('names what is wrong', () => {
    const rom = probe('mapper-sega.sms');
    assert.match(bootProblem(rom.with(0x7ff0, 0)).message, /no "TMR SEGA" header/);
    assert.match(bootProblem(Uint8Array.of(0)).message, /no "TMR SEGA" header/);
    assert.match(bootProblem(rom.with(0x7fff, 0x3f)).message, /region code 3/);
    assert.match(bootProblem(rom.with(0x7fff, 0x45)).message, /size code \$5/);
    const { message, remedy } = bootProblem(rom.with(0x1ffff, rom[0x1ffff] + 1));
    assert.match(message, /checksum \$EF8A, but the first 128 KB add up to \$EF8B/);
    assert.match(remedy, /store \$EF8B at \$7FFA/);
  });
});

describe('start-up', () => {
  it('leaves what the BIOS would', () => {
    const { machine } = new Bench();
    assert.equal(Buffer.from(machine.vdp.state.regs).toString('hex'), '36a0fffffffffb000000ff');
    assert.deepEqual([machine.cpu.state.sp, machine.peek(0xc000), machine.memoryControl], [0xdff0, 0xab, 0xab]);
  });

  it("runs a user's BIOS, which hands over to the cartridge from RAM", () => {
    const handOver = [0x3e, 0xab, 0xd3, 0x3e, 0xc7]; // ld a,$AB; out ($3E),a; rst 0
    // ld hl,$000E; ld de,$C700; ld bc,5; ldir; jp $C700
    const bios = Uint8Array.of(0x21, 0x0e, 0, 0x11, 0, 0xc7, 0x01, 5, 0, 0xed, 0xb0, 0xc3, 0, 0xc7, ...handOver);
    const { machine } = new Bench({}, { bios, rom: romWith([0x06, 0x42, 0x76]) });
    assert.deepEqual([machine.locate(1), machine.romOffsetAt(1)], [{ space: 'bios', offset: 1 }, -1]);
    machine.runFrame();
    assert.deepEqual([machine.cpu.state.b, machine.locate(1).space], [0x42, 'rom']);
  });

  it('pages a large BIOS apart from the cartridge', () => {
    const bench = new Bench({}, { bios: romWith([], 8).map((bank) => bank + 0x10), rom: romWith([], 8) });
    bench.poke(0xffff, 5);
    assert.deepEqual(bench.peek(0x8000), [0x15]);
    bench.out(0x3e, 0xab);
    assert.deepEqual(bench.peek(0x8000), [2]);
  });

  it("lays a Game Gear's BIOS over the first 1 KB only", () => {
    const bench = new Bench({}, { cartridge: 'gg', bios: new Uint8Array(0x400).fill(9) });
    assert.deepEqual(bench.peek(0x3ff, 0x400), [9, 0]);
    bench.out(0x3e, 0xa8);
    assert.deepEqual(bench.peek(0x3ff), [0]);
  });

  it('lets port $3E switch off the cartridge and RAM, on a Master System only', () => {
    const seenOn = (model) => {
      const bench = new Bench({ model });
      bench.out(0x3e, 0xfb);
      return bench.peek(0x4000, 0xc001);
    };
    assert.deepEqual(['sms1', 'sms2', 'gg', 'md'].map(seenOn), [
      [0xff, 0xff],
      [0xff, 0xff],
      [1, 0],
      [1, 0],
    ]);
  });
});
