// A project inside another may have no mode4.json to mark it. Its files must still come before the outer project's.
import { isRoutineTestFile } from '../../asm/testing/marks';
import { basename, extensionOf, relative } from '../../base/paths';
import type { Disk } from '../disk';
import { SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';
import { traceFrom } from '../toolchains/wla-dx/include-trace';

const MAX_ROOTS_TRIED = 50;

export const isTestFolder = (folder: string): boolean => /^tests?$/i.test(basename(folder));

export interface OuterProject {
  /** The root files that its mode4.json or its scripts name. */
  roots: string[];
  includeDirs: string[];
}

function holdsProgram(disk: Disk, folder: string): boolean {
  const sources = disk.list(folder, 'file').filter((file) => SOURCE_EXTENSIONS.includes(extensionOf(file)));
  return sources.slice(0, MAX_ROOTS_TRIED).some((file) => traceFrom(disk, [file], folder, []).isProgram);
}

/**
 * The folder of an entry's own project, if an outer project has files with the same names as those that the entry
 * includes. `folders` are the entry's folder and those above it.
 */
export function nestedProjectOf(disk: Disk, entry: string, folders: string[], outer: OuterProject): string | undefined {
  for (const [level, folder] of folders.slice(0, -1).entries()) {
    const trace = isTestFolder(folder) ? undefined : traceFrom(disk, [entry], folder, []);
    if (!trace?.local) continue;
    if (outer.roots.some((root) => trace.files.has(root))) return undefined;
    // A variant that replaces a few files takes the others from the outer project, and so is a part of it.
    if (!trace.isProgram) return undefined;
    const names = [...trace.files].slice(1).map((file) => relative(folder, file));
    const hasSameNamedFiles = (place: string): boolean =>
      names.some((name) => {
        const found = disk.find(place, name);
        return found !== undefined && !trace.files.has(found);
      });
    // Without a program of its own, an outer folder may be where WLA-DX is meant to run.
    const isProject = (place: string): boolean =>
      isRoutineTestFile(entry) || outer.roots.length > 0 || holdsProgram(disk, place);
    const places = [...folders.slice(level + 1), ...outer.includeDirs];
    return places.some((place) => hasSameNamedFiles(place) && isProject(place)) ? folder : undefined;
  }
  return undefined;
}
