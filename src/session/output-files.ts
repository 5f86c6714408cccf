import type { OpenFile } from '../host/file-system';
import type { Host } from '../host/host';
import { describeBackup } from '../host/output/backups';
import type { Output } from '../host/output/outputs';
import type { PlannedOutput } from '../host/output/replace-rule';
import type { SessionEvents } from './events';

/** Writes the files that a session exports, and tells the user of each backup. */
export class OutputFiles {
  /** The files that the running program was made from, which no output may replace. */
  inputs: readonly string[] = [];

  constructor(
    private readonly host: Host,
    private readonly events: SessionEvents,
  ) {}

  check(output: PlannedOutput): void {
    this.host.outputs.check([output], this.inputs);
  }

  write(output: Output): void {
    for (const backup of this.host.outputs.write([output], this.inputs)) this.events.warn(describeBackup(backup));
  }

  /** For a file that grows. */
  open(output: PlannedOutput): OpenFile {
    const { file, backup } = this.host.outputs.open(output, this.inputs);
    if (backup) this.events.warn(describeBackup(backup));
    return file;
  }
}
