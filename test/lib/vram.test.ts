import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { noise, range } from '../assets/support';
import { libraryProgram, type LibraryProgram } from './support';

const DATA = 0x4000;
const BYTES = range(600).map((at) => (noise(at, 3) % 255) + 1);

describe('the Z80 library: video RAM', () => {
  let program: LibraryProgram;
  before(async () => {
    const source = '.define CELL VRAM_CELL(1 + 2, 1 + 1)\n.define TILE VRAM_TILE(1 + 2)';
    program = await libraryProgram({ parts: ['vram.asm'], source });
  });

  it('is copied to, filled and read, in any amount and on every console', () => {
    program.onEveryConsole((z80) => {
      z80.write(DATA, BYTES);
      for (const byte of z80.console.model === 'sms2' ? [0, 1, 31, 32, 33, 255, 256, 257, 512, 543] : [287]) {
        const expected = [...BYTES.slice(0, byte), 0];
        for (const [name, when] of [
          ['VramCopy', 'display'],
          ['VramCopyFast', 'blank'],
        ] as const) {
          z80.call('VramFill', { hl: 0, de: 0x123, bc: 300 }, { counts: { word: 300 } });
          assert.equal(z80.call(name, { hl: DATA, de: 0x123, bc: byte }, { counts: { byte }, when }).hl, DATA + byte);
          assert.deepEqual(z80.vram(0x123, byte + 1), expected);
        }
        z80.call('VramRead', { hl: 0xc100, de: 0x123, bc: byte }, { counts: { byte } });
        assert.deepEqual(z80.read(0xc100, byte + 1), expected);
      }
    });
  });

  it('takes a rectangle, a word, and single bytes', () => {
    program.onEveryConsole((z80) => {
      z80.write(DATA, BYTES);
      z80.call('VramFill', { hl: 0x0102, de: 'VRAM_NAMES', bc: 160 }, { counts: { word: 160 } });
      z80.call('VramFill', { hl: 0, de: 'VRAM_NAMES', bc: 0 }, { counts: { word: 0 } });
      z80.call('VramCopyRectangle', { hl: DATA, de: 'CELL', b: 2, c: 3 }, { counts: { row: 2, cell: 6 } });
      assert.deepEqual(z80.vram(0x3884, 10), [2, 1, ...BYTES.slice(0, 6), 2, 1]);
      assert.deepEqual(z80.vram(0x38c6, 6), BYTES.slice(6, 12));
      assert.deepEqual([...z80.vram(0x3800, 2), ...z80.vram(0x3906, 2)], [2, 1, 2, 1]);
      z80.call('VramSetAddress', { de: 'TILE' });
      assert.equal(z80.machine.vdp.state.address, 96);
      z80.call('VdpCommand', { de: 0x8705 });
      assert.equal(z80.machine.vdp.state.regs[7], 5);
    });
  });

  it('is tested by a helper that notices a copy which is too fast, and one that takes too long', () => {
    const inputs = { hl: DATA, de: 0, bc: 64 };
    assert.throws(() => program.start().call('VramCopyFast', inputs, { counts: { byte: 64 } }), /vram-too-fast/);
    assert.throws(() => program.start().call('VramCopy', inputs, { counts: { byte: 60 } }), /its comment allows/);
  });
});
