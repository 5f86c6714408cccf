#!/usr/bin/env node
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { requireCached } from '../host/node/bytecode-cache';

/** These are run again and again, and are soon over. */
const SHORT_COMMANDS = ['build', 'assets', 'run', 'test'];

const [, , command, ...rest] = process.argv;
const bundle = join(__dirname, 'commands.js');
// A build ends before most optimising repays its compile time.
if (command === 'build') setFlagsFromString('--no-turbo-inlining --interrupt-budget=400000');
// Help runs none of the command, so it would leave a cache with none of its bytecode.
const isCached = SHORT_COMMANDS.includes(command) && !rest.some((flag) => flag === '--help' || flag === '-h');
const parts = isCached ? requireCached(bundle, command) : createRequire(__filename)(bundle);
void parts.cli().main();
