import Mocha from 'mocha';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import reporter from './totals-reporter';

/** Runs the bundled tests in a folder, for a Node that cannot load TypeScript. Resolves to the number of failures. */
export function runBundledTests(folder: string, options: Mocha.MochaOptions) {
  const mocha = new Mocha({ reporter, forbidOnly: true, color: false, ...options });
  const tests = readdirSync(folder).filter((file) => file.endsWith('.test.js'));
  for (const file of tests.sort()) mocha.addFile(join(folder, file));
  return new Promise<number>((resolve) => mocha.run(resolve));
}
