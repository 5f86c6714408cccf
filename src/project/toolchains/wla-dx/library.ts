// The Z80 routines that come with Mode 4, which any program can include as "mode4/NAME.asm".
import type { Disk } from '../../disk';

/** A program's own copy, in one of `ownFolders`, comes first. */
export function findInLibrary(disk: Disk, name: string, ownFolders: string[]): string | undefined {
  if (!/^mode4\//i.test(name) || ownFolders.some((folder) => disk.find(folder, name))) return undefined;
  const library = disk.host.environment.libraryFolder;
  return library && disk.find(library, name);
}
