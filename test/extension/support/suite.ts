// Runs inside the extension host, which calls `run`.
import Mocha from 'mocha';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import reporter from '../../support/totals-reporter';

export async function run() {
  const mocha = new Mocha({ reporter, timeout: 30_000, forbidOnly: true, color: false });
  const tests = readdirSync(__dirname).filter((file) => file.endsWith('.test.js'));
  for (const file of tests.sort()) mocha.addFile(join(__dirname, file));

  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} of the extension's tests failed.`);
}
