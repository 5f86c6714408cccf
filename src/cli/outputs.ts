// Writes a command's output files. A refusal or a backup becomes a message, and a refusal sets the exit status.
import { resolve } from 'node:path';
import { fileError } from '../base/diagnostic';
import { attempt, UserError } from '../base/errors';
import { plural } from '../base/format';
import type { Host } from '../host/host';
import { describeBackup } from '../host/output/backups';
import { OUTPUT_CLASH, type Output } from '../host/output/outputs';
import type { PlannedOutput } from '../host/output/replace-rule';
import { ExitStatus, fail, print, report, shown, warn } from './terminal';

/** The output that a flag names, if it was given. */
export const planned = (kind: PlannedOutput['kind'], file: string | undefined): PlannedOutput[] =>
  file === undefined ? [] : [{ kind, path: resolve(file) }];

/** Reports the reason if it returns false. */
export const mayWrite = (host: Host, outputs: PlannedOutput[], inputs: string[]): boolean =>
  reporting(host, () => host.outputs.check(outputs, inputs));

/** Writes all of them or none, and says whether it did. */
export function write(host: Host, outputs: Output[], inputs: string[]): boolean {
  return reporting(host, () => {
    for (const backup of host.outputs.write(outputs, inputs)) warn(describeBackup(backup));
  });
}

export const printWritten = (host: Host, path: string, size: number): void =>
  print(`Wrote ${shown(host, path)} (${plural(size, 'byte')}).\n`);

/** Runs an action that writes, and says whether it could. */
export function reporting(host: Host, action: () => unknown): boolean {
  const error = attempt(action);
  if (!(error instanceof UserError)) return true;
  const { code, span, remedy } = error.diagnosticIn('');
  const message = `Cannot write this file: ${error.reason}. ${remedy}`;
  if (code !== OUTPUT_CLASH) report(host, [fileError(span.file, 'file', { message })]);
  else fail(ExitStatus.UsageError, `Cannot write ${shown(host, span.file)}: ${error.reason}. Give each its own.`);
  return false;
}
