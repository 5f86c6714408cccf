// The project that an asset's source belongs to, or would belong to if it were declared.
import { dirname, join } from 'node:path';
import type { Host } from '../../host/host';
import { isGameGearProject } from '../../project/assets/asset-settings';
import { findEntries } from '../../project/search/entries';
import type { ProgramLoader } from '../../project/loader';
import type { ProjectContext } from '../../project/project-context';
import { PROJECT_FILE, type ProjectFile } from '../../project/project-file';
import { findCPrograms } from '../../project/toolchains/sdcc/c-programs';

export interface SourceProject {
  context: ProjectContext;
  file?: ProjectFile;
  /** Where mode4.json is, or belongs. */
  path: string;
  isGameGear: boolean;
  isInC: boolean;
  /** The assembler's. */
  workingDirectory: string;
}

/** The nearest folder that holds both the source and a program. */
async function programFolderOf(host: Host, source: string, top = dirname(source)): Promise<string> {
  const entries = await findEntries(host, top, top);
  let folder = dirname(source);
  while (!host.files.isInside(top, folder) && !entries.some((entry) => host.files.isInside(entry, folder)))
    folder = dirname(folder);
  return folder;
}

/** `workspaceFolder` is the one that holds the source, if any does. */
export async function projectOfSource(
  loader: ProgramLoader,
  source: string,
  workspaceFolder?: string,
  target?: string,
): Promise<SourceProject> {
  const context = loader.context({ target });
  const file = context.projectFileFor(dirname(source));
  const path = file?.path ?? join(await programFolderOf(context.host, source, workspaceFolder), PROJECT_FILE);
  // The root file's name, a build script or the header may also make it a Game Gear game.
  const { program, entry } = file
    ? await loader.check({ program: dirname(path), target: file.target, isPassive: true })
    : {};
  return {
    context,
    file,
    path,
    isGameGear: isGameGearProject(file) || program?.cartridge === 'gg',
    isInC: entry !== undefined && findCPrograms(context, entry, false) !== undefined,
    workingDirectory: entry === undefined ? dirname(path) : context.workingDirectoryFor(entry),
  };
}
