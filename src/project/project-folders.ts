// Where the search for a mode4.json goes. It reads no file, so the extension can use it as it activates.
import { dirname, join } from '../base/paths';
import type { FolderCache } from '../host/folder-cache';
import type { Host } from '../host/host';
import { PROJECT_FILE } from './project-file-name';

/** Undefined at the top of a project or repository. The home, temporary and root folders are in no project below them. */
export function parentInProject(host: Host, disk: FolderCache, folder: string): string | undefined {
  const parent = dirname(folder);
  const isTop = disk.find(folder, PROJECT_FILE) ?? disk.find(folder, '.git', 'folder');
  const { homeFolder, tempFolder } = host.environment;
  const isShared = (path: string): boolean => path === dirname(path) || disk.isAmong(path, [homeFolder, tempFolder]);
  return isTop || isShared(folder) || isShared(parent) ? undefined : parent;
}

function foldersUpFrom(host: Host, disk: FolderCache, folder: string): string[] {
  const parent = parentInProject(host, disk, folder);
  return parent === undefined ? [folder] : [folder, ...foldersUpFrom(host, disk, parent)];
}

/** The mode4.json that a build of this file or folder would read. */
export function nearestProjectFile(host: Host, path: string): string | undefined {
  const disk = host.files.cacheFolders();
  const start = host.files.kindOf(path) === 'folder' ? path : dirname(path);
  return disk.find(foldersUpFrom(host, disk, start).at(-1)!, PROJECT_FILE);
}

/** The mode4.json of a source file, or else the highest place in the workspace where a build would find a new one. */
export function projectFilePlace(host: Host, source: string, workspaceFolder = dirname(source)): string {
  const disk = host.files.cacheFolders();
  const folders = foldersUpFrom(host, disk, dirname(source));
  // In a submodule or a work tree, `.git` is a file.
  const top = folders.find((folder) => disk.isSame(folder, workspaceFolder) || disk.find(folder, '.git'));
  return disk.find(folders.at(-1)!, PROJECT_FILE) ?? join(top ?? folders.at(-1)!, PROJECT_FILE);
}
