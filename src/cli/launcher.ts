#!/usr/bin/env node
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runBundle } from './code-cache';

// A build is over before inlining repays its compile time. V8 takes saved bytecode only under the flags that it was
// saved with, so this one is set once the bundle is loaded.
const tune = (): void => setFlagsFromString('--no-turbo-inlining');

runBundle(join(__dirname, 'commands.js'), process.argv[2] === 'build' ? tune : undefined);
