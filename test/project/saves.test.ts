import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { describe, it } from 'mocha';
import { attempt } from '../../src/base/errors';
import { machineFor } from '../../src/project/machine-for';
import { BatterySave } from '../../src/project/saves/battery-save';
import { saveState } from '../../src/core/save-state';
import { readStateFile, writeStateFile } from '../../src/project/saves/state-files';
import { host } from '../support/host';
import { Tree, type Files } from './support';

/** Maps cartridge RAM in, adds one to its first byte, and waits. */
const COUNTER = Uint8Array.of(0xf3, 0x3e, 0x08, 0x32, 0xfc, 0xff, 0x21, 0x00, 0x80, 0x34, 0x18, 0xfe);
const IDLE = Uint8Array.of(0xf3, 0x18, 0xfe);

async function session(files: Files, tree = new Tree(files)) {
  const program = await tree.program('Game (E).SMS');
  const machine = machineFor(program);
  const save = new BatterySave(host, program.romPath);
  const fault = attempt(() => save.load(machine))?.message;
  machine.runFrame();
  return { tree, machine, save, fault, romPath: program.romPath, sav: tree.path('Game (E).sav') };
}

describe('cartridge saves', () => {
  it("carries on from another emulator's raw file, of any usual size", async () => {
    for (const size of [0x2000, 0x4000, 0x8000, 0x10000]) {
      const { machine, save, sav, fault } = await session({
        'Game (E).SMS': COUNTER,
        'Game (E).sav': Buffer.alloc(size, 41),
      });
      assert.deepEqual([fault, save.flush(machine)], [undefined, undefined]);
      assert.deepEqual([...readFileSync(sav).subarray(0, 2)], [42, 41]);
    }
  });

  it('writes only what has changed', async () => {
    const idle = await session({ 'Game (E).SMS': IDLE });
    idle.save.flush(idle.machine);
    assert.deepEqual(readdirSync(idle.tree.root), ['Game (E).SMS']);

    const { machine, save, sav } = await session({ 'Game (E).SMS': COUNTER });
    save.flush(machine);
    rmSync(sav);
    save.flush(machine);
    assert.equal(existsSync(sav), false);
  });

  it('leaves alone a file that it could not read', async () => {
    const { machine, save, sav, fault } = await session({
      'Game (E).SMS': COUNTER,
      'Game (E).sav': Buffer.alloc(200_000),
    });
    assert.match(fault!, /Game \(E\).sav: it is too large/);
    save.flush(machine);
    assert.equal(readFileSync(sav).length, 200_000);
  });

  it('says why it cannot write, and tries again later', async () => {
    const { machine, save, sav } = await session({ 'Game (E).SMS': COUNTER });
    mkdirSync(sav);
    assert.match(attempt(() => save.flush(machine))!.message, /Cannot write the cartridge save .*it is a folder/);
    rmSync(sav, { recursive: true });
    assert.equal(save.flush(machine), undefined);
    assert.ok(existsSync(sav));
  });
});

describe('save-state files', () => {
  it('keeps a state in each slot', async () => {
    const { machine, romPath } = await session({ 'Game (E).SMS': COUNTER });
    for (const slot of [1, 2]) {
      assert.equal(
        attempt(() => void writeStateFile(host, machine, romPath, slot)),
        undefined,
      );
      machine.runFrame();
    }
    assert.deepEqual(
      [1, 2].map((slot) => readStateFile(host, machine, romPath, slot) ?? machine.frame),
      [1, 2],
    );
  });

  it('finds a state beside the ROM, leaves it there, and offers it after the next save', async () => {
    const { machine, romPath, tree } = await session({ 'Game (E).SMS': COUNTER });
    const [old, first] = [saveState(machine), machine.frame];
    tree.write({ 'Game (E).1.state': old });
    // As after unpacking an archive from another time zone.
    const tomorrow = new Date(Date.now() + 86_400_000);
    utimesSync(tree.path('Game (E).1.state'), tomorrow, tomorrow);
    const frameIn = (replaced: boolean) => readStateFile(host, machine, romPath, 1, replaced) ?? machine.frame;
    machine.runFrame();
    assert.equal(frameIn(false), first);
    for (const frame of [first + 1, first + 2]) {
      while (machine.frame < frame) machine.runFrame();
      assert.ok(writeStateFile(host, machine, romPath, 1));
      assert.deepEqual([frameIn(true), frameIn(false)], [frame - 1, frame]);
    }
    assert.deepEqual(readFileSync(tree.path('Game (E).1.state')), Buffer.from(old));
    assert.ok(existsSync(tree.path('captures/Game (E).1.state')));
  });

  it("refuses an empty slot, a damaged state and another ROM's, and the game goes on", async () => {
    const first = await session({ 'Game (E).SMS': COUNTER, 'Game (E).2.state': 'junk' });
    writeStateFile(host, first.machine, first.romPath, 1);
    first.tree.write({ 'Game (E).SMS': IDLE });
    const { machine, romPath } = await session({}, first.tree);
    const before = machine.snapshot();
    assert.match(attempt(() => readStateFile(host, machine, romPath, 1))!.message, /another ROM/);
    assert.match(attempt(() => readStateFile(host, machine, romPath, 2))!.message, /not a Mode 4 save state/);
    assert.match(attempt(() => readStateFile(host, machine, romPath, 3))!.message, /Slot 3 is empty/);
    assert.deepEqual(machine.snapshot(), before);
  });
});
