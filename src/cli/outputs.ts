// The commands' side of the replace rule: its refusals and backups, as messages and an exit status.
import { resolve } from 'node:path';
import { attempt, UserError } from '../base/errors';
import type { Host } from '../host/host';
import { describeBackup } from '../host/output/backups';
import { OUTPUT_CLASH, type Output } from '../host/output/outputs';
import type { PlannedOutput } from '../host/output/replace-rule';
import { ExitStatus, printError, reportFault, shown } from './terminal';

/** The output that a flag names, if it was given. */
export const planned = (kind: PlannedOutput['kind'], file: string | undefined): PlannedOutput[] =>
  file === undefined ? [] : [{ kind, path: resolve(file) }];

export const warn = (text: string): void => printError(`mode4: warning: ${text}\n`);

/** Reports why not. */
export const mayWrite = (host: Host, outputs: PlannedOutput[], inputs: string[]): boolean =>
  reporting(host, () => host.outputs.check(outputs, inputs));

/** Writes all of them or none, and says whether it did. */
export function write(host: Host, outputs: Output[], inputs: string[]): boolean {
  return reporting(host, () => {
    for (const backup of host.outputs.write(outputs, inputs)) warn(describeBackup(backup));
  });
}

function reporting(host: Host, action: () => unknown): boolean {
  const error = attempt(action);
  if (!(error instanceof UserError)) return true;
  const { code, span, remedy } = error.diagnosticIn('');
  if (code === OUTPUT_CLASH) {
    printError(`mode4: error: Cannot write ${shown(host, span.file)}: ${error.reason}. Give each its own.\n`);
    process.exitCode = ExitStatus.WrongCall;
  } else reportFault(host, span.file, `Cannot write this file: ${error.reason}. ${remedy}`);
  return false;
}
