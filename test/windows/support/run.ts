// Runs test/windows/*.test.ts in Node for Windows, on dist/ as it stands: natively on Windows, and elsewhere under Wine.
// Usage: npx tsx test/windows/support/run.ts [--grep TEXT]
import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installWindowsNode } from '../../../scripts/setup/wine.mjs';

const ROOT = join(__dirname, '../../..');

async function run() {
  const { program, args, env, pathOf } = installWindowsNode();
  // Two folders deep, like the source, so that paths from __dirname hold.
  const outdir = join(ROOT, 'out', 'windows');
  rmSync(outdir, { recursive: true, force: true });
  buildSync({
    absWorkingDir: ROOT,
    entryPoints: ['test/windows/*.test.ts', 'test/windows/support/suite.ts'],
    entryNames: '[name]',
    outdir,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    external: ['mocha'],
  });

  // Under Wine, Node cannot write to a Unix pipe.
  const log = join(outdir, 'output.txt');
  const output = openSync(log, 'w');
  const totals = process.env.MODE4_TEST_TOTALS;
  const child = spawn(program, [...args, pathOf(join(outdir, 'suite.js')), ...process.argv.slice(2)], {
    env: { ...env, ...(totals && { MODE4_TEST_TOTALS: pathOf(totals) }) },
    stdio: ['ignore', output, output],
  });
  closeSync(output);
  const [status] = await once(child, 'exit');
  process.stdout.write(readFileSync(log));
  process.exitCode = status ?? 1;
}

run().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
