// Builds and packages the extension. Usage: node scripts/package.mjs [--no-build] [FILE.vsix]
import { join, resolve } from 'node:path';
import { build, installDependencies, root } from './setup/checkout.mjs';
import { main } from './setup/system.mjs';
import { packageExtension } from './setup/vsix.mjs';

await main(async () => {
  const args = process.argv.slice(2);
  if (!args.includes('--no-build')) {
    installDependencies();
    build();
  }
  const file = resolve(args.find((arg) => !arg.startsWith('--')) ?? join(root, 'mode4.vsix'));
  await packageExtension(root, file);
  console.log(`Packaged ${file}`);
});
