import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Tree } from '../project/support';

export const CLI = join(__dirname, '../../dist/cli.js');

/** Runs the built command as a user does. `command` is split at spaces. */
export function mode4(tree: Tree, command: string, options: { from?: string; env?: Record<string, string> } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...command.split(' ').filter(Boolean)], {
    cwd: tree.path(options.from),
    env: { ...process.env, ...options.env },
    encoding: 'utf8',
    timeout: 80_000,
  });
  assert.doesNotMatch(stderr, /^\s+at .*:\d+|Internal error in Mode 4/m);
  return { status, stdout, stderr };
}

/** The same, for a call that must work. */
export function succeed(...args: Parameters<typeof mode4>) {
  const result = mode4(...args);
  assert.equal(result.status, 0, result.stderr);
  return result;
}
