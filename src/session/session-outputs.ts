// A session's side of the replace rule: the user is told of a backup.
import type { OpenFile } from '../host/file-system';
import type { Host } from '../host/host';
import { describeBackup } from '../host/output/backups';
import type { Output } from '../host/output/outputs';
import type { PlannedOutput } from '../host/output/replace-rule';

export interface OutputOwner {
  readonly host: Host;
  /** The files that the running program was made from. */
  readonly inputs: readonly string[];
  tell(text: string, severity: 'warning'): void;
}

export function checkOutput(owner: OutputOwner, output: PlannedOutput): void {
  owner.host.outputs.check([output], owner.inputs);
}

export function writeOutput(owner: OutputOwner, output: Output): void {
  for (const backup of owner.host.outputs.write([output], owner.inputs)) owner.tell(describeBackup(backup), 'warning');
}

/** For a file that grows. */
export function openGrowingOutput(owner: OutputOwner, output: PlannedOutput): OpenFile {
  const { file, backup } = owner.host.outputs.open(output, owner.inputs);
  if (backup) owner.tell(describeBackup(backup), 'warning');
  return file;
}
