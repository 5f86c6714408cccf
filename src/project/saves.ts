// The files that keep a player's progress. Each function answers with what went wrong, for the user, or with nothing.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Machine } from '../core/machine';
import { loadState, saveState } from '../core/save-state';
import { WriteError, writeAtomically } from './atomic-write';
import { withoutExtension } from './files/paths';
import { readFile } from './files/read-file';

/** Cartridges have at most 32 KB, but some emulators write all of their 64 KB buffer. */
const MAX_SAVE_SIZE = 64 << 10;
const MAX_STATE_SIZE = 4 << 20;

function write(path: string, bytes: Uint8Array, what: string): string | undefined {
  try {
    writeAtomically(path, bytes);
    return undefined;
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
    return `Cannot write the ${what} ${basename(path)}: ${error.reason}. Check that its folder can be written to.`;
  }
}

/** Battery-backed cartridge RAM, as the raw bytes that other emulators read and write too. */
export class BatterySave {
  readonly path: string;
  private stored: Buffer | undefined;
  /** The file is there but was not understood, so it must not be replaced. */
  private foreign = false;

  constructor(romPath: string, path = `${withoutExtension(romPath)}.sav`) {
    this.path = path;
  }

  /** A missing or empty file is a new cartridge. */
  load(machine: Machine): string | undefined {
    const bytes = existsSync(this.path) ? readFile(this.path, MAX_SAVE_SIZE) : Buffer.alloc(0);
    this.foreign = typeof bytes === 'string';
    if (typeof bytes === 'string') {
      return `Cannot read the cartridge save ${basename(this.path)}: ${bytes}. Nothing is saved until it is moved away.`;
    }
    if (bytes.length > 0) machine.loadBatteryRam(bytes);
    this.stored = machine.batteryRam && Buffer.from(machine.batteryRam);
    return undefined;
  }

  /** Writes only when the game has changed something. */
  flush(machine: Machine): string | undefined {
    const bytes = machine.batteryRam;
    if (!bytes || this.foreign || this.stored?.equals(bytes)) return undefined;
    const fault = write(this.path, bytes, 'cartridge save');
    if (!fault) this.stored = Buffer.from(bytes);
    return fault;
  }
}

const statePath = (romPath: string, slot: number): string => `${withoutExtension(romPath)}.${slot}.state`;

export function writeStateFile(machine: Machine, romPath: string, slot: number): string | undefined {
  return write(statePath(romPath, slot), saveState(machine), 'save state');
}

/** After a refusal the machine is as it was. */
export function readStateFile(machine: Machine, romPath: string, slot: number): string | undefined {
  const path = statePath(romPath, slot);
  return existsSync(path) ? loadStateFrom(machine, path) : `Slot ${slot} is empty. Save a state in it first.`;
}

export function loadStateFrom(machine: Machine, path: string): string | undefined {
  const bytes = readFile(path, MAX_STATE_SIZE);
  if (typeof bytes === 'string') return `Cannot read the save state ${basename(path)}: ${bytes}. Choose another.`;
  const refusal = loadState(machine, bytes);
  return refusal && `${refusal.message} ${refusal.remedy}`;
}
