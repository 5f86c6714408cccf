// Runs the built command as a user does, in a new process. support.ts has a far cheaper way.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Tree } from '../project/support';
import { childEnv } from '../support/child-env';

export const CLI = join(__dirname, '../../dist/cli.js');
export const TIME_LIMIT_MS = 80_000;

export interface Ending {
  status: number | null;
  stdout: string;
  stderr: string;
}
type Run = (args: string[], cwd: string, env?: Record<string, string>) => Ending;

const runInNewProcess: Run = (args, cwd, env) =>
  spawnSync(process.execPath, [CLI, ...args], { cwd, env: childEnv(env), encoding: 'utf8', timeout: TIME_LIMIT_MS });

export function commandsThatUse(run: Run) {
  /** `command` is split at spaces. */
  function mode4(tree: Tree, command: string, options: { from?: string; env?: Record<string, string> } = {}) {
    const { status, stdout, stderr } = run(command.split(' ').filter(Boolean), tree.path(options.from), options.env);
    assert.doesNotMatch(stderr, /^\s+at .*:\d+|Internal error in Mode 4/m);
    return { status, stdout, stderr };
  }

  /** The same, for a call that must work. */
  function succeed(...args: Parameters<typeof mode4>) {
    const result = mode4(...args);
    assert.equal(result.status, 0, result.stderr);
    return result;
  }

  return { mode4, succeed };
}

export const { mode4, succeed } = commandsThatUse(runInNewProcess);
