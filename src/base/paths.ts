// Paths as text, by the rules of the system that this runs on. To compare files, use `Files` in src/host.
import { pathRules } from './path-rules';

/** Absent in a browser, where paths are those of POSIX and relative ones start from the root. */
const system: Pick<NodeJS.Process, 'platform' | 'env' | 'cwd'> | undefined = globalThis.process;

const currentFolder = (drive?: string): string => (drive && system?.env[`=${drive}`]) || (system?.cwd() ?? '/');

/** For the paths in shell scripts and makefiles. */
export const posix = pathRules('/', currentFolder);

export const { sep, rootOf, isAbsolute, basename, dirname, extname, join, resolve, relative } =
  system?.platform === 'win32' ? pathRules('\\', currentFolder) : posix;

export const extensionOf = (path: string): string => extname(path).toLowerCase();

export const withoutExtension = (path: string): string => path.slice(0, path.length - extname(path).length);

/** A file's name without its folder, whichever system wrote the path. */
export const fileNameOf = (path: string): string => path.replace(/^.*[\\/]/, '');

export const stemOf = (path: string): string => basename(withoutExtension(path));

/** A faster `join`, for a normalised folder and a plain name. */
export const pathIn = (folder: string, name: string): string =>
  folder.endsWith(sep) ? folder + name : folder + sep + name;

/** Compares only the text, and is true for the folder itself too. `Files.isInside` also follows links. */
export function isInsideByName(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** Resolves a path that a user wrote on any system. */
export const resolveWritten = (folder: string, written: string): string => resolve(folder, written.replace(/\\/g, '/'));

/** A path as a project's files have it: from `folder`, and with `/` on any system. */
export const writtenPath = (folder: string, path: string): string => relative(folder, path).replaceAll('\\', '/');

/** The form in which names are compared: macOS stores accents decomposed, and Windows ignores case. */
export const foldName = (name: string): string => name.normalize().toLowerCase();
