// Where the copy of a replaced file goes.
import { readFile, statFile } from '../files/read-file';

const MAX_BACKUPS = 9;

export const firstBackupOf = (path: string): string => `${path}.bak`;

/**
 * `NAME.bak`, then `NAME.2.bak` and so on. The first is kept for good, as it is the likeliest to be an original; once
 * all are taken, the oldest of the others gives way. `exists` says that this one already holds these bytes.
 */
export function backupPlace(path: string, bytes: Uint8Array): { path: string; exists: boolean } {
  const places = Array.from({ length: MAX_BACKUPS }, (_, index) => {
    const name = index === 0 ? firstBackupOf(path) : `${path}.${index + 1}.bak`;
    const stats = statFile(name);
    return { name, stats: typeof stats === 'string' ? undefined : stats };
  });
  const same = places.find(({ name, stats }) => stats?.size === bytes.length && holds(name, bytes));
  if (same) return { path: same.name, exists: true };
  const free = places.find(({ stats }) => !stats);
  const chosen = free ?? places.slice(1).sort((a, b) => a.stats!.ctimeMs - b.stats!.ctimeMs)[0];
  return { path: chosen.name, exists: false };
}

export function holds(path: string, bytes: Uint8Array): boolean {
  const stored = readFile(path, bytes.length);
  return typeof stored !== 'string' && stored.equals(bytes);
}
