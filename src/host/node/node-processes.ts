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

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** What ends each program that is running. */
const running = new Set<() => void>();

const endAll = (): void => running.forEach((end) => end());

/** A listener takes away a signal's usual effect, so the signal is sent again, unless something else listens too. */
function onSignal(signal: NodeJS.Signals): void {
  endAll();
  if (process.listenerCount(signal) > 1) return;
  process.off(signal, onSignal);
  process.kill(process.pid, signal);
}

/** A program must not outlive this process. Returns what to call when it has ended. */
function endWithProcess(end: () => void): () => void {
  const listen = (method: 'on' | 'off'): void => {
    process[method]('exit', endAll);
    // On Windows, Ctrl+C reaches every program of the console, and no other signal can be caught.
    if (!isWindows) for (const signal of ENDING_SIGNALS) process[method](signal, onSignal);
  };
  if (running.size === 0) listen('on');
  running.add(end);
  return () => running.delete(end) && running.size === 0 && listen('off');
}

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
      // A process group can be ended as a whole.
      detached: !isWindows,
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
    const release = endWithProcess(cancel);
    child.on('error', (error) => {
      release();
      reject(error);
    });
    child.on('exit', () => setTimeout(() => streams.forEach((stream) => stream.destroy()), DRAIN_MS).unref());
    child.on('close', (exitCode, endedBy) => {
      release();
      signal?.removeEventListener('abort', cancel);
      resolve({ exitCode: exitCode ?? undefined, signal: endedBy ?? undefined, output });
    });
  });
}
