import { closeSync, constants, openSync, readSync, statSync, type Stats } from 'node:fs';
import { sizeText } from '../faults';
import { mayRead, OUTSIDE } from './confinement';

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a part of its path is a file, not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EBUSY: 'another program is using it',
  ELOOP: 'its links go round in a circle',
  ENAMETOOLONG: 'its name is too long',
  EPIPE: 'nothing reads from it any more',
  ERR_INVALID_ARG_VALUE: 'its name holds a character that no file name can',
};

/** Why a file operation failed, as a clause. */
export function causeOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? `the system says "${message}"`;
}

/** The file's details, or why it is not an ordinary file. A pipe or a device is never opened, as that could hang. */
export function statFile(path: string): Stats | string {
  if (!mayRead(path)) return OUTSIDE;
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return CAUSES.ENOENT;
    if (stats.isFile()) return stats;
    if (stats.isDirectory()) return CAUSES.EISDIR;
    return `it is a ${stats.isFIFO() ? 'pipe' : stats.isSocket() ? 'socket' : 'device'}, not a file`;
  } catch (error) {
    return causeOf(error);
  }
}

/** Up to `count` bytes from the start of an ordinary file, or why they cannot be had. */
export function readStart(path: string, count: number): Buffer | string {
  if (!mayRead(path)) return OUTSIDE;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    const bytes = Buffer.allocUnsafeSlow(count);
    let filled = 0;
    for (let read = 1; read > 0 && filled < count; filled += read) {
      read = readSync(descriptor, bytes, filled, count - filled, null);
    }
    return bytes.subarray(0, filled);
  } catch (error) {
    return causeOf(error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export const tooLarge = (size: number, limit: number): string =>
  `it is too large (${sizeText(size)}; the limit is ${sizeText(limit)})`;

/** The whole of an ordinary file, or why it cannot be had, as a clause. */
export function readFile(path: string, limit: number): Buffer | string {
  const stats = statFile(path);
  if (typeof stats === 'string') return stats;
  return stats.size > limit ? tooLarge(stats.size, limit) : readStart(path, stats.size);
}
