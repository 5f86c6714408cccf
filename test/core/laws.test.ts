import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { BUTTONS } from '../../src/core/buttons';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS, VRAM_TIMINGS, type MachineConfig } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { romWith } from './support';

const FRAMES = 6;

const byte = fc.integer({ min: 0, max: 255 });
const out = (port, value) => [0x3e, value, 0xd3, port];
const command = (low, high) => [...out(0xbf, low), ...out(0xbf, high)];
const register = (index, value) => command(value, 0x80 | index);
/** Reads a port into a running hash in D, so that any difference in what the program sees lasts. */
const sample = (port) => [0xdb, port, 0x82, 0x07, 0x57];

/** Random bytes hardly touch the VDP, so these programs are made of pieces that do. */
const piece = fc.oneof(
  fc.tuple(fc.integer({ min: 2, max: 9 }), byte).map(([index, value]) => register(index, value)),
  fc.tuple(byte, fc.nat(7)).map(([value, odd]) => register(0, odd ? value | 4 : value)),
  fc.tuple(byte, fc.nat(7)).map(([value, odd]) => register(1, odd ? value | 0x40 : value)),
  fc.nat(40).map((lines) => register(10, lines)),
  fc.tuple(byte, fc.nat(0x3f)).map(([low, high]) => [...command(low, 0x40 | high), 0x7a, 0xd3, 0xbe, 0x14]),
  fc.tuple(byte, fc.integer({ min: 0x78, max: 0x7f })).map(([low, high]) => [...command(low, high), 0x7a, 0xd3, 0xbe]),
  byte.map((entry) => [...command(entry, 0xc0), 0x7a, 0xd3, 0xbe, 0xd3, 0xbe]),
  fc.constantFrom(0x7e, 0x7f, 0xbe, 0xbf, 0xdc, 0xdd, 0x00).map(sample),
  fc.tuple(fc.constantFrom(0x3f, 0x7f, 0x06, 0xf0, 0xf1, 0xf2), byte).map(([port, value]) => out(port, value)),
  byte.map((count) => [0x06, count, 0x10, 0xfe]), // ld b,count; djnz $
  fc.constant([0xed, 0x5f, 0x82, 0x57]), // ld a,r; add a,d; ld d,a
  fc.constant([...register(1, 0xe2), 0xfb, 0x76]), // ei; halt
  // Spins until the interrupt's handler has changed $C010.
  fc.constant([...register(1, 0xe0), 0x21, 0x10, 0xc0, 0x7e, 0xfb, 0xbe, 0x28, 0xfd]),
);

function programOf(pieces: number[][]) {
  const rom = romWith([0x31, 0xf0, 0xc3, 0xed, 0x56, 0xfb, 0xc3, 0x00, 0x01]);
  // push af; in a,($BF); add a,d; ld d,a; push hl; ld hl,$C010; inc (hl); pop hl; pop af; ei; ret
  rom.set([0xf5, 0xdb, 0xbf, 0x82, 0x57, 0xe5, 0x21, 0x10, 0xc0, 0x34, 0xe1, 0xf1, 0xfb, 0xc9], 0x38);
  rom.set([0x14, 0xed, 0x45], 0x66); // inc d; retn
  rom.set([...register(0, 0x04), ...register(1, 0x40), ...pieces.flat(), 0xc3, 0x10, 0x01], 0x100);
  return rom;
}

const options = fc.record({
  model: fc.constantFrom(...MODELS),
  region: fc.constantFrom(...REGIONS),
  japanese: fc.boolean(),
  vramTiming: fc.constantFrom(...VRAM_TIMINGS),
  powerOn: fc.constantFrom('bios' as const, 'random:5' as const),
  controller: fc.constantFrom(...CONTROLLERS),
});
const cartridge = fc.constantFrom('sms' as const, 'gg' as const, 'sg' as const);
const configs = fc
  .tuple(fc.array(piece, { minLength: 5, maxLength: 40, size: 'max' }), options, cartridge)
  .map(([pieces, options, cartridge]) => configure(programOf(pieces), options, { cartridge }));

function noise(length: number, seed: number) {
  return new Uint8Array(length).map(() => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 24);
}

function switchOn(config: MachineConfig) {
  const machine = new Machine(config);
  machine.cpu.compile();
  for (const space of ['vram', 'cram'] as const) {
    noise(machine.memory(space).length, 1).forEach((value, offset) => machine.patch(space, offset, value));
  }
  return machine;
}

/** Plays on to the end of frame `last`, with the same input whichever way `advance` gets there. */
function play(machine: Machine, last: number, advance = () => machine.runFrame()) {
  while (machine.frame < last) {
    const { frame } = machine;
    while (machine.frame === frame) advance();
    machine.setButtons(frame % 2 ? BUTTONS.pause | BUTTONS.b1 : BUTTONS.left);
    machine.setPointer(40 * frame, 30 * frame);
  }
  return machine;
}

