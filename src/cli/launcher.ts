#!/usr/bin/env node
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { requireCached } from '../host/node/bytecode-cache';

/** These are run again and again, and are soon over. */
const SHORT_COMMANDS = ['build', 'assets', 'run', 'test'];

/**
 * A build ends before most optimising repays its compile time, and before a full collection repays its own. Node
 * compiles any of its modules anew that is first loaded after a flag has changed, so a build should load none.
 */
const BUILD_FLAGS = [
  '--interrupt-budget=400000',
  '--max-inlined-bytecode-size=60',
  '--max-inlined-bytecode-size-cumulative=150',
  '--no-incremental-marking',
];

const [, , command, ...rest] = process.argv;
// Help runs none of the command, so it would leave a cache with none of its bytecode.
const isCached = SHORT_COMMANDS.includes(command) && !rest.some((flag) => flag === '--help' || flag === '-h');
const isBuild = isCached && command === 'build';
if (isBuild) {
  // Flags come and go with V8's versions, and it complains of one that it does not know.
  if (process.versions.node.startsWith('20.')) setFlagsFromString(BUILD_FLAGS.join(' '));
  // Left to end by itself, Node frees its heap piece by piece.
  process.once('beforeExit', () => process.exit());
}
const bundle = join(__dirname, isBuild ? 'build-command.js' : 'commands.js');
const parts = isCached ? requireCached(bundle, command) : module.require(bundle);
void parts.cli().main();
