import type { SourceLine } from '../../symbols/line-map';
import { getOrCreate } from '../../base/lists';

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

type FileTotals = { lines: Map<number, LineCoverage>; routines: Map<string, RoutineCoverage> };

export class CoverageTotals {
  private readonly byFile = new Map<string, FileTotals>();

  get files(): FileCoverage[] {
    const inOrder = <T extends { line: number }>(map: Map<unknown, T>): T[] =>
      [...map.values()].sort((a, b) => a.line - b.line);
    return [...this.byFile.keys()].sort().map((file) => {
      const { lines, routines } = this.of(file);
      return { file, lines: inOrder(lines), routines: inOrder(routines) };
    });
  }

  addLine({ file, line }: SourceLine, count: number, branches: BranchCoverage[], firstBranch = 0): void {
    const sum = getOrCreate(this.of(file).lines, line, () => ({ line, count: 0, branches: [] }));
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

  private of(file: string): FileTotals {
    return getOrCreate(this.byFile, file, () => ({ lines: new Map(), routines: new Map() }));
  }
}

/** Adds up runs, also of different programs that share source files. `nameOf` gives all paths of a file one name. */
export function mergeCoverage(runs: FileCoverage[][], nameOf = (path: string): string => path): FileCoverage[] {
  const sums = new CoverageTotals();
  for (const { file: path, lines, routines } of runs.flat()) {
    const file = nameOf(path);
    for (const { line, count, branches } of lines) sums.addLine({ file, line }, count, branches);
    for (const routine of routines) sums.addRoutine(file, routine);
  }
  return sums.files;
}
