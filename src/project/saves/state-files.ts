// Save states on disk. A failure is a `UserError`.
import { attempt, orUndefined, UserError } from '../../base/errors';
import { basename, resolve, withoutExtension } from '../../base/paths';
import type { Machine } from '../../core/machine';
import { loadState, saveState } from '../../core/save-state';
import { decode } from '../../core/save-state/file';
import type { Host } from '../../host/host';
import { firstBackupOf } from '../../host/output/backups';
import { capturePath } from '../captures/capture-paths';
import { writeProgress } from './battery-save';

const MAX_STATE_SIZE = 4 << 20;
/** FAT, the coarsest file system in use, keeps times to two seconds. */
const FILE_TIME_STEP_MS = 2000;

export interface StoredState {
  slot: number;
  /** It is what the slot held before its last save. */
  replaced: boolean;
  /** In milliseconds since 1970. */
  savedAt: number;
  /** Absent if the file cannot be read as a state. */
  frame?: number;
}

interface SlotFile {
  path: string;
  savedAt: number;
}

const pathBesideRom = (romPath: string, slot: number): string => `${withoutExtension(romPath)}.${slot}.state`;
const statePath = (romPath: string, slot: number): string => capturePath(romPath, `.${slot}.state`);

/** A slot's state and the one before it. A state beside the ROM counts too, and of two the newer wins. */
function filesOf(host: Host, romPath: string, slot: number): [current?: SlotFile, replaced?: SlotFile] {
  const newestFirst = (paths: string[]): SlotFile[] =>
    paths
      .flatMap((path) => {
        const stats = host.files.tryStat(path);
        return stats ? { path, savedAt: stats.mtimeMs } : [];
      })
      .sort((a, b) => b.savedAt - a.savedAt);
  const paths = [statePath(romPath, slot), pathBesideRom(romPath, slot)];
  const [current] = newestFirst(paths);
  return [current, newestFirst([...paths, ...paths.map(firstBackupOf)]).find(({ path }) => path !== current?.path)];
}

/** Returns whether the slot still offers a state that this one replaced. */
export function writeStateFile(host: Host, machine: Machine, romPath: string, slot: number): boolean {
  const path = statePath(romPath, slot);
  // A file from an archive or another computer may be dated in the future, and must not hide the new state.
  const besideRom = host.files.tryStat(pathBesideRom(romPath, slot));
  const mtimeMs = besideRom && Math.max(host.clock.date(), besideRom.mtimeMs + FILE_TIME_STEP_MS);
  const backup = writeProgress(host, {
    kind: 'state',
    path,
    data: saveState(machine),
    backUp: firstBackupOf(path),
    mtimeMs,
  });
  return !!(backup ?? besideRom);
}

/** After an error the machine is unchanged. */
export function readStateFile(host: Host, machine: Machine, romPath: string, slot: number, replaced = false): void {
  const found = filesOf(host, romPath, slot)[Number(replaced)];
  const path = found?.path ?? statePath(romPath, slot);
  if (!found && host.trust.mayRead(path))
    throw new UserError(`Slot ${slot} is empty.`, { code: 'empty-slot', remedy: 'Save a state in it first.' });
  loadStateFrom(host, machine, path);
}

/** The states that slots 1 to `slots` hold, or held last. */
export function listStates(host: Host, romPath: string, slots: number): StoredState[] {
  const states: StoredState[] = [];
  for (let slot = 1; slot <= slots; slot++) {
    filesOf(host, romPath, slot).forEach((file, index) => {
      if (file) states.push({ slot, replaced: index > 0, savedAt: file.savedAt, frame: frameOf(host, file.path) });
    });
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
