// The files that keep a player's progress. Each function answers with what went wrong, for the user, or with nothing.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Machine } from '../core/machine';
import { isConfined, mayRead } from './files/confinement';
import { withoutExtension } from './files/paths';
import { readFile } from './files/read-file';
import { WriteError, writeOutputs } from './output/write-outputs';

/** Cartridges have at most 32 KB, but some emulators write all of their 64 KB buffer. */
export const MAX_SAVE_SIZE = 64 << 10;

export function writeProgress(path: string, bytes: Uint8Array, what: string): string | undefined {
  try {
    writeOutputs([{ kind: what === 'save state' ? 'state' : 'save', path, data: bytes }], []);
    return undefined;
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
    const remedy = isConfined() ? 'Trust it to keep your progress.' : 'Check that its folder can be written to.';
    return `Cannot write the ${what} ${basename(path)}: ${error.reason}. ${remedy}`;
  }
}

export const writeCartridgeSave = (path: string, bytes: Uint8Array): string | undefined =>
  writeProgress(path, bytes, 'cartridge save');

export const isAbsent = (path: string): boolean => mayRead(path) && !existsSync(path);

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
    const bytes = isAbsent(this.path) ? Buffer.alloc(0) : readFile(this.path, MAX_SAVE_SIZE);
    this.foreign = typeof bytes === 'string';
    if (typeof bytes === 'string') {
      return `Cannot read the cartridge save ${basename(this.path)}: ${bytes}. Nothing is saved until it is moved away.`;
    }
    if (bytes.length > 0) machine.loadBatteryRam(bytes);
    this.stored = machine.batteryRam && Buffer.from(machine.batteryRam);
    return undefined;
  }

  /** The cartridge's RAM, if the game has changed it since it was read or written. */
  unwritten({ batteryRam }: Machine): Uint8Array | undefined {
    return !batteryRam || this.foreign || this.stored?.equals(batteryRam) ? undefined : batteryRam;
  }

  flush(machine: Machine): string | undefined {
    const bytes = this.unwritten(machine);
    if (!bytes) return undefined;
    const fault = writeCartridgeSave(this.path, bytes);
    if (!fault) this.stored = Buffer.from(bytes);
    return fault;
  }
}
