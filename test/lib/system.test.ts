import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { BUTTONS } from '../../src/core/buttons';
import { range } from '../assets/support';
import { contractOf } from './contract';
import { libraryProgram, type LibraryConsole, type LibraryProgram } from './support';

const SOURCE = `
.ramsection "Variables" bank 0 slot MODE4_RAM_SLOT
  Calls db
.ends
.section "Test" free
Destructive:
  bank_select Far
  ld bc, 0
  ld de, 0
  ld ix, 0
  far_call Far
Count:
  ld hl, Calls
  inc (hl)
  ret
CallFar:
  far_call Far
  ret
.ends
.bank 3 slot 2
.section "Far" free
Far:
  add a, b
  far_call Farther
  inc a
  scf
  ret
.ends
.bank 4 slot 2
.section "Farther" free
Farther:
  add a, c
  ld hl, $1234
Return:
  ret
Data: .db 7, 8, 9
.ends`;

describe('the Z80 library: the system', () => {
  let consoles: LibraryConsole[];
  let program: LibraryProgram;
  before(async () => {
    program = await libraryProgram({ parts: ['system.asm', 'bank.asm', 'vram.asm'], source: SOURCE });
    consoles = [];
    program.onEveryConsole((z80) => consoles.push(z80));
  });
  const registers = (z80: LibraryConsole) => [...z80.machine.vdp.state.regs.subarray(0, 11)];

  it('starts every console with clear memory, the display off and interrupts enabled', () => {
    for (const z80 of consoles) {
      assert.ok(z80.machine.cycles <= contractOf('SystemStart').cycles({}, z80.isGameGear), `${z80.machine.cycles}`);
      assert.deepEqual(registers(z80), [6, 0xa0, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0xff]);
      assert.deepEqual([z80.machine.banks, z80.machine.cpu.state.iff1], [[0, 1, 2], 1]);
      assert.deepEqual(new Set(z80.read(0xc100, 0x1e00)), new Set([0]));
    }
    const z80 = program.start();
    for (const at of range(0x4000)) z80.machine.patch('vram', at, 1);
    for (const at of range(32)) z80.machine.patch('cram', at, 1);
    z80.call('VideoInit');
    assert.deepEqual(
      [...z80.machine.memory('vram')],
      range(0x4000).map((at) => (at === 0x3f00 ? 0xd0 : 0)),
    );
    assert.deepEqual(new Set(z80.machine.memory('cram')), new Set([0]));
  });

  it("switches the VDP's features", () => {
    for (const z80 of consoles) {
      z80.call('VideoEnable', { hl: 0x4220 });
      z80.call('VideoSetRegister', { d: 8, e: 5 });
      assert.deepEqual(
        [0, 1, 8].map((at) => registers(z80)[at]),
        [0x26, 0xe2, 5],
      );
      z80.call('VideoDisable', { hl: 'VIDEO_TALL_SPRITES' });
      assert.deepEqual(registers(z80).slice(0, 2), [0x26, 0xe0]);
      z80.call('VideoSetFeatures', { hl: 0xe006 });
      assert.deepEqual(registers(z80).slice(0, 2), [0x06, 0xe0]);
    }
  });

  it('waits for the blank through line interrupts, and keeps registers and the bank across handlers', () => {
    for (const z80 of consoles) {
      z80.call('LineSetHandler', { hl: 'Count', a: 47 });
      z80.call('FrameSetHandler', { hl: 'Destructive' });
      z80.call('FrameWait', {}, { counts: { 'line interrupt': 4 } });
      const [frames, calls] = [z80.read('FrameCount')[0], z80.read('Calls')[0]];
      z80.call('FrameWaitMany', { b: 2 }, { counts: { frame: 2, 'line interrupt': 8 }, when: 'now' });
      assert.deepEqual([...z80.read('FrameCount'), ...z80.read('Calls')], [frames + 2, calls + 10]);
      assert.ok(z80.machine.scanline > 192 && z80.machine.scanline < 200);
      assert.deepEqual([z80.machine.banks[2], z80.read('VdpStatus')[0] & 0x80], [2, 0x80]);
      z80.call('LineSetHandler', { hl: 0, a: 0 });
      z80.call('FrameSetHandler', { hl: 0 });
      assert.equal(registers(z80)[0], 6);
      z80.call('FrameWait', {}, { counts: { 'line interrupt': 0 } });
    }
  });

  it('handles an interrupt within its cycles', () => {
    const z80 = program.start();
    z80.call('SystemCallHandler', { hl: 'TestRoutine' });
    z80.call('SystemInterrupt', {}, { counts: { handler: 0 } });
    const { machine } = z80;
    for (const handler of [0, 1]) {
      z80.call('FrameSetHandler', { hl: handler ? 'TestRoutine' : 0 });
      while (machine.cpu.state.pc !== z80.valueOf('SystemInterrupt')) machine.step();
      const start = machine.cycles;
      while (machine.cpu.state.pc !== z80.valueOf('Main')) machine.step();
      assert.ok(
        machine.cycles - start <= contractOf('SystemInterrupt').cycles({ handler }, false),
        `${machine.cycles - start}`,
      );
    }
  });

  it('lets no interrupt split a command to the VDP, or stay disabled, whenever it comes', () => {
    const z80 = program.start();
    z80.call('LineSetHandler', { hl: 'Count', a: 2 });
    z80.call('FrameWait', {}, { counts: { 'line interrupt': 65 } });
    for (const at of range(600)) {
      z80.call('VramFill', { hl: at, de: 2 * at, bc: 1 + (at % 3) }, { counts: { word: 3 } });
      assert.deepEqual(z80.vram(2 * at, 2), [at & 255, at >> 8]);
    }
  });

  it('calls and copies across banks', () => {
    for (const z80 of consoles) {
      const { a, hl, carry } = z80.run('CallFar', { a: 1, b: 2, c: 4 });
      assert.deepEqual([a, hl, carry, z80.machine.banks[2]], [8, 0x1234, true, 2]);
      z80.call('BankCall', { a: 4, iy: 'Return' });
      z80.call('BankCopy', { a: 4, hl: 'Data', de: 0xc200, bc: 3 }, { counts: { byte: 3 } });
      assert.deepEqual([...z80.read(0xc200, 3), z80.machine.banks[2]], [7, 8, 9, 2]);
    }
  });

  it('reads both pads, with presses, releases and Pause', () => {
    for (const z80 of consoles) {
      const read = (buttons: number) => {
        z80.machine.setButtons(buttons);
        z80.runFrames(1);
        assert.equal(z80.call('PadsRead').a, z80.read('PadHeld')[0]);
        return z80.read('PadHeld', 6);
      };
      assert.deepEqual(read(BUTTONS.up | BUTTONS.b2), [0x21, 0x21, 0, 0, 0, 0]);
      assert.deepEqual(read(BUTTONS.up | BUTTONS.right), [0x09, 0x08, 0x20, 0, 0, 0]);
      const pause = z80.isGameGear ? BUTTONS.start : BUTTONS.pause;
      assert.deepEqual(read(pause), [0x40, 0x40, 0x09, 0, 0, 0]);
      assert.deepEqual(read(pause).slice(0, 2), [z80.isGameGear ? 0x40 : 0, 0]);
      if (z80.isGameGear) continue;
      assert.deepEqual(read(BUTTONS['p2.down'] | BUTTONS['p2.left'] | BUTTONS['p2.b2']), [0, 0, 0, 0x26, 0x26, 0]);
      assert.deepEqual(read(BUTTONS['p2.up'] | BUTTONS['p2.left']), [0, 0, 0, 0x05, 0x01, 0x22]);
      for (let press = 0; press < 2; press++) {
        z80.call('PadsPauseInterrupt');
        z80.call('PadsRead');
        assert.deepEqual(z80.read('PadPressed'), [0x40]);
      }
    }
  });
});
