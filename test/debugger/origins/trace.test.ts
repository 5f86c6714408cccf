import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { configure } from '../../../src/core/detect';
import { Machine } from '../../../src/core/machine';
import { Cell } from '../../../src/core/written';
import { OPCODES } from '../../../src/core/z80/opcodes';
import { Checkpoints } from '../../../src/debugger/history/checkpoints';
import { Timeline } from '../../../src/debugger/history/timeline';
import { trace } from '../../../src/debugger/origins/trace';
import { Root } from '../../../src/debugger/origins/tracker';
import { WrittenSet } from '../../../src/debugger/history/checkpoints';
import { historySnapshot } from '../../../src/debugger/history/replica';
import { finish, play } from '../video/support';

const STRAIGHT = OPCODES.filter(
  ({ flow, syntax }) => !flow && !/^(ei|im|out|in[ id]|nop)/.test(syntax.replace('inc', '')),
);
const RESULTS = 24;

/** Loads every register from data, runs these instructions, and pushes every register. */
function consoleRunning(opcodes: typeof STRAIGHT, data: Uint8Array) {
  const pops = [0xf1, 0xc1, 0xd1, 0xe1, 0x08, 0xd9, 0xf1, 0xc1, 0xd1, 0xe1, 0xdd, 0xe1, 0xfd, 0xe1];
  const pushes = pops.map((byte) => ((byte & 0xcf) === 0xc1 ? byte | 4 : byte));
  const operands = { n: [7], d: [3], nn: [0x00, 0xc1], rel: [0] };
  const code = opcodes.flatMap(({ encoding }) =>
    encoding.flatMap((part) => (typeof part === 'number' ? part : operands[part])),
  );
  const rom = new Uint8Array(0x8000).map((_, at) => data[at % data.length] ^ (at >> 8));
  rom.set([0xf3, 0x31, 0x00, 0x10, ...pops, 0x31, 0x00, 0xc2, ...code, 0x31, RESULTS, 0xc0, ...pushes, 0x76]);
  return new Machine(configure(rom, { mapper: 'none' }));
}

describe('tracing bytes', () => {
  it('calls a byte an unchanged copy of data only if it has that value, whatever instructions ran', () => {
    const plain = STRAIGHT.filter(({ encoding }) => !encoding.slice(0, 2).includes(0xcb));
    const opcode = fc.oneof({ arbitrary: fc.constantFrom(...plain), weight: 5 }, fc.constantFrom(...STRAIGHT));
    let copies = 0;
    const data = fc.uint8Array({ minLength: 61, maxLength: 61 });
    const property = fc.property(fc.array(opcode, { maxLength: 10, size: 'max' }), data, (opcodes, bytes) => {
      const timeline = new Timeline(consoleRunning(opcodes, bytes));
      const { machine } = timeline;
      play(timeline, 1, 1000);
      const ram = machine.memory('ram');
      const cells = [...ram.keys()].filter((cell) => machine.written[cell]);
      const trails = finish(
        trace(
          historySnapshot(timeline),
          cells.map((cell) => ({ cell, before: machine.cycles })),
        ),
      );
      trails.forEach(({ root, computed }, index) => {
        if (root?.root !== Root.Data || computed) return;
        copies++;
        assert.equal(
          ram[cells[index]],
          machine.memory('rom')[root.offset],
          opcodes.map(({ syntax }) => syntax).join('; '),
        );
      });
    });
    fc.assert(property, { seed: 9, numRuns: Number(process.env.RUNS ?? 200) });
    assert.ok(copies > 1000);
  });

  it('keeps what was written when checkpoints are thinned', () => {
    const flags = new Uint8Array(Cell.Count);
    const at = (index: number): any => {
      flags[index] = 1;
      return { frame: 12 * index, cycles: index, played: 0, written: new WrittenSet(flags) };
    };
    const checkpoints = new Checkpoints(at(0));
    for (let index = 1; index < 2500; index++) checkpoints.add(at(index));
    assert.ok(checkpoints.all.length < 2000);
    for (let index = 1; index < 2500; index++) {
      const holders = checkpoints.all.filter(({ written }) => written.has(index));
      assert.deepEqual(holders, [checkpoints.all.find(({ cycles }) => cycles >= index)]);
    }
  });
});
