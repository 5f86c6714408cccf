import type { ChildProcess } from 'node:child_process';
import spawn from 'cross-spawn';
import { ignoringErrors } from '../file-system';
import type { ProcessRequest, ProcessResult } from '../processes';

const MAX_OUTPUT_LENGTH = 1 << 20;
/** How long a cancelled program may take to clean up. */
const KILL_DELAY_MS = 500;
/** How long to wait for the last output, if something that the program has started holds its pipes open. */
const DRAIN_MS = 1000;

const isWindows = process.platform === 'win32';

function endProcessTree(child: ChildProcess): void {
  const { pid } = child;
  if (pid === undefined) return;
  if (isWindows) {
    const taskkill = spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
    taskkill.on('error', () => child.kill()).on('exit', () => child.kill());
    return;
  }
  const signalGroup = (signal: NodeJS.Signals): void => void ignoringErrors(() => process.kill(-pid, signal));
  signalGroup('SIGTERM');
  setTimeout(() => signalGroup('SIGKILL'), KILL_DELAY_MS).unref();
}

/** cross-spawn also starts batch files and `#!` scripts on Windows, with their arguments escaped. */
export function spawnProcess({ program, args, cwd, env, signal, onOutput }: ProcessRequest): Promise<ProcessResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
      // A process group can be ended as a whole. Without one, Ctrl+C in a terminal reaches the program.
      detached: !isWindows && signal !== undefined,
    });
    const streams = [child.stdout!, child.stderr!];
    let output = '';
    for (const stream of streams) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        output = (output + text).slice(-MAX_OUTPUT_LENGTH);
        onOutput?.(text);
      });
    }
    const cancel = (): void => endProcessTree(child);
    signal?.addEventListener('abort', cancel, { once: true });
    child.on('error', reject);
    child.on('exit', () => setTimeout(() => streams.forEach((stream) => stream.destroy()), DRAIN_MS).unref());
    child.on('close', (exitCode, endedBy) => {
      signal?.removeEventListener('abort', cancel);
      resolve({ exitCode: exitCode ?? undefined, signal: endedBy ?? undefined, output });
    });
  });
}