/** The mixer's unfinished samples are no part of what a program can see. */
function visibleState(machine: Machine) {
  const { sound, ...chips } = machine.snapshot();
  return { ...chips, psg: sound.psg };
}

function assertSamePicture({ picture: ours }: Machine, { picture: theirs }: Machine) {
  const { y, height, x, width } = theirs.area(true);
  assert.deepEqual(ours.area(true), theirs.area(true));
  for (let row = y; row < y + height; row++) {
    const start = row * ours.stride + x;
    assert.deepEqual(ours.pixels.subarray(start, start + width), theirs.pixels.subarray(start, start + width));
  }
}

const check = (property, numRuns = 40) => fc.assert(property, { seed: 4, numRuns, endOnFailure: true });

describe('properties of the console', () => {
  it('any mix of step, drawToBeam and runFrame gives the same state, picture and sound', () => {
    const moves = fc.array(fc.nat(60), { minLength: 1, maxLength: 50, size: 'max' });
    check(
      fc.property(configs, moves, (config, moves) => {
        const free = play(switchOn(config), FRAMES);
        const mixed = switchOn(config);
        let turn = 0;
        play(mixed, FRAMES, () => {
          const move = moves[turn++ % moves.length];
          if (move === 0 && turn % 97 === 0) return mixed.runFrame();
          if (move < 10) mixed.drawToBeam();
          mixed.step();
        });
        assert.deepEqual(mixed.snapshot(), free.snapshot());
        assertSamePicture(mixed, free);
        assert.deepEqual(mixed.takeSamples(), free.takeSamples());
      }),
    );
  });

  it('a snapshot at any cycle continues identically in a new console, and in one that has run past it', () => {
    check(
      fc.property(configs, fc.nat(59_000), (config, cycles) => {
        const straight = play(switchOn(config), FRAMES);
        const source = play(switchOn(config), 2);
        const until = source.cycles + cycles;
        while (source.cycles < until && source.frame === 2) source.step();
        fc.pre(source.frame === 2);
        const snapshot = structuredClone(source.snapshot());
        for (const machine of [new Machine(config), play(source, FRAMES + 1)]) {
          machine.restore(snapshot);
          assert.deepEqual(machine.snapshot(), snapshot);
          assert.deepEqual(play(machine, FRAMES).snapshot(), straight.snapshot());
          assertSamePicture(machine, straight);
        }
      }),
    );
  });

  it('the renderer gives the same picture when its caches are cleared all the time', () => {
    check(
      fc.property(configs, (config) => {
        const forgetful = play(switchOn(config), FRAMES - 1);
        let steps = 0;
        play(forgetful, FRAMES, () => {
          if (steps++ % 150 === 0) forgetful.restore(forgetful.snapshot());
          forgetful.step();
        });
        assertSamePicture(forgetful, play(switchOn(config), FRAMES));
      }),
    );
  });

  it('seeking without output keeps all that the program can see, and the next picture is whole', () => {
    check(
      fc.property(configs, (config) => {
        const seeking = switchOn(config);
        seeking.output = false;
        const playing = play(switchOn(config), FRAMES);
        assert.deepEqual(visibleState(play(seeking, FRAMES)), visibleState(playing));
        assert.equal(seeking.takeSamples().length, 0);
        seeking.output = true;
        assertSamePicture(play(seeking, FRAMES + 1), play(playing, FRAMES + 1));
      }),
    );
  });

  it('random bytes of any length run on any model without throwing or hanging', () => {
    const length = fc.oneof(fc.integer({ min: 1, max: 0x400 }), fc.integer({ min: 1, max: 0x14000 }));
    const mapper = fc.option(fc.constantFrom(...MAPPERS), { nil: undefined });
    check(
      fc.property(length, fc.integer(), options, mapper, cartridge, (length, seed, options, mapper, cartridge) => {
        const bios = seed & 3 ? undefined : noise(0x2000, seed + 1);
        const machine = new Machine(configure(noise(length, seed), { ...options, mapper }, { cartridge, bios }));
        for (let frame = 1; frame <= FRAMES; frame++) {
          // Wakes the CPU from each `halt` that the noise leads it into.
          Object.assign(machine.cpu.state, { halted: 0, pc: (seed * frame) & 0xffff });
          play(machine, frame);
        }
        assert.ok(Math.abs(machine.cycles - FRAMES * 228 * machine.linesPerFrame) < 49 * 228);
        assert.ok(Object.values(machine.cpu.state).every(Number.isInteger));
      }),
      120,
    );
  });

  it('an endless run of prefixes does not hang', () => {
    const machine = new Machine(configure(new Uint8Array(0x8000).fill(0xdd), {}));
    machine.memory('ram').forEach((_, offset) => machine.patch('ram', offset, 0xfd));
    machine.runFrame();
    assert.equal(machine.cpu.state.pc, (228 * 262) / 4);
  });
});
