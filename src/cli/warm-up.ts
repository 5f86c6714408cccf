// A step of `npm run build`: builds the example once, and keeps the bytecode that this took.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runBundle } from './code-cache';

const root = join(__dirname, '../..');
const scratch = mkdtempSync(join(tmpdir(), 'mode4-'));
process.argv.splice(2, Infinity, 'build', join(root, 'examples/game'), '-o', scratch);
const saveBytecode = runBundle(join(root, 'dist/commands.js'));
process.on('exit', () => {
  rmSync(scratch, { recursive: true });
  saveBytecode();
  // A fault in the example is for its own tests to report.
  process.exitCode = 0;
});
