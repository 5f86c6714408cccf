// The Z80 routines that come with Mode 4, which any program can include as "mode4/NAME.asm".
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Disk } from '../files/disk';

/** The folder to give WLA-DX with -I. It is searched for, as this code runs from source and from bundles. */
export function libraryFolder(from = __dirname): string | undefined {
  if (existsSync(join(from, 'lib', 'mode4'))) return join(from, 'lib');
  return dirname(from) === from ? undefined : libraryFolder(dirname(from));
}

/** A program's own copy, in one of `ownFolders`, comes first. */
export function findInLibrary(disk: Disk, name: string, ownFolders: string[]): string | undefined {
  if (!/^mode4\//i.test(name) || ownFolders.some((folder) => disk.find(folder, name))) return undefined;
  const library = libraryFolder();
  return library && disk.find(library, name);
}
