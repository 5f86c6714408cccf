// The files that keep a player's progress. A failure is a `UserError`.
import { equalBytes } from '../../base/equal';
import { attempt, orUndefined, UserError } from '../../base/errors';
import { basename, withoutExtension } from '../../base/paths';
import type { Machine } from '../../core/machine';
import type { Host } from '../../host/host';
import type { Backup } from '../../host/output/backups';
import type { Output } from '../../host/output/outputs';
import { checksumOf } from '../../host/output/own-files';

/** Cartridges have at most 32 KB, but some emulators write all of their 64 KB buffer. */
export const MAX_SAVE_SIZE = 64 << 10;

/** Returns the backup, if it made one. */
export function writeProgress(host: Host, output: Output & { kind: 'save' | 'state' }): Backup | undefined {
  const backups = attempt(() => host.outputs.write([output], []));
  if (!(backups instanceof UserError)) return backups[0];
  const what = output.kind === 'save' ? 'cartridge save' : 'save state';
  const remedy = host.trust.isRestricted
    ? 'Trust it to keep your progress.'
    : 'Check that its folder can be written to, and that nothing else uses the file.';
  const message = `Cannot write the ${what} ${basename(output.path)}: ${backups.reason}.`;
  throw new UserError(message, { code: 'cannot-write', remedy, file: output.path });
}

const isAbsent = (host: Host, path: string): boolean => host.trust.mayRead(path) && !host.files.exists(path);

export const savePathFor = (romPath: string): string => `${withoutExtension(romPath)}.sav`;

/** A missing file reads as an empty one. */
const readSave = (host: Host, path: string): Uint8Array =>
  isAbsent(host, path) ? new Uint8Array(0) : host.files.read(path, MAX_SAVE_SIZE);

/** Whether the file holds something other than the bytes with this checksum. */
export function hasChangedOnDisk(host: Host, path: string, checksum: string): boolean {
  const bytes = orUndefined(() => readSave(host, path));
  return !bytes || (bytes.length > 0 && checksumOf(host.codecs, bytes) !== checksum);
}

/** Why a write would lose something that the game did not itself replace. */
const BACKUP_CAUSES = {
  changed: 'was changed by another session or program while this game was running',
  replaced: 'is replaced by cartridge RAM from a save state, a rewind, a reload or an edit',
  longer: 'is longer than the cartridge RAM',
};
type BackupCause = keyof typeof BACKUP_CAUSES;

/** A game that works in cartridge RAM needs a copy at every rewind. Those must not push out the ones that matter. */
const COPIES_PER_CAUSE = 3;

/** Battery-backed cartridge RAM, as the raw bytes that other emulators read and write too. */
export class BatterySave {
  /** Of the file, as it was last read or written. */
  fileChecksum = '';
  /** Set when the next write is not the game's own progress. */
  backupCause?: BackupCause;
  /** The cartridge's RAM when the file was last read or written. */
  private stored?: Uint8Array;
  /** The game's progress, while it cannot be written. */
  private unsaved?: Uint8Array;
  /** What something other than play left in cartridge RAM. It is not written until the game changes it. */
  private restoredRam?: Uint8Array;
  /** The file is there but was not understood, so it must not be replaced. */
  private foreignFile = false;
  private readonly copies: Record<BackupCause, string[]> = { changed: [], replaced: [], longer: [] };

  constructor(
    private readonly host: Host,
    romPath: string,
    readonly path = savePathFor(romPath),
    private readonly onBackup: (message: string) => void = () => {},
  ) {}

  /** Fills a new console's cartridge from the file, or with progress that could not be written to it. */
  load(machine: Machine): void {
    this.restoredRam = undefined;
    if (this.unsaved && !this.foreignFile) return machine.loadBatteryRam(this.unsaved);
    const bytes = attempt(() => readSave(this.host, this.path));
    this.foreignFile = bytes instanceof UserError;
    if (bytes instanceof UserError) {
      if (this.unsaved) machine.loadBatteryRam(this.unsaved);
      const message = `Cannot read the cartridge save ${basename(this.path)}: ${bytes.reason}.`;
      throw new UserError(message, {
        code: 'cannot-read',
        remedy: 'Nothing is saved until it is moved away.',
        file: this.path,
      });
    }
    const start = bytes.length > 0 ? bytes : this.unsaved;
    if (start) machine.loadBatteryRam(start);
    this.unsaved = undefined;
    this.stored = bytes.length > 0 ? ramOf(machine) : undefined;
    this.fileChecksum = checksumOf(this.host.codecs, bytes);
    const excess = bytes.subarray(this.stored?.length ?? bytes.length);
    this.backupCause = excess.some((byte) => byte !== excess[0]) ? 'longer' : undefined;
  }

  get holdsProgress(): boolean {
    return this.stored !== undefined;
  }

  /**
   * Notes that cartridge RAM may have changed by other means than play. With `waitForGame`, the file stays as it is
   * until the game changes that RAM.
   */
  noteRestore(machine: Pick<Machine, 'batteryRam'>, waitForGame = false): void {
    const [ram, played] = [ramOf(machine), this.unsaved ?? this.stored];
    if (equalBytes(played, ram)) return;
    if (played) this.backupCause = 'replaced';
    if (waitForGame) this.restoredRam = ram;
  }

  /** The cartridge's RAM, if it has changed since it was read or written. */
  unwritten({ batteryRam }: Machine): Uint8Array | undefined {
    if (!batteryRam || this.foreignFile) return undefined;
    return equalBytes(this.stored, batteryRam) || equalBytes(this.restoredRam, batteryRam) ? undefined : batteryRam;
  }

  flush(machine: Machine): void {
    if (!this.unwritten(machine)) {
      const ram = machine.batteryRam;
      if (ram && !equalBytes(this.restoredRam, ram)) this.unsaved = this.foreignFile ? ramOf(machine) : undefined;
      return;
    }
    const data = ramOf(machine)!;
    this.restoredRam = undefined;
    const cause = hasChangedOnDisk(this.host, this.path, this.fileChecksum) ? 'changed' : this.backupCause;
    const copies = cause ? this.copies[cause] : [];
    const backUp = copies[COPIES_PER_CAUSE - 1] ?? cause !== undefined;
    this.unsaved = data;
    const backup = writeProgress(this.host, { kind: 'save', path: this.path, data, backUp });
    this.unsaved = undefined;
    [this.stored, this.fileChecksum, this.backupCause] = [data, checksumOf(this.host.codecs, data), undefined];
    if (backup && !copies.includes(backup.copy)) {
      copies.push(backup.copy);
      const why = cause ? BACKUP_CAUSES[cause] : 'may not have been a cartridge save';
      this.onBackup(`${basename(this.path)} ${why}. What it held is kept as ${basename(backup.copy)}.`);
    }
  }
}

const ramOf = ({ batteryRam }: Pick<Machine, 'batteryRam'>): Uint8Array | undefined =>
  batteryRam && new Uint8Array(batteryRam);
