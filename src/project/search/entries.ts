import { attempt, UserError } from '../../base/errors';
import { extensionOf, resolve, rootOf } from '../../base/paths';
import { FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import { isCSource, romsOfCSource, sdccRomsIn } from '../toolchains/sdcc/c-projects';
import { ProgramFinder } from './program-finder';
import { ProjectContext } from '../project-context';
import { playsProgram } from '../testing/test-files';
import { findCPrograms } from '../toolchains/sdcc/c-programs';
import { PROJECT_FILE } from '../project-file';
import { isScriptName } from '../scripts/readers';

export interface FoundPrograms {
  /** The path that was asked for, as the disk spells it. */
  path: string;
  isFolder: boolean;
  entries: string[];
}

/** Why nothing was found at a path, as a clause. */
export function whyMissing(host: Host, path: string): string {
  const stats = attempt(() => host.files.stat(path));
  return stats instanceof UserError ? stats.reason : 'it does not exist';
}

const mayBelongToC = (path: string): boolean =>
  extensionOf(path) === '.s' || /mode4\.json$/i.test(path) || playsProgram(path) || isScriptName(path);

/** Undefined if nothing has that path. */
export async function findPrograms(context: ProjectContext, asked: string): Promise<FoundPrograms | undefined> {
  const { disk } = context;
  const absolute = resolve(asked);
  const [file, folder] = (['file', 'folder'] as const).map((kind) => disk.find(rootOf(absolute), absolute, kind));
  const finder = new ProgramFinder(context);
  const distinct = (entries: string[]): string[] => [...new FileSet(entries, disk.keyOf)];
  if (folder && file !== absolute) {
    const declared = disk.find(folder, PROJECT_FILE) && context.projectFileFor(folder)?.entry;
    if (declared && extensionOf(declared) === '.c') return { path: folder, isFolder: true, entries: [declared] };
    // SDCC leaves assembly files of its own behind.
    const entries = distinct(await finder.inFolder(folder));
    if (entries.some((entry) => isWlaProgram(entry, context))) return { path: folder, isFolder: true, entries };
    const built = findCPrograms(context, folder, true)?.entries ?? sdccRomsIn(disk, folder);
    return { path: folder, isFolder: true, entries: built.length > 0 ? built : entries };
  }
  if (file && isCSource(file)) {
    const built = findCPrograms(context, file, false)?.entries ?? romsOfCSource(context, file);
    // WLA-DX projects have .h files too.
    if (built.length > 0 || extensionOf(file) === '.c') return { path: file, isFolder: false, entries: built };
  }
  const path = file ?? (context.host.files.exists(absolute) ? absolute : undefined);
  if (path === undefined) return undefined;
  const entries = distinct(await finder.forFile(path));
  // A test, a script or an assembly file may belong to a program in C.
  const isSettled = !mayBelongToC(path) || entries.some((entry) => isWlaProgram(entry, context));
  return {
    path,
    isFolder: false,
    entries: (isSettled ? undefined : findCPrograms(context, path, false)?.entries) ?? entries,
  };
}

/**
 * The programs in a folder, or those that a file belongs to; only one if mode4.json names it. A file that nothing
 * includes is its own program. The search for an included file's root goes up no further than `searchRoot`.
 */
export async function findEntries(host: Host, path: string, searchRoot?: string, target?: string): Promise<string[]> {
  return (await findPrograms(new ProjectContext(host, { searchRoot, target }), path))?.entries ?? [];
}

/** Whether an entry is a whole program for WLA-DX, rather than a loose part of one or source for another assembler. */
export function isWlaProgram(entry: string, context: ProjectContext): boolean {
  if (extensionOf(entry) === '.c') return false;
  const { linked, recipe, project } = context.setupOf(entry);
  const isDeclared = project?.entry !== undefined && context.disk.isSame(project.entry, entry);
  return linked || recipe !== undefined || isDeclared || context.traceOf(entry).isProgram;
}
