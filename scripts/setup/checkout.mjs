// Installs the packages of a fresh clone, and builds dist/.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findProgram, SetupError, succeeds } from './system.mjs';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Set in the environment of npm while it installs for us. */
export const INSTALLING = 'MODE4_INSTALLING';

/** Installs the npm packages, unless those of this lock file are there already. */
export function installDependencies(stdio = 'inherit') {
  if (Number.parseInt(process.versions.node) < 20) {
    throw new SetupError(`This is Node ${process.versions.node}. Install Node 20 or later.`);
  }
  const stamp = join(root, 'node_modules', '.installed-lock');
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;

  console.log('Installing the npm packages...');
  // `npm ci` starts by emptying node_modules, which would break a running watcher or editor.
  const verb = existsSync(join(root, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  const npm = findProgram('npm');
  // An npm that has started this script passes its own options on, and those of `pack` or `install -g` are not for us.
  const here = ['--global=false', '--location=project', `--prefix=${resolve(root)}`, '--dry-run=false'];
  const options = { cwd: root, stdio, env: { ...process.env, [INSTALLING]: '1' } };
  if (!npm || !succeeds(npm, [...verb, ...here, '--include=dev', '--no-audit', '--no-fund'], options)) {
    throw new SetupError('The npm packages could not be installed. Check the connection, then try `npm ci`.');
  }
  writeFileSync(stamp, lock);
}

export function build(stdio = 'inherit') {
  console.log('Building...');
  if (!succeeds(process.execPath, ['esbuild.mjs'], { cwd: root, stdio })) {
    throw new SetupError('The build failed. Fix the errors above.');
  }
}
