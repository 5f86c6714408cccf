// Which files make up a C project that has a mode4.json and no build script.
import { basename, dirname, extensionOf, fileNameOf, foldName } from '../../../base/paths';
import type { Disk } from '../../disk';
import { PROJECT_FILE, type ProjectFile } from '../../project-file';
import { isHiddenFolder } from '../../rom/nearby';
import { OUTPUT_FOLDER } from '../../rom/source-finder';
import { includedNames } from './source-copies';

const MAX_FOLDERS = 500;
/** These hold programs for the PC, or the kit, which comes built. */
const OTHER_FOLDER = /^(tools?|tests?|scripts?|examples?|docs?|devkitsms.*|smslib|psglib|sglib)$/i;

export const isModuleSource = (path: string): boolean => ['.c', '.s'].includes(extensionOf(path));

export const withoutComments = (text: string): string =>
  text.replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, (match) => (match[0] === '"' ? match : ' '));

export function definesMain(disk: Disk, path: string): boolean {
  const text = extensionOf(path) === '.c' ? (disk.tryReadText(path) ?? '') : '';
  return text.includes('main') && /\b(void|int)\s+main\s*\([^()]*\)[\w\s]*\{/.test(withoutComments(text));
}

function filesUnder(disk: Disk, top: string): string[] {
  const folders = [top];
  for (const folder of folders) {
    const isOwn = (path: string): boolean =>
      !isHiddenFolder(path) &&
      ![OUTPUT_FOLDER, OTHER_FOLDER].some((name) => name.test(basename(path))) &&
      !disk.find(path, PROJECT_FILE);
    if (folders.length < MAX_FOLDERS) folders.push(...disk.list(folder, 'folder', false).filter(isOwn));
  }
  return folders.flatMap((folder) => disk.list(folder, 'file'));
}

/** The files to compile, assemble or link, in a fixed order. In a folder, a file that another includes is not one. */
export function sourcesOf(disk: Disk, project: ProjectFile): string[] {
  const listed = project.sources ?? [dirname(project.path)];
  const found = listed.map((path) => (disk.find(path, '.', 'folder') ? filesUnder(disk, path) : undefined));
  const texts = listed.flatMap((path, index) => found[index] ?? path).filter((path) => /\.[chs]$/i.test(path));
  const names = texts.flatMap((path) => includedNames(disk.tryRead(path) ?? new Uint8Array()));
  const included = new Set(names.map((name) => foldName(fileNameOf(name))));
  const isModule = (path: string): boolean => isModuleSource(path) && !included.has(foldName(basename(path)));
  return [...new Set(listed.flatMap((path, index) => found[index]?.filter(isModule) ?? path))];
}
