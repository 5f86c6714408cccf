// The commands' side of the replace rule: its refusals and backups, as messages and an exit status.
import { resolve } from 'node:path';
import {
  checkOutputs,
  describeBackup,
  OutputClash,
  WriteError,
  writeOutputs,
  type Output,
  type PlannedOutput,
} from '../project/output/write-outputs';
import { ExitStatus, printError, reportFault, shown } from './terminal';

/** The output that a flag names, if it was given. */
export const planned = (kind: PlannedOutput['kind'], file: string | undefined): PlannedOutput[] =>
  file === undefined ? [] : [{ kind, path: resolve(file) }];

export const warn = (text: string): void => printError(`mode4: warning: ${text}\n`);

/** Reports why not. */
export const mayWrite = (outputs: PlannedOutput[], inputs: string[]): boolean =>
  reporting(() => checkOutputs(outputs, inputs));

/** Writes all of them or none, and says whether it did. */
export function write(outputs: Output[], inputs: string[]): boolean {
  return reporting(() => {
    for (const backup of writeOutputs(outputs, inputs)) warn(describeBackup(backup));
  });
}

function reporting(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
    if (error instanceof OutputClash) {
      printError(`mode4: error: Cannot write ${shown(error.path)}: ${error.reason}. Give each its own.\n`);
      process.exitCode = ExitStatus.WrongCall;
    } else reportFault(error.path, `Cannot write this file: ${error.reason}. ${error.remedy}`);
    return false;
  }
}
