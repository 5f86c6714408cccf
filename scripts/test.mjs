// Installs what the tests need, builds, and runs them. Usage: npm test [-- SUITE ...]
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { installBrowser } from './setup/browser.mjs';
import { build, installDependencies, root } from './setup/checkout.mjs';
import { installCodeServer } from './setup/code-server.mjs';
import { findDesktopApplication } from './setup/desktop.mjs';
import { findSdcc, installSdcc } from './setup/sdcc.mjs';
import { main, SetupError, succeeds } from './setup/system.mjs';

const SUITE_MINUTES = 30;
const Z80_VECTORS = join(root, '..', 'shared', 'z80', 'vectors.jsonl.gz');

/** The test files of a suite: those in its folder, or for `unit` all that belong to no other. */
function filesOf(suite) {
  const suiteOf = (file) => Object.keys(SUITES).find((name) => file.startsWith(name + sep)) ?? 'unit';
  const files = readdirSync(join(root, 'test'), { recursive: true }).filter((file) => /\.test\.tsx?$/.test(file));
  return files.filter((file) => suiteOf(file) === suite).map((file) => join('test', file));
}

function mocha(suite, ...options) {
  const files = filesOf(suite).sort();
  if (files.length === 0) throw new SetupError('There are no test files.');
  const reporter = join(root, 'test', 'support', 'totals-reporter.ts');
  return ['node_modules/mocha/bin/mocha.js', '--exit', '--forbid-only', '--reporter', reporter, ...options, ...files];
}

async function installEditor() {
  installCodeServer();
  await installBrowser(root);
}

async function inBrowser(suite) {
  await installEditor();
  return mocha(suite, '--retries', '2'); // A browser on a busy machine can lose a key press.
}

/** Each installs what it needs, and gives the arguments with which Node runs it. */
const SUITES = {
  unit: () => mocha('unit'),
  adapter: () => mocha('adapter'),
  extension: async () => {
    if (!findDesktopApplication()) await installEditor();
    return ['--require', 'tsx/cjs', 'test/extension/support/run.ts'];
  },
  editor: () => inBrowser('editor'),
  'editor-details': () => inBrowser('editor-details'),
};

/** A suite that cannot start, crashes or runs no test counts as one failure. */
async function runSuite(name) {
  const folder = mkdtempSync(join(tmpdir(), 'mode4-'));
  const totalsFile = join(folder, 'totals.json');
  const totals = { passes: 0, failures: 0, pending: 0 };
  try {
    const env = { ...process.env, MODE4_TEST_TOTALS: totalsFile };
    const ended = succeeds(process.execPath, await SUITES[name](), { cwd: root, env, timeout: SUITE_MINUTES * 60_000 });
    if (!existsSync(totalsFile)) throw new SetupError(`It crashed, or ran for over ${SUITE_MINUTES} minutes.`);
    Object.assign(totals, JSON.parse(readFileSync(totalsFile, 'utf8')));
    if (totals.failures === 0 && !ended) throw new SetupError('It crashed after its last test.');
    if (totals.passes + totals.failures === 0) throw new SetupError('It ran no test.');
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`error: the ${name} suite failed. ${error.message}`);
    totals.failures++;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return totals;
}

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(SUITES, name));
if (unknown !== undefined) {
  console.error(`There is no suite '${unknown}'. Choose from: ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

const results = new Map();
await main(async () => {
  installDependencies();
  build();
  installSdcc();
  for (const name of named.length > 0 ? named : Object.keys(SUITES)) {
    console.log(`\n=== ${name} tests ===`);
    const start = Date.now();
    results.set(name, { ...(await runSuite(name)), seconds: Math.round((Date.now() - start) / 1000) });
  }
});

console.log();
for (const [name, { passes, failures, seconds }] of results) {
  console.log(`${name.padEnd(15)} ${passes} of ${passes + failures} in ${seconds} s`);
}
if (results.has('unit') && !existsSync(Z80_VECTORS)) {
  console.log('../shared/z80 was absent, so the Z80 was not checked against its test vectors.');
}
if (!findSdcc())
  console.log('SDCC could not be installed, so C was not tested. Put it on PATH, or name it in MODE4_SDCC.');
const sum = (field) => [...results.values()].reduce((total, result) => total + result[field], 0);
const failed = sum('failures') + (process.exitCode ? 1 : 0); // Installing or building can fail too.
console.log(`${sum('passes')} passed, ${failed} failed${sum('pending') > 0 ? `, ${sum('pending')} skipped` : ''}`);
process.exitCode = failed > 0 ? 1 : 0;
