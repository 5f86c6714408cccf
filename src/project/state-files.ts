// Save states on disk. Each function answers with what went wrong, for the user, or with nothing.
import { basename } from 'node:path';
import type { Machine } from '../core/machine';
import { loadState, saveState } from '../core/save-state';
import { withoutExtension } from './files/paths';
import { readFile } from './files/read-file';
import { isAbsent, writeProgress } from './saves';

const MAX_STATE_SIZE = 4 << 20;

const statePath = (romPath: string, slot: number): string => `${withoutExtension(romPath)}.${slot}.state`;

export function writeStateFile(machine: Machine, romPath: string, slot: number): string | undefined {
  return writeProgress(statePath(romPath, slot), saveState(machine), 'save state');
}

/** After a refusal the machine is as it was. */
export function readStateFile(machine: Machine, romPath: string, slot: number): string | undefined {
  const path = statePath(romPath, slot);
  return isAbsent(path) ? `Slot ${slot} is empty. Save a state in it first.` : loadStateFrom(machine, path);
}

export function loadStateFrom(machine: Machine, path: string): string | undefined {
  const bytes = readFile(path, MAX_STATE_SIZE);
  if (typeof bytes === 'string') return `Cannot read the save state ${basename(path)}: ${bytes}. Choose another.`;
  const refusal = loadState(machine, bytes);
  return refusal && `${refusal.message} ${refusal.remedy}`;
}
