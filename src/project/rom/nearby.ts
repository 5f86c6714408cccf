import { basename } from '../../base/paths';
import type { Disk } from '../disk';

const MAX_FOLDERS = 500;

export const isHiddenFolder = (folder: string): boolean => /^(\.|node_modules$)/.test(basename(folder));

/** The files of a folder and of those up to `levels` below it, nearest first. Hidden folders and links are left out. */
export function filesBelow(disk: Pick<Disk, 'list'>, top: string, levels: number): string[] {
  const folders = [{ path: top, level: 0 }];
  for (const { path, level } of folders) {
    if (level === levels) break;
    for (const inner of disk.list(path, 'folder', false)) {
      if (!isHiddenFolder(inner) && folders.length < MAX_FOLDERS) folders.push({ path: inner, level: level + 1 });
    }
  }
  return folders.flatMap(({ path }) => disk.list(path, 'file'));
}
