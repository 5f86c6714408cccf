import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { noise, range } from '../assets/support';
import { libraryProgram, type LibraryConsole, type LibraryProgram } from './support';

const [BLOCK, LOADED] = [0xc100, 0xc200];

describe('the Z80 library: saves', () => {
  let program: LibraryProgram;
  before(async () => void (program = await libraryProgram({ parts: ['save.asm'] })));

  const save = (z80: LibraryConsole, bytes: number[]) => {
    z80.write(BLOCK, bytes);
    return z80.call('SaveWrite', { hl: BLOCK, bc: bytes.length }, { counts: { byte: bytes.length } }).carry;
  };
  const load = (z80: LibraryConsole, byte: number) => {
    z80.write(LOADED, new Array(byte + 1).fill(0xee));
    const { carry } = z80.call('SaveRead', { hl: LOADED, bc: byte }, { counts: { byte } });
    assert.deepEqual(new Set(z80.read(LOADED + (carry ? byte : 0), carry ? 1 : byte)), new Set([0xee]));
    return carry ? z80.read(LOADED, byte) : undefined;
  };

  it('are loaded only if they exist and have the right size, on every console', () => {
    program.onEveryConsole((z80) => {
      assert.equal(load(z80, 3), undefined);
      assert.ok(save(z80, [1, 2, 3]));
      assert.deepEqual([load(z80, 3), load(z80, 2), load(z80, 259)], [[1, 2, 3], undefined, undefined]);
      assert.equal(z80.machine.locate(0x8000).space, 'rom');
      z80.call('SaveErase');
      assert.equal(load(z80, 3), undefined);
    });
  });

  it('keep the layout of version 1', () => {
    const stored = [0x4d, 0x34, 1, 3, 0, 1, 2, 3, 0x53, 0xf1];
    const z80 = program.start();
    save(z80, [1, 2, 3]);
    for (const at of [0, 0x1000]) assert.deepEqual([...z80.machine.batteryRam!.subarray(at, at + 10)], stored);
    const later = program.start();
    later.machine.loadBatteryRam(z80.machine.batteryRam!);
    assert.deepEqual(load(later, 3), [1, 2, 3]);
  });

  it('survive damage to any byte of one copy, and are refused with both damaged', () => {
    const z80 = program.start();
    const flip = (at: number) => z80.machine.patch('sram', at, z80.machine.memory('sram')[at] ^ 0x10);
    for (const bytes of [[9], range(4089).map((at) => noise(at, 1) & 255)]) {
      save(z80, bytes);
      for (const at of bytes.length === 1 ? range(8) : [4095]) {
        flip(at);
        assert.deepEqual(load(z80, bytes.length), bytes);
        flip(0x1000 + at);
        assert.equal(load(z80, bytes.length), undefined);
        [at, 0x1000 + at].forEach(flip);
      }
    }
  });
});
