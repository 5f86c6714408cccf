import { writeSync } from 'node:fs';
import { formatDiagnostic, type Diagnostic } from '../base/diagnostic';
import { plainText } from '../base/format';
import { reasonOf } from '../host/file-system';
import type { Host } from '../host/host';
import type { BuildControl } from '../project/build/build-control';
import { UNKNOWN_TARGET } from '../project/targets';

export const enum ExitStatus {
  Success,
  /** The user's program or file is at fault. */
  Fault,
  UsageError,
}

const STDOUT = 1;
const STDERR = 2;
const closed = new Set<number>();

/** Writes at once, so that output keeps its order and never piles up while a long run holds the event loop. */
function write(descriptor: number, text: string): void {
  if (process.platform === 'win32' && (descriptor === STDOUT ? process.stdout : process.stderr).isTTY) {
    // Only Node's stream gives a Windows console Unicode.
    (descriptor === STDOUT ? process.stdout : process.stderr).write(text);
    return;
  }
  for (let bytes = Buffer.from(text); bytes.length > 0 && !closed.has(descriptor);) {
    try {
      bytes = bytes.subarray(writeSync(descriptor, bytes));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
        continue;
      }
      closed.add(descriptor);
      // A reader that has seen enough, like `head`, is not an error, and the output files are still written.
      if (descriptor === STDERR || code === 'EPIPE' || code === 'EOF') return;
      fail(ExitStatus.Fault, `Cannot write to standard output: ${reasonOf(error)}.`);
    }
  }
}

export const print = (text: string): void => write(STDOUT, plainText(text));

export const printError = (text: string): void => write(STDERR, plainText(text));

export const warn = (text: string): void => printError(`mode4: warning: ${text}\n`);

/** Prints an error that belongs to no file, and sets the exit status. */
export function fail(status: ExitStatus, text: string): void {
  printError(`mode4: error: ${text}\n`);
  process.exitCode = status;
}

/** Undefined if the folder has been deleted under the shell. */
export function currentFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

export const shown = (host: Host, path: string): string => host.files.shortPath(path, currentFolder());

let errorListener: ((diagnostic: Diagnostic) => void) | undefined;

/** Has every error that `report` prints passed on too. */
export const listenToErrors = (listener: typeof errorListener): void => void (errorListener = listener);

/** An error among them sets the exit status. */
export function report(host: Host, diagnostics: Diagnostic[]): void {
  printError(
    diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic, (path) => shown(host, path))}\n`).join(''),
  );
  for (const error of diagnostics.filter(({ severity }) => severity === 'error')) {
    process.exitCode = error.code === UNKNOWN_TARGET ? ExitStatus.UsageError : ExitStatus.Fault;
    errorListener?.(error);
  }
}

let lastTitle = '';

/** Shows what a build's programs print, and in a terminal which one runs. Standard output is left to the command's result. */
export const showToolOutput: BuildControl = {
  onEvent(event) {
    if (event.kind === 'output') return printError(event.text.replace(/\r\n?/g, '\n'));
    if (process.stderr.isTTY && event.title !== lastTitle) printError(`${event.title}\n`);
    lastTitle = event.title;
  },
};

export const asLines = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);
