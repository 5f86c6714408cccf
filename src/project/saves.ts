// The files that keep a player's progress. Each function answers with what went wrong, for the user, or with nothing.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Machine } from '../core/machine';
import { isConfined, mayRead } from './files/confinement';
import { withoutExtension } from './files/paths';
import { readFile } from './files/read-file';
import { checksumOf } from './output/own-files';
import { WriteError, writeOutputs, type Backup, type Output } from './output/write-outputs';

/** Cartridges have at most 32 KB, but some emulators write all of their 64 KB buffer. */
export const MAX_SAVE_SIZE = 64 << 10;

export function writeProgress(output: Output & { kind: 'save' | 'state' }): { fault?: string; backup?: Backup } {
  try {
    return { backup: writeOutputs([output], [])[0] };
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
    const what = output.kind === 'save' ? 'cartridge save' : 'save state';
    const remedy = isConfined()
      ? 'Trust it to keep your progress.'
      : 'Check that its folder can be written to, and that nothing else uses the file.';
    return { fault: `Cannot write the ${what} ${basename(output.path)}: ${error.reason}. ${remedy}` };
  }
}

export const isAbsent = (path: string): boolean => mayRead(path) && !existsSync(path);

export const savePathFor = (romPath: string): string => `${withoutExtension(romPath)}.sav`;

/** A missing file reads as an empty one. */
const readSave = (path: string): Buffer | string => (isAbsent(path) ? Buffer.alloc(0) : readFile(path, MAX_SAVE_SIZE));

/** Whether the file holds something other than the bytes with this checksum. */
export function hasChangedOnDisk(path: string, checksum: string): boolean {
  const bytes = readSave(path);
  return typeof bytes === 'string' || (bytes.length > 0 && checksumOf(bytes) !== checksum);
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
  private stored?: Buffer;
  /** The game's progress, while it cannot be written. */
  private unsaved?: Buffer;
  /** What something other than play left in cartridge RAM. It is not written until the game changes it. */
  private unplayed?: Buffer;
  /** The file is there but was not understood, so it must not be replaced. */
  private foreign = false;
  private readonly copies: Record<BackupCause, string[]> = { changed: [], replaced: [], longer: [] };

  constructor(
    romPath: string,
    readonly path = savePathFor(romPath),
    private readonly onBackup: (message: string) => void = () => {},
  ) {}

  /** Fills a new console's cartridge from the file, or with progress that could not be written to it. */
  load(machine: Machine): string | undefined {
    this.unplayed = undefined;
    if (this.unsaved && !this.foreign) return void machine.loadBatteryRam(this.unsaved);
    const bytes = readSave(this.path);
    this.foreign = typeof bytes === 'string';
    if (typeof bytes === 'string') {
      if (this.unsaved) machine.loadBatteryRam(this.unsaved);
      return `Cannot read the cartridge save ${basename(this.path)}: ${bytes}. Nothing is saved until it is moved away.`;
    }
    const start = bytes.length > 0 ? bytes : this.unsaved;
    if (start) machine.loadBatteryRam(start);
    this.unsaved = undefined;
    this.stored = bytes.length > 0 ? ramOf(machine) : undefined;
    this.fileChecksum = checksumOf(bytes);
    const excess = bytes.subarray(this.stored?.length ?? bytes.length);
    this.backupCause = excess.some((byte) => byte !== excess[0]) ? 'longer' : undefined;
    return undefined;
  }

  get holdsProgress(): boolean {
    return this.stored !== undefined;
  }

  /**
   * Notes that cartridge RAM may have changed by other means than play. With `waitForGame`, the file stays as it is
   * until the game changes that RAM.
   */
  noteJump(machine: Pick<Machine, 'batteryRam'>, waitForGame = false): void {
    const [ram, played] = [ramOf(machine), this.unsaved ?? this.stored];
    if (ram && played?.equals(ram)) return;
    if (played) this.backupCause = 'replaced';
    if (waitForGame) this.unplayed = ram;
  }

  /** The cartridge's RAM, if it has changed since it was read or written. */
  unwritten({ batteryRam }: Machine): Uint8Array | undefined {
    if (!batteryRam || this.foreign) return undefined;
    return this.stored?.equals(batteryRam) || this.unplayed?.equals(batteryRam) ? undefined : batteryRam;
  }

  flush(machine: Machine): string | undefined {
    if (!this.unwritten(machine)) {
      const ram = machine.batteryRam;
      if (ram && !this.unplayed?.equals(ram)) this.unsaved = this.foreign ? ramOf(machine) : undefined;
      return undefined;
    }
    const data = ramOf(machine)!;
    this.unplayed = undefined;
    const cause = hasChangedOnDisk(this.path, this.fileChecksum) ? 'changed' : this.backupCause;
    const copies = cause ? this.copies[cause] : [];
    const backUp = copies[COPIES_PER_CAUSE - 1] ?? cause !== undefined;
    const { fault, backup } = writeProgress({ kind: 'save', path: this.path, data, backUp });
    this.unsaved = fault ? data : undefined;
    if (fault) return fault;
    [this.stored, this.fileChecksum, this.backupCause] = [data, checksumOf(data), undefined];
    if (backup && !copies.includes(backup.copy)) {
      copies.push(backup.copy);
      const why = cause ? BACKUP_CAUSES[cause] : 'may not have been a cartridge save';
      this.onBackup(`${basename(this.path)} ${why}. What it held is kept as ${basename(backup.copy)}.`);
    }
    return undefined;
  }
}

const ramOf = ({ batteryRam }: Pick<Machine, 'batteryRam'>): Buffer | undefined =>
  batteryRam && Buffer.from(batteryRam);
