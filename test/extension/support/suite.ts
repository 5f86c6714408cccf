// Runs inside the extension host, which calls `run`.
import { runBundledTests } from '../../support/bundled-tests';

export async function run() {
  const failures = await runBundledTests(__dirname, { timeout: 240_000, grep: process.env.MODE4_GREP });
  if (failures > 0) throw new Error(`${failures} of the extension's tests failed.`);
}
