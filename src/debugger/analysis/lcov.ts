import type { FileCoverage } from './coverage-data';

const hit = (counts: number[]): number => counts.filter((count) => count > 0).length;

function record({ file, lines, routines }: FileCoverage): string[] {
  // Branch 0 is the jump, and branch 1 going on. lcov has `-` for a branch that was never reached.
  const branches = lines.flatMap(({ line, branches }) =>
    branches.flatMap(({ taken, notTaken }, block) =>
      [taken, notTaken].map((count, way) => ({
        count,
        text: `${line},${block},${way},${taken + notTaken ? count : '-'}`,
      })),
    ),
  );
  return [
    'TN:',
    `SF:${file.replace(/[\r\n]/g, ' ')}`,
    ...routines.map(({ line, name }) => `FN:${line},${name}`),
    ...routines.map(({ count, name }) => `FNDA:${count},${name}`),
    `FNF:${routines.length}`,
    `FNH:${hit(routines.map(({ count }) => count))}`,
    ...branches.map(({ text }) => `BRDA:${text}`),
    `BRF:${branches.length}`,
    `BRH:${hit(branches.map(({ count }) => count))}`,
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${hit(lines.map(({ count }) => count))}`,
    'end_of_record',
  ];
}

/** The text of an lcov tracefile. */
export function toLcov(files: FileCoverage[]): string {
  return files.flatMap((file) => record(file).map((line) => `${line}\n`)).join('');
}
