// The path rules of POSIX and of Windows, with the same results as `node:path`. `paths.ts` picks those of the system.

export interface PathRules {
  sep: '/' | '\\';
  /** As written: `/`, `C:\`, `C:` or `\\server\share\`. Empty for a relative path. */
  rootOf(path: string): string;
  isAbsolute(path: string): boolean;
  basename(path: string): string;
  dirname(path: string): string;
  extname(path: string): string;
  join(...paths: string[]): string;
  resolve(...paths: string[]): string;
  relative(from: string, to: string): string;
}

const WINDOWS_ROOT = /^(?:[\\/]{2}[^\\/]+[\\/]+[^\\/]+|[a-z]:)?[\\/]?/i;

/** `currentFolder` may be given a drive, as Windows keeps a current folder for each. */
export function pathRules(sep: PathRules['sep'], currentFolder: (drive?: string) => string): PathRules {
  const isWindows = sep === '\\';
  const separators = isWindows ? /[\\/]+/ : /\/+/;
  const isSep = (character: string | undefined): boolean => character === '/' || character === sep;
  const rootOf = (path: string): string => (isWindows ? WINDOWS_ROOT.exec(path)![0] : path[0] === '/' ? '/' : '');
  const isAbsolute = (path: string): boolean => isSep(path[0]) || rootOf(path).length > 2;

  /** `C:` or `\\server\share`, if the path starts with either. */
  function driveOf(path: string): string {
    const names = rootOf(path).split(separators).filter(Boolean);
    return names.length === 2 ? `\\\\${names.join(sep)}` : (names[0] ?? '');
  }

  /** Where the last name starts and ends, looking no further back than `limit`. */
  function lastName(path: string, limit: number): { start: number; end: number } {
    let end = path.length;
    while (end > limit && isSep(path[end - 1])) end--;
    let start = end;
    while (start > limit && !isSep(path[start - 1])) start--;
    return { start, end };
  }

  function basename(path: string): string {
    const { start, end } = lastName(path, isWindows && /^[a-z]:/i.test(path) ? 2 : 0);
    return path.slice(start, end);
  }

  function dirname(path: string): string {
    const root = rootOf(path);
    const { start } = lastName(path, root.length);
    if (start === root.length) return root || '.';
    // POSIX lets a system give two leading slashes a meaning of their own.
    return !isWindows && root && start === 2 ? '//' : path.slice(0, start - 1);
  }

  function extname(path: string): string {
    const name = basename(path);
    const dot = name.lastIndexOf('.');
    return dot > 0 && name !== '..' ? name.slice(dot) : '';
  }

  /** Removes empty names, `.` and `..` from a path that has no root. */
  function simplify(path: string, isBelowRoot: boolean): string {
    const names: string[] = [];
    for (const name of path.split(separators)) {
      if (name === '' || name === '.') continue;
      if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop();
      else if (name !== '..' || !isBelowRoot) names.push(name);
    }
    return names.join(sep);
  }

  function join(...paths: string[]): string {
    const parts = paths.filter(Boolean);
    let path = parts.join(sep);
    // Joining must not make a server's name out of a folder's.
    if (isWindows && !/^[\\/]{2}[^\\/]/.test(parts[0] ?? '')) path = path.replace(/^[\\/]+/, sep);
    const absolute = isAbsolute(path);
    const rest = simplify(path.slice(rootOf(path).length), absolute) || (absolute ? '' : '.');
    return driveOf(path) + (absolute ? sep : '') + rest + (rest && isSep(path.at(-1)) ? sep : '');
  }

  function resolve(...paths: string[]): string {
    let [drive, rest, absolute] = ['', '', false];
    for (let at = paths.length - 1; at >= -1 && !(absolute && (drive || !isWindows)); at--) {
      const path = at < 0 ? currentFolder(drive) : paths[at];
      const own = isWindows ? driveOf(path) : '';
      if (own && drive && own.toLowerCase() !== drive.toLowerCase()) continue;
      drive ||= own;
      if (!absolute) rest = path.slice(rootOf(path).length) + sep + rest;
      absolute ||= isAbsolute(path);
    }
    return drive + sep + simplify(rest, true);
  }

  function relative(from: string, to: string): string {
    const [source, target] = [from, to].map((path) => resolve(path).split(sep).filter(Boolean));
    const fold = (name?: string): string | undefined => (isWindows ? name?.toLowerCase() : name);
    let shared = 0;
    while (shared < source.length && fold(source[shared]) === fold(target[shared])) shared++;
    if (isWindows && shared === 0) return resolve(to);
    return [...source.slice(shared).fill('..'), ...target.slice(shared)].join(sep);
  }

  return { sep, rootOf, isAbsolute, basename, dirname, extname, join, resolve, relative };
}
