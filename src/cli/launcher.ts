#!/usr/bin/env node
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';

const isBuild = process.argv[2] === 'build';
// A build ends before inlining repays its compile time.
if (isBuild) setFlagsFromString('--no-turbo-inlining');
// V8 parses the whole of a bundle, so `build` has one without the emulator and the debugger.
if (isBuild) createRequire(__filename)('./build-command.js');
else createRequire(__filename)('./commands.js').cli();
