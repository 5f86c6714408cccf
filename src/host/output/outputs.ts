import { equalBytes } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import { encodeUtf8 } from '../../base/text';
import type { OpenFile } from '../file-system';
import type { Files } from '../files';
import type { Platform } from '../host';
import type { Trust } from '../trust';
import { AtomicWriter, writeError, type FileContent, type StagedFile } from './atomic-writer';
import { backupPath, firstBackupOf, type Backup } from './backups';
import { OUTPUTS } from './file-kinds';
import { OwnFiles } from './own-files';
import { applyReplaceRule, type Decision, type PlannedOutput, type RuleFiles } from './replace-rule';

export interface Output extends PlannedOutput, FileContent {
  /** Keeps the replaced file whoever wrote it: among its earlier backups, or else at this path. */
  backUp?: boolean | string;
}

/** The code of the error for two outputs of one job that have one name. */
export const OUTPUT_CLASH = 'output-clash';

const MAX_BACKUP_SIZE = 64 << 20;

const bytesOf = ({ data }: Output): Uint8Array => (typeof data === 'string' ? encodeUtf8(data) : data);

/**
 * Every file that Mode 4 writes for a user goes through here, and so through the replace rule. `inputs` are the files
 * that the job reads. A failure is a `UserError` with a file and a `reason`.
 */
export class Outputs {
  private readonly writer: AtomicWriter;
  private readonly ownFiles: OwnFiles;

  private readonly ruleFiles: RuleFiles = {
    keyOf: (path) => (this.isDevice(path) ? undefined : this.files.keyOf(path)),
    namesOf: (path) => [basename(path), basename(this.files.realPath(path))],
    readStart: (path, count) => {
      const stats = this.files.tryStat(path);
      if (!stats) return undefined;
      const start = attempt(() => this.files.readStart(path, count, stats));
      if (start instanceof UserError) throw writeError(path, start.reason);
      return { size: stats.size, start };
    },
    isOwn: (output) => this.isOwn(output) || this.isRebuiltByWlalink(output),
  };

  constructor(
    platform: Platform,
    private readonly files: Files,
    trust: Trust,
  ) {
    this.writer = new AtomicWriter(platform, files, trust);
    this.ownFiles = new OwnFiles(platform, files, this.writer);
  }

  /** Throws the error with which the rule would refuse these outputs, so that a job can fail before its work. */
  check(outputs: PlannedOutput[], inputs: readonly string[]): Decision[] {
    for (const { path } of outputs) this.writer.checkTrust(path);
    const decisions = applyReplaceRule(this.ruleFiles, outputs, inputs);
    const errors = decisions.flatMap((decision, index) => {
      if (decision.action !== 'refuse') return [];
      const code = decision.isClash && OUTPUT_CLASH;
      return writeError(outputs[index].path, decision.reason, 'Choose another name.', code);
    });
    if (errors.length > 0) throw errors.find(({ diagnostic }) => diagnostic.code === OUTPUT_CLASH) ?? errors[0];
    return decisions;
  }

  /** Writes all of a job's outputs or none. Returns the backups that it made, which the caller must tell the user of. */
  write(outputs: Output[], inputs: readonly string[]): Backup[] {
    const decisions = this.check(outputs, inputs);
    const backups = outputs.flatMap((output, index) => {
      if (!output.backUp && decisions[index].action !== 'back up') return [];
      // A disassembly rebuilds its original byte for byte, until the first edit. By then the file would look like ours.
      return this.backUp(output, output.kind === 'rom' ? undefined : bytesOf(output)) ?? [];
    });
    this.writer.writeAll(outputs);
    this.recordAsOwn(outputs);
    return backups;
  }

  /** For a file that grows, and so cannot be replaced whole. */
  open(output: PlannedOutput, inputs: readonly string[]): { file: OpenFile; backup?: Backup } {
    const [{ action }] = this.check([output], inputs);
    const backup = action === 'back up' ? this.backUp(output) : undefined;
    return { file: this.writer.open(output.path), backup };
  }

  /** For a long file, which is written in parts and replaces the old one only when whole. The rule applies then. */
  stage(output: PlannedOutput, inputs: readonly string[]): StagedFile<Backup[]> {
    const file = this.writer.stageInParts(output.path);
    const finish = (): Backup[] => {
      const [{ action }] = this.check([output], inputs);
      const backup = action === 'back up' ? this.backUp(output) : undefined;
      file.finish();
      return backup ? [backup] : [];
    };
    return { ...file, finish };
  }

  /** The one way round the rule: edits of source files that the user has asked for, and can undo. All or none. */
  editSources(files: Pick<Output, 'path' | 'data'>[]): void {
    this.writer.writeAll(files);
  }

  /** Makes a file of any kind, but never replaces one. */
  create(path: string, data: Uint8Array | string): void {
    this.writer.create(path, data);
  }

  /** For a file that another program is to write. Does nothing if the folder exists. */
  makeFolder(path: string): void {
    this.writer.createFolder(path);
  }

  /** Removes an earlier output if it can, but only one that the rule would replace without a backup. */
  remove(output: PlannedOutput): void {
    if (!this.files.exists(output.path)) return;
    attempt(() => this.check([output], [])[0].action === 'write' && this.writer.discard(output.path));
  }

  /** For outputs that the disk already holds, so that they are replaced without a backup when they do change. */
  recordAsOwn(outputs: Output[]): void {
    for (const output of outputs) {
      if (OUTPUTS[output.kind].raw && !this.isDevice(output.path)) this.ownFiles.record(output, bytesOf(output));
    }
  }

  /** Whether a ROM, a dump or converted art is still what Mode 4 wrote there. */
  isOwn(output: PlannedOutput): boolean {
    const bytes = this.files.tryRead(output.path, MAX_BACKUP_SIZE);
    if (!bytes) return false;
    if (this.ownFiles.isRecorded(output, bytes)) return true;
    return output.kind === 'rom' && this.ownFiles.builderOf(output.path, bytes) === 'mode4';
  }

  isDevice(path: string): boolean {
    return this.writer.isDevice(path);
  }

  /** A user who alternates between WLA-DX and Mode 4 needs one backup, not one for each build. */
  private isRebuiltByWlalink({ path, kind, isScriptOutput }: PlannedOutput): boolean {
    if (kind !== 'rom' || !this.files.exists(firstBackupOf(path))) return false;
    const bytes = this.files.tryRead(path, MAX_BACKUP_SIZE);
    return !!bytes && (isScriptOutput || this.ownFiles.builderOf(path, bytes) === 'wlalink');
  }

  /** Makes no copy of a file that equals `replacement`. */
  private backUp({ path, backUp }: Pick<Output, 'path' | 'backUp'>, replacement?: Uint8Array): Backup | undefined {
    const stats = this.files.tryStat(path);
    if (!stats) return undefined;
    const backup = attempt(() => {
      const data = this.files.read(path, MAX_BACKUP_SIZE);
      if (data.length === 0 || equalBytes(data, replacement)) return undefined;
      const copy = typeof backUp === 'string' ? { path: backUp, exists: false } : backupPath(this.files, path, data);
      if (!copy.exists) this.writer.writeAll([{ path: copy.path, data, mtimeMs: stats.mtimeMs }]);
      return { path, copy: copy.path };
    });
    if (backup instanceof UserError) throw writeError(path, `no copy of it can be kept, as ${backup.reason}`);
    return backup;
  }
}
