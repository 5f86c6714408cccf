// Runs inside Node for Windows.
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { runBundledTests } from '../../support/bundled-tests';

const { grep } = parseArgs({ options: { grep: { type: 'string' } } }).values;
assert.equal(process.platform, 'win32');
void runBundledTests(__dirname, { timeout: 120_000, grep }).then((failures) => process.exit(failures > 0 ? 1 : 0));
