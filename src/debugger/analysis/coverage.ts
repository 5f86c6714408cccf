import { StepKind, type Machine } from '../../core/machine';
import { lengthOf, opcodeIndex, opcodeTable } from '../../core/z80/opcode-table';
import type { Opcode } from '../../core/z80/opcodes';
import type { Emission, Expansion } from '../../symbols/debug-data';
import type { DebugInfo } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import { CodeLocator } from '../code/locator';

/** A conditional jump, call or return, or a `djnz`. */
export interface BranchCoverage {
  taken: number;
  notTaken: number;
}

export interface LineCoverage {
  line: number;
  count: number;
  branches: BranchCoverage[];
}

export interface RoutineCoverage {
  name: string;
  line: number;
  count: number;
}

/** Plain data. Only lines that have code are listed, in order. */
export interface FileCoverage {
  file: string;
  lines: LineCoverage[];
  routines: RoutineCoverage[];
}

interface Shape {
  length: number;
  branches: boolean;
  repeats: boolean;
}

const shapeOf = (opcode: Opcode): Shape => ({
  length: lengthOf(opcode),
  branches: /^(djnz|ret \w|(jp|jr|call) \w+,)/.test(opcode.syntax),
  repeats: opcode.flow === 'repeat',
});

let shapeTable: Shape[] | undefined;

/** Counts how often each instruction runs, and which way each branch goes. Code copied to RAM counts as its original. */
export class Coverage {
  private readonly shapes = (shapeTable ??= opcodeTable(shapeOf));
  private readonly locator: CodeLocator;
  private readonly rom: { peek(offset: number): number };
  /** By ROM offset. */
  private readonly runs: Float64Array;
  private readonly jumps: Float64Array;

  constructor(
    private readonly machine: Machine,
    private readonly info: DebugInfo,
  ) {
    const { rom } = machine.config;
    this.locator = new CodeLocator(machine, info);
    this.rom = { peek: (offset) => rom[offset] ?? 0 };
    this.runs = new Float64Array(rom.length);
    this.jumps = new Float64Array(rom.length);
  }

  /** Call after each step, which began at `pc`, at `offset` in ROM or -1. */
  step(kind: StepKind, pc: number, offset: number): void {
    if (kind !== StepKind.Instruction) return;
    const origin = offset >= 0 ? offset : this.locator.originOf({ address: pc, offset });
    if (origin < 0) return;
    this.runs[origin]++;
    const { length } = this.shapes[opcodeIndex(this.rom, origin)];
    if (this.machine.cpu.state.pc !== ((pc + length) & 0xffff)) this.jumps[origin]++;
  }

  /** A line in a macro has the sum of its expansions, and a macro's call counts as often as its code is entered. */
  files(): FileCoverage[] {
    const { info } = this;
    const sums = new Sums();
    const calls = new Map<Expansion, number>();
    const branchesSoFar = new Map<string, number>();
    for (const emission of info.lines.code) {
      const { count, branches } = this.measure(emission);
      // A line of C can have several stretches of code, each with branches of its own, and is counted by the first.
      const key = `${emission.line} ${emission.file}`;
      const goesOn = emission.role === 'rest of line';
      const first = goesOn ? (branchesSoFar.get(key) ?? 0) : 0;
      const entered = emission.role === 'conditional' ? this.jumps[emission.romOffset] : count;
      sums.addLine(emission, goesOn ? 0 : entered, branches, first);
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
      // `ldir` is fetched again for each byte, and has run once when it lets go.
      count ||= shape.repeats ? Math.max(runs - jumps, Math.sign(runs)) : runs;
      if (shape.branches) branches.push({ taken: jumps, notTaken: runs - jumps });
      offset += shape.length;
    }
    return { count, branches };
  }
}

class Sums {
  private readonly byFile = new Map<
    string,
    { lines: Map<number, LineCoverage>; routines: Map<string, RoutineCoverage> }
  >();

  get files(): FileCoverage[] {
    const inOrder = <T extends { line: number }>(map: Map<unknown, T>): T[] =>
      [...map.values()].sort((a, b) => a.line - b.line);
    return [...this.byFile.keys()].sort().map((file) => {
      const { lines, routines } = this.of(file);
      return { file, lines: inOrder(lines), routines: inOrder(routines) };
    });
  }

  addLine({ file, line }: SourceLine, count: number, branches: BranchCoverage[], firstBranch = 0): void {
    const { lines } = this.of(file);
    const sum = lines.get(line) ?? { line, count: 0, branches: [] };
    lines.set(line, sum);
    sum.count += count;
    branches.forEach(({ taken, notTaken }, index) => {
      const branch = (sum.branches[firstBranch + index] ??= { taken: 0, notTaken: 0 });
      branch.taken += taken;
      branch.notTaken += notTaken;
    });
  }

  addRoutine(file: string, routine: RoutineCoverage): void {
    const { routines } = this.of(file);
    routines.set(routine.name, { ...routine, count: routine.count + (routines.get(routine.name)?.count ?? 0) });
  }

  private of(file: string): NonNullable<ReturnType<Sums['byFile']['get']>> {
    const sums = this.byFile.get(file) ?? { lines: new Map(), routines: new Map() };
    this.byFile.set(file, sums);
    return sums;
  }
}

/** Adds up runs, also of different programs that share source files. */
export function mergeCoverage(runs: FileCoverage[][]): FileCoverage[] {
  const sums = new Sums();
  for (const { file, lines, routines } of runs.flat()) {
    for (const { line, count, branches } of lines) sums.addLine({ file, line }, count, branches);
    for (const routine of routines) sums.addRoutine(file, routine);
  }
  return sums.files;
}
