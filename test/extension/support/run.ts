// Runs test/extension/*.test.ts inside VS Code, on a temporary copy of the starter project and dist/ as it stands.
// Usage: npx tsx test/extension/support/run.ts [--download] [--grep TEXT] [--suite FILE]
// --download fetches desktop VS Code to run them in. --suite runs that file's `run` in place of the tests.
import { runTests } from '@vscode/test-electron';
import * as esbuild from 'esbuild';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { parseArgs } from 'node:util';
import { findDesktopApplication } from '../../../scripts/setup/desktop.mjs';
import { ROOT, temporaryFolder } from '../../editor/support/browser';

function codeServerLauncher(folder: string) {
  const quote = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;
  const command = [
    process.execPath,
    '--require',
    require.resolve('tsx/cjs'),
    join(__dirname, 'code-server-launcher.ts'),
  ];
  const file = join(folder, 'code');
  writeFileSync(file, `#!/bin/sh\nexec ${command.map(quote).join(' ')} "$@"\n`, { mode: 0o755 });
  return file;
}

async function run() {
  const { values } = parseArgs({
    options: { download: { type: 'boolean' }, grep: { type: 'string' }, suite: { type: 'string' } },
  });
  const { download, grep, suite = 'test/extension/support/suite.ts' } = values;
  // Two folders deep, like the source, so that paths from __dirname hold.
  const outdir = join(ROOT, 'out', 'extension');
  rmSync(outdir, { recursive: true, force: true });
  await esbuild.build({
    absWorkingDir: ROOT,
    entryPoints: ['test/extension/*.test.ts', suite],
    entryNames: '[name]',
    outdir,
    bundle: true,
    platform: 'node',
    external: ['vscode', 'mocha'],
    sourcemap: true,
  });

  const home = temporaryFolder();
  const workspace = join(home, 'starter');
  cpSync(join(ROOT, 'examples', 'starter'), workspace, { recursive: true });
  // Set in VS Code's own terminal, where it would make the application start as plain Node.
  delete process.env.ELECTRON_RUN_AS_NODE;
  await runTests({
    vscodeExecutablePath: download ? undefined : (findDesktopApplication() ?? codeServerLauncher(home)),
    extensionDevelopmentPath: ROOT,
    extensionTestsPath: join(outdir, `${parse(suite).name}.js`),
    extensionTestsEnv: { MODE4_GREP: grep },
    launchArgs: [workspace, `--user-data-dir=${join(home, 'profile')}`, `--extensions-dir=${join(home, 'extensions')}`],
  });
}

run().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
