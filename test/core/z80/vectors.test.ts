import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { disassemble } from '../../../src/core/z80/disassemble';
import { Aftermath } from '../../../src/core/z80/state';
import { Z80 } from '../../../src/core/z80/z80';

const VECTORS = join(__dirname, '../../../../shared/z80/vectors.jsonl.gz');
const REGISTERS = 'a f b c d e h l i r ix iy sp pc wz q im iff1 iff2 af_ bc_ de_ hl_'.split(' ');
const fieldOf = (register) => register.replace('_', '2');

/** What differs between the vector's outcome and ours. */
function faultsOf({ initial, final, ports = [], tstates, ioAt }) {
  const memory = new Map<number, number>(initial.ram);
  const accesses = [];
  let accessAt;
  const read = (address) => memory.get(address);
  const { opcode } = disassemble(read, initial.pc);
  const cpu = new Z80({
    effects: 0,
    fetch: read,
    read,
    write: (address, value) => memory.set(address, value),
    input(port) {
      accessAt = cpu.state.clock;
      accesses.push([port, ports[0]?.[1], 'r']);
      return ports[0]?.[1];
    },
    output(port, value) {
      accessAt = cpu.state.clock;
      accesses.push([port, value, 'w']);
    },
  });
  const { state } = cpu;
  for (const register of REGISTERS) state[fieldOf(register)] = initial[register];
  cpu.step();

  const faults = [];
  const expect = (what, actual, expected) => actual === expected || faults.push(`${what} ${actual}, not ${expected}`);
  const follows = (aftermath) => Number(state.aftermathAt === state.clock && state.aftermath === aftermath);
  for (const register of REGISTERS) expect(register, state[fieldOf(register)], final[register]);
  for (const [address, value] of final.ram) expect(`(${address})`, memory.get(address), value);
  expect('bytes touched', memory.size, final.ram.length);
  expect('ei', follows(Aftermath.Enabled), final.ei);
  expect('p', follows(Aftermath.ReadIff), final.p);
  expect('ports', accesses.join(), ports.join());
  expect('T-states', state.clock, tstates);
  expect('I/O T-state', accessAt, ioAt);
  expect('T-states in the table', [opcode.cycles, opcode.cyclesTaken].includes(tstates), true);
  return faults;
}

describe('Z80', () => {
  it('gives the registers, memory, ports and timing of every SingleStepTests vector', function () {
    if (!existsSync(VECTORS)) {
      assert.notEqual(process.env.CI, 'true', `${VECTORS} is required in CI.`);
      console.warn(`      The Z80 vectors were not run: ${VECTORS} is absent.`);
      this.skip();
    }
    const lines = gunzipSync(readFileSync(VECTORS)).toString().trim().split('\n');
    const failures = new Map();
    for (const line of lines) {
      const vector = JSON.parse(line);
      const faults = faultsOf(vector);
      if (faults.length > 0) failures.set(vector.name.slice(0, -5), `${vector.name}: ${faults.join('; ')}`);
    }
    assert.deepEqual([...failures.values()].slice(0, 20), []);
    assert.equal(lines.length, 102_656);
  });
});
