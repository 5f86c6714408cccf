import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { BUTTONS } from '../../src/core/buttons';
import { StepKind } from '../../src/core/machine';
import { Bench, romWith } from './support';

const running = (code: number[], options = {}) => new Bench(options, { rom: romWith(code) }).machine;

describe('Machine', () => {
  it('counts whole frames from power-on', () => {
    for (const [region, lines, rate] of [
      ['ntsc', 262, '59.92'],
      ['pal', 313, '49.70'],
    ] as const) {
      const machine = running([0x76], { region });
      for (let count = 0; count < 3; count++) machine.runFrame();
      assert.deepEqual([machine.frame, machine.cycles, machine.framesPerSecond.toFixed(2)], [3, 3 * 228 * lines, rate]);
      assert.deepEqual(machine.beam, { line: 192, cycle: 0, x: -34, vCounter: 0xc0, hCounter: 0xf4 });
    }
  });

  it('says what each step did, and when an interrupt is due', () => {
    const machine = running([0xfb, 0x76]);
    const kinds = [machine.step(), machine.step(), machine.step()];
    assert.deepEqual(kinds, [StepKind.Instruction, StepKind.Instruction, StepKind.Halted]);
    assert.deepEqual([machine.scanline, machine.interruptDue], [193, true]);
    assert.deepEqual([machine.step(), machine.cpu.state.pc], [StepKind.Interrupt, 0x38]);
    machine.setButtons(BUTTONS.pause);
    while (!machine.interruptDue) machine.step();
    assert.deepEqual([machine.scanline, machine.step(), machine.cpu.state.pc], [261, StepKind.Nmi, 0x66]);
  });

  it('waits one line at a time when halted', () => {
    const machine = running([0x76]);
    const lines = Array.from({ length: 4 }, () => (machine.step(), machine.scanline));
    assert.deepEqual(lines, [192, 193, 194, 195]);
  });

  it('clears P/V when an interrupt follows ld a,i', () => {
    const bench = new Bench({}, { rom: romWith([0x76, 0xfb, 0xed, 0x57]) });
    const { machine } = bench.at(200, 0);
    machine.cpu.state.halted = 0;
    const parities = [0, 1, 2].map(() => (machine.step(), machine.cpu.state.f & 4));
    assert.deepEqual([...parities.slice(1), machine.cpu.state.pc], [4, 0, 0x38]);
  });

  it('runs an idle loop, and loops that only look like one, as stepping does', () => {
    const loops = [
      [0x3a, 0x01, 0xc0, 0xb7, 0x28, 0xfa], // ld a,($C001); or a; jr z
      [0x21, 0x01, 0xc0, 0x34, 0xaf, 0x18, 0xfc], // inc (hl); xor a; jr
      [0xed, 0x5f, 0xe6, 0x40, 0x28, 0xfa, 0x04, 0x18, 0xf7], // ld a,r; and $40; jr z; inc b; jr
      [0xed, 0x4f, 0x00, 0x18, 0xfb], // ld r,a; nop; jr
      [0xdb, 0x7e, 0xe6, 0x40, 0x28, 0xfa, 0x04, 0x18, 0xf7], // in a,($7E); and $40; jr z; inc b; jr
      [0xd9, 0x03, 0xd9, 0x18, 0xfb], // exx; inc bc; exx; jr
    ];
    for (const loop of loops) {
      const [free, stepped] = [running(loop), running(loop)];
      while (free.frame < 3) free.runFrame();
      while (stepped.frame < 3) stepped.step();
      assert.deepEqual(free.snapshot(), stepped.snapshot());
    }
  });

  it('shows an observer data and port accesses, but no fetches', () => {
    // ld a,($4000); ld ($C001),a; out ($7F),a; in a,($DC)
    const machine = running([0x3a, 0x00, 0x40, 0x32, 0x01, 0xc0, 0xd3, 0x7f, 0xdb, 0xdc]);
    const seen = [];
    const note = (kind) => (address, value) => seen.push([kind, address, value, machine.peek(0xc001)]);
    machine.observer = { read: note('read'), write: note('write'), portIn: note('in'), portOut: note('out') };
    for (let count = 0; count < 4; count++) machine.step();
    assert.deepEqual(seen, [
      ['read', 0x4000, 1, 0],
      ['write', 0xc001, 1, 0],
      ['out', 0x7f, 1, 1],
      ['in', 0xdc, 0xff, 1],
    ]);
  });

  it("takes a debugger's edits without paging, and keeps them from the caller's ROM", () => {
    const rom = romWith([0x76], 4);
    const bench = new Bench({}, { rom });
    const { machine } = bench;
    machine.patch('ram', 0x1fff, 3);
    machine.patch('rom', 0x8000, 0x5a);
    machine.patch('cram', 1, 0xff);
    machine.patch('vram', 8, 0x80);
    machine.setVdpRegister(0, 0x04);
    machine.setVdpRegister(1, 0x40);
    assert.deepEqual([...bench.peek(0xffff, 0x8000), rom[0x8000], machine.memory('cram')[1]], [3, 0x5a, 2, 0x3f]);
    assert.deepEqual([machine.vdp.colour(1), ...bench.frame().row(2).slice(0, 2)], [0xffffffff, 0xffffff, 0]);
    machine.setBank(2, 3);
    assert.deepEqual(machine.banks, [0, 1, 3]);
  });
});
