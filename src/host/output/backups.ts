// Where the copy of a replaced file goes, and what the user is told of it.
import { fileWarning, type Diagnostic } from '../../base/diagnostic';
import { equalBytes } from '../../base/equal';
import { basename } from '../../base/paths';
import type { Files } from '../files';

export interface Backup {
  path: string;
  copy: string;
}

const MAX_BACKUPS = 9;

export const firstBackupOf = (path: string): string => `${path}.bak`;

/**
 * `NAME.bak`, then `NAME.2.bak` and so on. The first is never replaced, as it is the likeliest to be an original; once
 * all are taken, the oldest of the others is. `exists` says that this one already holds these bytes.
 */
export function backupPath(files: Files, path: string, bytes: Uint8Array): { path: string; exists: boolean } {
  const places = Array.from({ length: MAX_BACKUPS }, (_, index) => {
    const name = index === 0 ? firstBackupOf(path) : `${path}.${index + 1}.bak`;
    return { name, stats: files.tryStat(name) };
  });
  const same = places.find(({ name, stats }) => stats?.size === bytes.length && equalBytes(files.tryRead(name), bytes));
  if (same) return { path: same.name, exists: true };
  const free = places.find(({ stats }) => !stats);
  const chosen = free ?? places.slice(1).sort((a, b) => a.stats!.ctimeMs - b.stats!.ctimeMs)[0];
  return { path: chosen.name, exists: false };
}

export const describeBackup = ({ path, copy }: Backup): string =>
  `Mode 4 kept a copy as ${basename(copy)}, because it cannot tell that it wrote the earlier ${basename(path)}.`;

export const backupWarning = (backup: Backup): Diagnostic =>
  fileWarning(backup.path, 'kept-copy', {
    message: describeBackup(backup),
    remedy: 'Delete the copy if you do not need it.',
  });
