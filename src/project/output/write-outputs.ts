// Every file that Mode 4 writes for a user goes through here, and so through the replace rule.
import { existsSync, unlinkSync } from 'node:fs';
import { basename } from 'node:path';
import type { Diagnostic } from '../../asm/diagnostic';
import { isDevice, openToWrite, WriteError, writeTogether, type FileContent } from '../atomic-write';
import { fileWarning } from '../faults';
import { isConfined, NOT_TRUSTED } from '../files/confinement';
import { fileKey, realPath } from '../files/identity';
import { readFile, readStart, statFile } from '../files/read-file';
import { backupPlace, firstBackupOf } from './backups';
import { OUTPUTS } from './file-kinds';
import { builderOf, isRecorded, record } from './own-files';
import { judgeOutputs, type PlannedOutput, type RuleFiles, type Verdict } from './replace-rule';

export { WriteError };
export type { PlannedOutput };

export interface Output extends PlannedOutput, FileContent {
  /** Keeps the replaced file whoever wrote it: among its earlier backups, or else at this path. */
  backUp?: boolean | string;
}

export interface Backup {
  path: string;
  copy: string;
}

/** Two outputs of one job have one name. */
export class OutputClash extends WriteError {}

const MAX_BACKUP_SIZE = 64 << 20;

/** Whether a ROM, a dump or converted art is, as it stands, what Mode 4 wrote there. */
export function isOwnOutput(output: PlannedOutput): boolean {
  const bytes = readFile(output.path, MAX_BACKUP_SIZE);
  if (typeof bytes === 'string') return false;
  return isRecorded(output, bytes) || (output.kind === 'rom' && builderOf(output.path, bytes) === 'mode4');
}

/** Someone who builds with WLA-DX and Mode 4 by turns needs one copy, not one for each build. */
function isRebuiltByWlalink({ path, kind, isScriptOutput }: PlannedOutput): boolean {
  if (kind !== 'rom' || !existsSync(firstBackupOf(path))) return false;
  const bytes = readFile(path, MAX_BACKUP_SIZE);
  return typeof bytes !== 'string' && (isScriptOutput || builderOf(path, bytes) === 'wlalink');
}

const FILES: RuleFiles = {
  keyOf: (path) => (isDevice(path) ? undefined : fileKey(path)),
  namesOf: (path) => [basename(path), basename(realPath(path))],
  readStart(path, count) {
    const stats = statFile(path);
    if (typeof stats === 'string') return undefined;
    const start = readStart(path, Math.min(count, stats.size));
    if (typeof start === 'string') throw new WriteError(path, start);
    return { size: stats.size, start };
  },
  isOwn: (output) => isOwnOutput(output) || isRebuiltByWlalink(output),
};

/**
 * Throws the `WriteError` with which the rule would refuse these outputs, so that a job can fail before its work.
 * `inputs` are the files that the job reads.
 */
export function checkOutputs(outputs: PlannedOutput[], inputs: readonly string[]): Verdict[] {
  if (isConfined() && outputs.length > 0) throw new WriteError(outputs[0].path, NOT_TRUSTED);
  const verdicts = judgeOutputs(FILES, outputs, inputs);
  const refusals = verdicts.flatMap((verdict, index) => {
    if (verdict.action !== 'refuse') return [];
    return new (verdict.isClash ? OutputClash : WriteError)(
      outputs[index].path,
      verdict.reason,
      'Choose another name.',
    );
  });
  if (refusals.length > 0) throw refusals.find((refusal) => refusal instanceof OutputClash) ?? refusals[0];
  return verdicts;
}

/**
 * Writes all of a job's outputs, or throws a `WriteError` and changes none. Returns the backups that it made, which the
 * caller must tell the user of.
 */
export function writeOutputs(outputs: Output[], inputs: readonly string[]): Backup[] {
  const verdicts = checkOutputs(outputs, inputs);
  const backups = outputs.flatMap((output, index) => {
    if (!output.backUp && verdicts[index].action !== 'back up') return [];
    // A disassembly rebuilds its original byte for byte, until the first edit. By then the file would pass for ours.
    return backUp(output, output.kind === 'rom' ? undefined : bytesOf(output)) ?? [];
  });
  writeTogether(outputs);
  recordAsOwn(outputs);
  return backups;
}

/** For outputs that the disk already holds, so that they are replaced without a backup when they do change. */
export function recordAsOwn(outputs: Output[]): void {
  for (const output of outputs) if (OUTPUTS[output.kind].raw && !isDevice(output.path)) record(output, bytesOf(output));
}

/** For a file that grows, and so cannot be replaced whole. Throws a `WriteError`. */
export function openOutput(output: PlannedOutput, inputs: readonly string[]): { descriptor: number; backup?: Backup } {
  const [{ action }] = checkOutputs([output], inputs);
  const backup = action === 'back up' ? backUp(output) : undefined;
  return { descriptor: openToWrite(output.path), backup };
}

/** Removes an earlier output, but only one that the rule would replace without a backup. */
export function removeOutput(output: PlannedOutput): void {
  try {
    if (existsSync(output.path) && checkOutputs([output], [])[0].action === 'write') unlinkSync(output.path);
  } catch {
    // It is not ours, or cannot be removed. Either way it does no harm.
  }
}

export const describeBackup = ({ path, copy }: Backup): string =>
  `Mode 4 kept a copy as ${basename(copy)}, because it cannot tell that it wrote the earlier ${basename(path)}.`;

export const backupWarning = (backup: Backup): Diagnostic =>
  fileWarning(backup.path, 'kept-copy', {
    message: describeBackup(backup),
    remedy: 'Delete the copy if you do not need it.',
  });

const bytesOf = ({ data }: Output): Uint8Array => (typeof data === 'string' ? Buffer.from(data) : data);

/** Makes no copy of a file that equals `replacement`. */
function backUp(output: Pick<Output, 'path' | 'backUp'>, replacement?: Uint8Array): Backup | undefined {
  const { path } = output;
  const stats = statFile(path);
  if (typeof stats === 'string') return undefined;
  const data = readFile(path, MAX_BACKUP_SIZE);
  if (typeof data === 'string') throw new WriteError(path, `no copy of it can be kept, as ${data}`);
  if (data.length === 0 || (replacement && data.equals(replacement))) return undefined;
  const place = typeof output.backUp === 'string' ? { path: output.backUp, exists: false } : backupPlace(path, data);
  try {
    if (!place.exists) writeTogether([{ path: place.path, data, modified: stats.mtime }]);
  } catch (error) {
    throw error instanceof WriteError ? new WriteError(path, `no copy of it can be kept, as ${error.reason}`) : error;
  }
  return { path, copy: place.path };
}
