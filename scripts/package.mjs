// Builds and packages the extension. Usage: node scripts/package.mjs [--no-build] [FILE.vsix]
import { join, resolve } from 'node:path';
import { build, installDependencies, packageExtension, root } from './setup/checkout.mjs';
import { main } from './setup/system.mjs';

await main(async () => {
  const args = process.argv.slice(2);
  if (!args.includes('--no-build')) {
    installDependencies();
    build();
  }
  await packageExtension(resolve(args.find((arg) => !arg.startsWith('--')) ?? join(root, 'mode4.vsix')));
});
