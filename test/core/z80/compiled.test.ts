import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { configure } from '../../../src/core/detect';
import { Machine } from '../../../src/core/machine';
import { OPCODES } from '../../../src/core/z80/opcodes';
import { CLI } from '../../cli/support';
import { Tree } from '../../project/support';
import { romWith } from '../support';

const CASES_PER_OPCODE = 12;
const BENCH = join(__dirname, '../../bench/bench.sms');
const BYTES = ['a', 'f', 'b', 'c', 'd', 'e', 'h', 'l', 'i', 'q', 'r'];
const WORDS = ['sp', 'ix', 'iy', 'wz', 'af2', 'bc2', 'de2', 'hl2'];

let seed = 1;
const random = (below: number) =>
  Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
/** Flags change at the ends of a byte's range. */
const randomByte = () => (random(3) ? random(256) : [0, 1, 0x0f, 0x7f, 0x80, 0xff][random(6)]);

describe('the Z80 as WebAssembly', () => {
  it('does what the JavaScript handler does, for every opcode', () => {
    const config = configure(romWith([], 8), { model: 'sms1', powerOn: 'random:1' });
    const [stepped, compiled] = [new Machine(config), new Machine(config)];
    assert.ok(compiled.cpu.compile());
    const seen = ({ cpu, banks, memoryControl, vdp }: Machine) =>
      JSON.stringify([cpu.state, banks, memoryControl, vdp.state.address, vdp.state.readBuffer]);
    for (const { encoding, syntax } of OPCODES) {
      for (let count = 0; count < CASES_PER_OPCODE; count++) {
        const code = encoding.map((part) => (typeof part === 'number' ? part : randomByte()));
        // Two runs from the same place would be taken for an idle loop, and stepped.
        const at = 0x100 * (count + 1);
        const registers = Object.fromEntries([
          ...BYTES.map((name) => [name, randomByte()]),
          ...WORDS.map((name) => [name, (randomByte() << 8) | randomByte()]),
          ...Object.entries({ pc: 0xc000 + at, clock: 100, halted: 0, iff1: random(2), iff2: random(2) }),
        ]);
        for (const machine of [stepped, compiled]) {
          machine.cpu.bus.output(0x3e, 0xab);
          machine.memory('ram').set(code, at);
          Object.assign(machine.cpu.state, registers);
        }
        stepped.cpu.step();
        compiled.cpu.run(101);
        assert.equal(seen(compiled), seen(stepped), syntax);
      }
      assert.equal(Buffer.compare(compiled.memory('ram'), stepped.memory('ram')), 0, syntax);
      assert.equal(Buffer.compare(compiled.written, stepped.written), 0, syntax);
    }
  });

  it('ends a frame early at a marked address, also when the marks change', () => {
    const [stepped, compiled] = [0, 1].map(() => new Machine(configure(readFileSync(BENCH), {})));
    compiled.cpu.compile();
    for (let round = 0; round < 30; round++) {
      const [ahead, { frame }] = [new Machine(stepped.config), stepped];
      ahead.restore(stepped.snapshot());
      for (let count = 0; count < 1500; count++) ahead.step();
      const stops = new Uint8Array(0x10000);
      stops[ahead.cpu.state.pc] = 1;
      while (stepped.frame === frame && (!stops[stepped.cpu.state.pc] || stepped.cpu.state.halted)) stepped.step();
      compiled.runFrame(stops);
      assert.equal(compiled.cycles, stepped.cycles);
      for (const machine of [stepped, compiled]) machine.runFrame();
    }
  });

  it('notes the same first reads of ROM', () => {
    const [stepped, compiled] = [0, 1].map(() => new Machine(configure(readFileSync(BENCH), {})));
    const reads = [stepped, compiled].map((machine) => machine.trackFirstReads());
    compiled.cpu.compile();
    while (stepped.frame < 30) stepped.step();
    while (compiled.frame < 30) compiled.runFrame();
    assert.deepEqual(reads[1], reads[0]);
    assert.ok(reads[1][0] === 0 && reads[1].includes(29));
  });

  it("shows the debug console's listener every register", () => {
    // ld de,$1234; out ($FD),a; halt
    const machine = new Machine(configure(romWith([...Array(20).fill(0), 0x11, 0x34, 0x12, 0xd3, 0xfd, 0x76]), {}));
    machine.cpu.state.pc = 16;
    machine.cpu.compile();
    const seen: number[] = [];
    machine.onDebugPort = () => seen.push(machine.cpu.state.d, machine.cpu.state.pc);
    machine.runFrame();
    assert.deepEqual(seen, [0x12, 25]);
  });

  it('is not needed: a game plays the same where there is none', () => {
    const machine = new Machine(configure(readFileSync(BENCH), {}));
    while (machine.frame < 40) machine.runFrame();
    const dump = new Tree({}).path('ram.bin');
    execFileSync(process.execPath, ['--no-expose-wasm', CLI, 'run', BENCH, '--frames', '40', '--dump', `ram=${dump}`]);
    assert.deepEqual(new Uint8Array(readFileSync(dump)), machine.memory('ram'));
  });
});
