import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { source, type Tree } from './support';

/** Turns the numbers of a file into bytes, and notes each run. `fail` and `hang` in the file do as they say. */
const TOOL = `
const fs = require('fs');
const [from, to] = process.argv.slice(2);
const text = fs.readFileSync(from, 'utf8');
fs.appendFileSync('runs.log', JSON.stringify([process.pid, ...process.argv.slice(2)]) + '\\n');
console.log('converting', from);
if (text.includes('fail')) (console.error('line 1: not a number'), process.exit(3));
if (text.includes('hang')) setTimeout(() => {}, 60000);
else fs.writeFileSync(to, Buffer.from(text.split(',').map(Number)));
`;

export const runEntry = (from = 'waves.csv', to = 'out/waves.bin', ...more: string[]) => ({
  run: [process.execPath, 'tool.js', from, to, ...more],
  inputs: [from],
  outputs: [to],
});

export const toolProject = (assets: object[] = [runEntry()], main = source('.incbin "out/waves.bin"')) => ({
  'main.asm': main,
  'mode4.json': JSON.stringify({ assets, targets: { gg: { model: 'gg' } } }, null, 1),
  'tool.js': TOOL,
  'waves.csv': '1,2',
});

/** The process id and the arguments of each run. */
export function runsIn(tree: Pick<Tree, 'path'>): [number, ...string[]][] {
  const log = existsSync(tree.path('runs.log')) ? readFileSync(tree.path('runs.log'), 'utf8') : '';
  return log.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
}

export async function eventually(holds: () => unknown) {
  while (!(await holds())) await sleep(10);
}
