// Runs test processes side by side, and adds up their results.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../setup/checkout.mjs';

const LIMIT_MINUTES = 45;

/** `failed` and `retried` hold the titles of tests. */
export const emptyTotals = () => ({ passes: 0, pending: 0, failed: [], retried: [], seconds: 0 });

export function addTotals(sum, totals) {
  for (const field of ['passes', 'pending', 'seconds']) sum[field] += totals[field];
  for (const field of ['failed', 'retried']) sum[field].push(...totals[field]);
  return sum;
}

/** Runs Node with these arguments. A process that crashes or runs no test counts as one failure. */
export async function runTests(args, print) {
  const folder = mkdtempSync(join(tmpdir(), 'mode4-'));
  const totalsFile = join(folder, 'totals.json');
  const start = Date.now();
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: { ...process.env, MODE4_TEST_TOTALS: totalsFile },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: LIMIT_MINUTES * 60_000,
  });
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', print);
  const [status] = await once(child, 'close');

  const reported = existsSync(totalsFile) && JSON.parse(readFileSync(totalsFile, 'utf8'));
  rmSync(folder, { recursive: true, force: true });
  const totals = { ...emptyTotals(), ...reported, seconds: Math.round((Date.now() - start) / 1000) };
  if (!reported) totals.failed.push(`It crashed, or ran for over ${LIMIT_MINUTES} minutes.`);
  else if (totals.failed.length === 0 && status !== 0) totals.failed.push('It crashed after its last test.');
  else if (totals.passes + totals.failed.length === 0) totals.failed.push('It ran no test.');
  return totals;
}

/**
 * Runs `jobs` tasks at a time. Each is given a function to print with. The oldest task that is running prints as it
 * goes, and the others' output is held until it has ended, so that no two are mixed.
 */
export async function runSideBySide(tasks, jobs, write = (text) => process.stdout.write(text)) {
  const waiting = [...tasks];
  const outputs = [];
  const flush = () => {
    while (outputs.length > 0) {
      write(outputs[0].held.splice(0).join(''));
      if (!outputs[0].ended) return;
      outputs.shift();
    }
  };
  async function work() {
    while (waiting.length > 0) {
      const output = { held: [], ended: false };
      outputs.push(output);
      await waiting.shift()((text) => {
        output.held.push(text);
        flush();
      });
      output.ended = true;
      flush();
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
}
