import { basename, extname, isAbsolute, relative, resolve, sep } from 'node:path';

export const extensionOf = (path: string): string => extname(path).toLowerCase();

export const withoutExtension = (path: string): string => path.slice(0, path.length - extname(path).length);

export const stemOf = (path: string): string => basename(withoutExtension(path));

/** A quicker `join`, for a normalised folder and a plain name. */
export const pathIn = (folder: string, name: string): string =>
  folder.endsWith(sep) ? folder + name : folder + sep + name;

/** Compares only the text, and is true for the folder itself too. `isInside` also follows links. */
export function isInsideByName(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** Resolves a path that a user wrote on any system. */
export const resolveWritten = (folder: string, written: string): string => resolve(folder, written.replace(/\\/g, '/'));

/** The form in which names are compared: macOS stores accents decomposed, and Windows ignores case. */
export const foldName = (name: string): string => name.normalize().toLowerCase();
