// Installs what the tests need, builds, and runs them. Usage: npm test [-- [--no-retry] [--screenshots] [--jobs N] SUITE ...]
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { build, installDependencies, root } from './setup/checkout.mjs';
import { findSdcc, installSdcc } from './setup/sdcc.mjs';
import { main, SetupError } from './setup/system.mjs';
import { whyNoWindows } from './setup/wine.mjs';
import { addTotals, emptyTotals, runSideBySide, runTests } from './test/processes.mjs';
import { SUITES } from './test/suites.mjs';

const Z80_VECTORS = join(root, '..', 'shared', 'z80', 'vectors.jsonl.gz');
/** An editor takes about 1 GB of memory. */
const MOST_JOBS = 4;

function readOptions() {
  try {
    const options = { 'no-retry': { type: 'boolean' }, screenshots: { type: 'boolean' }, jobs: { type: 'string' } };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
    if (unknown !== undefined) throw new Error(`Unknown suite '${unknown}'.`);
    const jobs = Number(values.jobs ?? Math.min(availableParallelism(), MOST_JOBS));
    if (!Number.isInteger(jobs) || jobs < 1) throw new Error('--jobs takes a whole number, 1 or more.');
    const names = Object.keys(SUITES).filter((name) => positionals.length === 0 || positionals.includes(name));
    if (values.screenshots) process.env.MODE4_SCREENSHOTS = '1';
    return { names, jobs, retry: !values['no-retry'] };
  } catch (error) {
    console.error(error.message);
    console.error(`Usage: npm test -- [--no-retry] [--screenshots] [--jobs N] [${Object.keys(SUITES).join('] [')}]`);
    process.exit(2);
  }
}

/** A suite that cannot be installed counts as one failure, and the others still run. */
async function tasksOf(name, totals, options) {
  try {
    const processes = await SUITES[name](options);
    return processes.map((args, index) => async (print) => {
      print(`\n=== ${name} tests${processes.length > 1 ? `, part ${index + 1} of ${processes.length}` : ''} ===\n`);
      addTotals(totals, await runTests(args, print));
    });
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    totals.failed.push(error.message);
    return [];
  }
}

/** Prints the summary, and returns the number of failures. */
function summarise(results, seconds) {
  console.log();
  for (const [name, { passes, failed, seconds }] of results) {
    console.log(`${name.padEnd(15)} ${passes} of ${passes + failed.length} in ${seconds} s`);
  }
  for (const [name, { failed, retried }] of results) {
    for (const title of retried) console.log(`tried twice: ${name}: ${title}`);
    for (const title of failed) console.log(`failed: ${name}: ${title}`);
  }
  if (results.has('unit') && !existsSync(Z80_VECTORS)) {
    console.log('../shared/z80 was absent, so the Z80 was not checked against its test vectors.');
  }
  if (results.has('windows') && whyNoWindows()) console.log(`Windows was not tested. ${whyNoWindows()}`);
  if (!findSdcc())
    console.log('SDCC could not be installed, so C was not tested. Put it on PATH, or name it in MODE4_SDCC.');
  const { passes, pending, failed, retried } = [...results.values()].reduce(addTotals, emptyTotals());
  const failures = failed.length + (process.exitCode ? 1 : 0); // Installing or building can fail too.
  console.log(`${seconds} s in all, ${retried.length} tried twice, ${pending} skipped`);
  console.log(`${passes} passed, ${failures} failed`);
  return failures;
}

const options = readOptions();
const start = Date.now();
const results = new Map();
await main(async () => {
  installDependencies();
  build();
  installSdcc();
  const tasks = [];
  for (const name of options.names) {
    results.set(name, emptyTotals());
    tasks.push(...(await tasksOf(name, results.get(name), options)));
  }
  await runSideBySide(tasks, options.jobs);
});
process.exitCode = summarise(results, Math.round((Date.now() - start) / 1000)) > 0 ? 1 : 0;
