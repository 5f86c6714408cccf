// npm runs this before it packs the checkout, and when it installs from a git URL, where there is no dist/ yet.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, installDependencies, INSTALLING, root } from './setup/checkout.mjs';
import { isWindows, main } from './setup/system.mjs';

// Standard output is npm's, and scripts read the tarball's name from it.
console.log = console.error;
const stdio = ['ignore', 2, 2];

/**
 * For `npm install -g GIT-URL`, npm runs a second install in its temporary clone, and lets that one be global too. So
 * the package's folder becomes a link to the clone, which is about to be deleted. This puts the empty folder back.
 */
function undoGlobalLink() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInner } = process.env;
  if (isGlobal !== 'true' || !prefix || isInner || !basename(root).startsWith('git-clone')) return;
  const folder = join(prefix, isWindows ? '' : 'lib', 'node_modules', 'mode4');
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(root)) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

await main(() => {
  // npm also runs it at the end of an install, and whichever script asked for that builds next.
  if (process.env[INSTALLING]) return;
  if (!existsSync(join(root, 'node_modules', 'esbuild'))) installDependencies(stdio);
  build(stdio);
  undoGlobalLink();
});
