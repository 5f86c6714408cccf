// Save states on disk. Each function answers with what went wrong, for the user, or with nothing.
import { basename } from 'node:path';
import type { Machine } from '../core/machine';
import { loadState, saveState } from '../core/save-state';
import { decode } from '../core/save-state/file';
import { withoutExtension } from './files/paths';
import { readFile, statFile } from './files/read-file';
import { firstBackupOf } from './output/backups';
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
export function writeStateFile(machine: Machine, romPath: string, slot: number): ReturnType<typeof writeProgress> {
  const [path, backUp] = [false, true].map((replaced) => statePath(romPath, slot, replaced));
  return writeProgress({ kind: 'state', path, data: saveState(machine), backUp });
}

/** After a refusal the machine is as it was. */
export function readStateFile(machine: Machine, romPath: string, slot: number, replaced = false): string | undefined {
  const path = statePath(romPath, slot, replaced);
  return isAbsent(path) ? `Slot ${slot} is empty. Save a state in it first.` : loadStateFrom(machine, path);
}

/** The states that slots 1 to `slots` hold, or held last. */
export function listStates(romPath: string, slots: number): StoredState[] {
  const states: StoredState[] = [];
  for (let slot = 1; slot <= slots; slot++) {
    for (const replaced of [false, true]) {
      const path = statePath(romPath, slot, replaced);
      const stats = statFile(path);
      if (typeof stats !== 'string') states.push({ slot, replaced, savedAt: stats.mtimeMs, frame: frameOf(path) });
    }
  }
  return states;
}

function frameOf(path: string): number | undefined {
  const bytes = readFile(path, MAX_STATE_SIZE);
  const fields = typeof bytes === 'string' ? undefined : decode(bytes);
  const frame = typeof fields === 'object' ? fields.get('frame') : undefined;
  return Number.isSafeInteger(frame) && (frame as number) >= 0 ? (frame as number) : undefined;
}

export function loadStateFrom(machine: Machine, path: string): string | undefined {
  const bytes = readFile(path, MAX_STATE_SIZE);
  if (typeof bytes === 'string') return `Cannot read the save state ${basename(path)}: ${bytes}. Choose another.`;
  const refusal = loadState(machine, bytes);
  return refusal && `${refusal.message} ${refusal.remedy}`;
}
