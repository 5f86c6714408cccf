// Runs test/bench/*.bench.ts, or those named. Each is bundled first, so that it measures the code as it ships.
import * as esbuild from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const all = readdirSync('test/bench').flatMap((file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? []);
const args = process.argv.slice(2);
const named = args.filter((arg) => arg !== '--no-build');
const unknown = named.find((name) => !all.includes(name));
if (unknown) {
  console.error(`Unknown benchmark '${unknown}'. Choose from: ${all.join(', ')}.`);
  process.exit(2);
}

const succeeds = (...nodeArgs) => spawnSync(process.execPath, nodeArgs, { stdio: 'inherit' }).status === 0;
if (!args.includes('--no-build') && !succeeds('esbuild.mjs')) process.exit(1);

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of named.length > 0 ? named : all) {
  // Two folders deep, like the source, so that paths from __dirname hold.
  const outfile = `out/bench/${name}.js`;
  const entryPoints = [`test/bench/${name}.bench.ts`];
  await esbuild.build({ entryPoints, outfile, bundle: true, platform: 'node', packages: 'external' });
  console.log(`\n${name}`);
  if (!succeeds('--expose-gc', outfile)) process.exitCode = 1;
}
