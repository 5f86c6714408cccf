// A session's side of the replace rule: a refusal is a `UserError`, and the user is told of a backup.
import { UserError } from '../debugger/user-error';
import {
  checkOutputs,
  describeBackup,
  openOutput,
  WriteError,
  writeOutputs,
  type Output,
  type PlannedOutput,
} from '../project/output/write-outputs';

export interface OutputOwner {
  /** The files that the running program was made from. */
  readonly inputs: readonly string[];
  tell(text: string, severity: 'warning'): void;
}

export function checkOutput(owner: OutputOwner, output: PlannedOutput): void {
  asUserError(() => checkOutputs([output], owner.inputs));
}

export function writeOutput(owner: OutputOwner, output: Output): void {
  for (const backup of asUserError(() => writeOutputs([output], owner.inputs)))
    owner.tell(describeBackup(backup), 'warning');
}

/** Gives the descriptor of a file that grows. */
export function openGrowingOutput(owner: OutputOwner, output: PlannedOutput): number {
  const { descriptor, backup } = asUserError(() => openOutput(output, owner.inputs));
  if (backup) owner.tell(describeBackup(backup), 'warning');
  return descriptor;
}

export function asUserError<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof WriteError ? new UserError(`${error.message} ${error.remedy}`) : error;
  }
}
