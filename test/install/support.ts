import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { findProgram } from '../../scripts/setup/system.mjs';
import { childEnv } from '../support/child-env';

/** Runs a program that must succeed, and gives its standard output. */
export function run(name: string, args: string[], cwd: string, input?: string) {
  const program = findProgram(name) ?? assert.fail(`There is no ${name}.`);
  // Windows starts a batch file only through the shell.
  const shell = program.endsWith('.cmd');
  const quote = (text: string) => (shell ? `"${text}"` : text);
  // Only an install from git needs the network.
  const inherited = process.env.MODE4_TEST_GIT ? process.env : childEnv();
  // Under `npm test`, these would tie another npm to the checkout.
  const env = Object.fromEntries(Object.entries(inherited).filter(([key]) => !/^npm_config_.*prefix$/i.test(key)));
  const result = spawnSync(quote(program), args.map(quote), { cwd, env, shell, input, encoding: 'utf8' });
  assert.equal(result.status, 0, `${name} ${args.join(' ')}\n${result.stdout}${result.stderr}`);
  return result.stdout;
}
