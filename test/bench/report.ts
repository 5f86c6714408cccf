export type Target = { atLeast: number } | { atMost: number };

/** Prints one measured figure, and whether it meets its target. */
export function report(name: string, value: number, unit: string, target?: Target) {
  const figure = `${value >= 100 ? value.toFixed(0) : value.toFixed(2)} ${unit}`;
  let verdict = '';
  if (target) {
    const met = 'atLeast' in target ? value >= target.atLeast : value <= target.atMost;
    const goal = 'atLeast' in target ? `at least ${target.atLeast}` : `at most ${target.atMost}`;
    verdict = `${met ? 'meets' : 'MISSES'} target: ${goal}`;
  }
  console.log(`  ${name.padEnd(62)} ${figure.padEnd(18)} ${verdict}`.trimEnd());
}

export const median = (values: number[]) => [...values].sort((a, b) => a - b)[values.length >> 1];

/** In milliseconds. Other programs disturb it less than they do the clock. */
export function cpuTime(work: () => void) {
  const before = process.cpuUsage();
  work();
  return process.cpuUsage(before).user / 1000;
}
