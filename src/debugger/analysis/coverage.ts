import { StepKind, type Machine } from '../../core/machine';
import { lengthOf, opcodeIndex, opcodeTable } from '../../core/z80/opcode-table';
import type { Emission, Expansion } from '../../symbols/debug-data';
import type { DebugInfo } from '../../symbols/debug-info';
import { expansionsOf } from '../../symbols/line-map';
import { CodeLocator } from '../code/locator';
import type { StepObserver } from '../step-loop';
import { CoverageTotals, type BranchCoverage, type FileCoverage, type LineCoverage } from './coverage-data';

const shapeTable = opcodeTable((opcode) => ({
  length: lengthOf(opcode),
  branches: /^(djnz|ret \w|(jp|jr|call) \w+,)/.test(opcode.syntax),
  repeats: opcode.flow === 'repeat',
}));

/** Counts how often each instruction runs, and which way each branch goes. Code copied to RAM counts as its original. */
export class Coverage implements StepObserver {
  private readonly shapes = shapeTable();
  private readonly locator: CodeLocator;
  private readonly rom: { peek(offset: number): number };
  /** By ROM offset. */
  private readonly runs: Float64Array;
  private readonly jumps: Float64Array;
  /** Of each instruction that has run, which is then not decoded again. */
  private readonly lengths: Uint8Array;

  constructor(
    private readonly machine: Machine,
    private readonly info: DebugInfo,
  ) {
    const { rom } = machine.config;
    this.locator = new CodeLocator(machine, info);
    this.rom = { peek: (offset) => rom[offset] ?? 0 };
    this.runs = new Float64Array(rom.length);
    this.jumps = new Float64Array(rom.length);
    this.lengths = new Uint8Array(rom.length);
  }

  afterStep(kind: StepKind, pc: number, offset: number): void {
    if (kind !== StepKind.Instruction) return;
    const origin = offset >= 0 ? offset : this.locator.originOf({ address: pc, offset });
    if (origin < 0) return;
    this.runs[origin]++;
    const length = (this.lengths[origin] ||= this.shapes[opcodeIndex(this.rom, origin)].length);
    if (this.machine.cpu.state.pc !== ((pc + length) & 0xffff)) this.jumps[origin]++;
  }

  /** A line in a macro has the sum of its expansions, and a macro's call counts as often as its code is entered. */
  files(): FileCoverage[] {
    const { info } = this;
    const sums = new CoverageTotals();
    const calls = new Map<Expansion, number>();
    const branchesSoFar = new Map<string, number>();
    for (const emission of info.lines.code) {
      const { count, branches } = this.measure(emission);
      // A line of C can have several stretches of code, each with branches of its own, and is counted by the first.
      const key = `${emission.line} ${emission.file}`;
      const continuesLine = emission.role === 'rest of line';
      const first = continuesLine ? (branchesSoFar.get(key) ?? 0) : 0;
      const entered = emission.role === 'conditional' ? this.jumps[emission.romOffset] : count;
      sums.addLine(emission, continuesLine ? 0 : entered, branches, first);
      branchesSoFar.set(key, first + branches.length);
      for (const call of expansionsOf(emission)) calls.set(call, calls.get(call) || count);
      const routine = info.routineAt(emission.romOffset);
      if (routine?.offset === emission.romOffset) {
        const { file, line } = routine.span ?? expansionsOf(emission)[0] ?? emission;
        sums.addRoutine(file, { name: routine.name, line, count: this.runs[emission.romOffset] });
      }
    }
    for (const [call, count] of calls) sums.addLine(call, call.midLine ? 0 : count, []);
    return sums.files;
  }

  private measure({ romOffset, size }: Emission): Omit<LineCoverage, 'line'> {
    const branches: BranchCoverage[] = [];
    let count = 0;
    for (let offset = romOffset; offset < romOffset + size && offset < this.runs.length;) {
      const shape = this.shapes[opcodeIndex(this.rom, offset)];
      const [runs, jumps] = [this.runs[offset], this.jumps[offset]];
      // `ldir` is fetched again for each byte, and counts as one run when it finishes.
      count ||= shape.repeats ? Math.max(runs - jumps, Math.sign(runs)) : runs;
      if (shape.branches) branches.push({ taken: jumps, notTaken: runs - jumps });
      offset += shape.length;
    }
    return { count, branches };
  }
}
