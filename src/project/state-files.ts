// Save states on disk. A failure is a `UserError`.
import { attempt, orUndefined, UserError } from '../base/errors';
import { basename, resolve, withoutExtension } from '../base/paths';
import type { Machine } from '../core/machine';
import { loadState, saveState } from '../core/save-state';
import { decode } from '../core/save-state/file';
import type { Host } from '../host/host';
import { firstBackupOf, type Backup } from '../host/output/backups';
import { isAbsent, writeProgress } from './saves';

const MAX_STATE_SIZE = 4 << 20;

export interface StoredState {
  slot: number;
  /** It is what the slot held before its last save. */
  replaced: boolean;
  /** In milliseconds since 1970. */
  savedAt: number;
  /** Absent if the file cannot be read as a state. */
  frame?: number;
}

function statePath(romPath: string, slot: number, replaced: boolean): string {
  const path = `${withoutExtension(romPath)}.${slot}.state`;
  return replaced ? firstBackupOf(path) : path;
}

/** Keeps the state that it replaces. */
export function writeStateFile(host: Host, machine: Machine, romPath: string, slot: number): Backup | undefined {
  const [path, backUp] = [false, true].map((replaced) => statePath(romPath, slot, replaced));
  return writeProgress(host, { kind: 'state', path, data: saveState(machine), backUp });
}

/** After an error the machine is unchanged. */
export function readStateFile(host: Host, machine: Machine, romPath: string, slot: number, replaced = false): void {
  const path = statePath(romPath, slot, replaced);
  if (isAbsent(host, path))
    throw new UserError(`Slot ${slot} is empty.`, { code: 'empty-slot', remedy: 'Save a state in it first.' });
  loadStateFrom(host, machine, path);
}

/** The states that slots 1 to `slots` hold, or held last. */
export function listStates(host: Host, romPath: string, slots: number): StoredState[] {
  const states: StoredState[] = [];
  for (let slot = 1; slot <= slots; slot++) {
    for (const replaced of [false, true]) {
      const path = statePath(romPath, slot, replaced);
      const stats = host.files.tryStat(path);
      if (stats) states.push({ slot, replaced, savedAt: stats.mtimeMs, frame: frameOf(host, path) });
    }
  }
  return states;
}

function frameOf(host: Host, path: string): number | undefined {
  const frame = orUndefined(() => decode(host.files.read(path, MAX_STATE_SIZE)))?.get('frame');
  return Number.isSafeInteger(frame) && (frame as number) >= 0 ? (frame as number) : undefined;
}

export function loadStateFrom(host: Host, machine: Machine, path: string): void {
  const bytes = attempt(() => host.files.read(path, MAX_STATE_SIZE));
  const [code, file] = ['bad-state', resolve(path)];
  if (bytes instanceof UserError) {
    const message = `Cannot read the save state ${basename(path)}: ${bytes.reason}.`;
    throw new UserError(message, { code, remedy: 'Choose another.', file });
  }
  const error = attempt(() => loadState(machine, bytes));
  if (error instanceof UserError) throw new UserError(error.diagnostic.message, { ...error.diagnostic, file });
}
