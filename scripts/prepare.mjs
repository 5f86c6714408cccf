// npm runs this before it packs the checkout, and when it installs from a git URL, where there is no dist/ yet.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build, installDependencies, INSTALLING, root } from './setup/checkout.mjs';
import { main } from './setup/system.mjs';

// Standard output is npm's, and scripts read the tarball's name from it.
console.log = console.error;
const stdio = ['ignore', 2, 2];

await main(() => {
  // npm also runs it at the end of an install, and whichever script asked for that builds next.
  if (process.env[INSTALLING]) return;
  if (!existsSync(join(root, 'node_modules', 'esbuild'))) installDependencies(stdio);
  build(stdio);
});
