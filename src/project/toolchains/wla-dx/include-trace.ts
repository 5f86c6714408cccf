import { dirname, foldName, isAbsolute } from '../../../base/paths';
import { FileSet } from '../../../host/file-map';
import type { Disk } from '../../disk';
import { outlineOf } from './outline';

/** Where a program's includes lead from one working directory. */
export interface Trace {
  workingDirectory: string;
  /** The roots themselves, and all that they include. */
  files: FileSet;
  /** How many names lead nowhere. */
  missing: number;
  /** How many are found only beside a source file, where WLA-DX does not look. */
  besideSource: number;
  /** How many are found by way of the working directory. */
  local: number;
  /** It has both a memory map and something to put in the ROM, as a program must and a part of one seldom does. */
  isProgram: boolean;
  computesNames: boolean;
  /** The `.h` files that are included, found or not, by `foldName` of their names without folders. */
  headerNames: Set<string>;
}

const MAX_DEPTH = 200;

/** Follows includes in the assembler's order of search. */
export function traceFrom(disk: Disk, roots: string[], workingDirectory: string, includeDirs: string[]): Trace {
  const trace = {
    workingDirectory,
    files: new FileSet([], disk.keyOf),
    missing: 0,
    besideSource: 0,
    local: 0,
    computesNames: false,
    headerNames: new Set<string>(),
  };
  let [mapsMemory, placesBytes] = [false, false];
  let incdir = '';

  const locate = (name: string, file: string, root: string): string | undefined => {
    const within = (folder: string): string | undefined =>
      incdir && !isAbsolute(name) ? disk.find(folder, `${incdir}/${name}`) : undefined;
    let found = within(workingDirectory);
    if (!found) for (const folder of includeDirs) if ((found = disk.find(folder, name))) return found;
    found ??= disk.find(workingDirectory, name);
    if (found) {
      trace.local++;
      return found;
    }
    for (const folder of [dirname(file), dirname(root)]) found ??= within(folder) ?? disk.find(folder, name);
    trace[found ? 'besideSource' : 'missing']++;
    return found;
  };

  const visit = (file: string, root: string, depth: number): void => {
    if (trace.files.has(file) || depth > MAX_DEPTH) return;
    trace.files.add(file);
    const bytes = disk.tryRead(file);
    if (!bytes) return;
    const outline = outlineOf(bytes);
    mapsMemory ||= outline.mapsMemory;
    placesBytes ||= outline.placesBytes;
    trace.computesNames ||= outline.computesNames;
    for (const { kind, name } of outline.references) {
      if (kind === 'incdir') incdir = name;
      if (/\.h$/i.test(name)) trace.headerNames.add(foldName(name.replace(/.*[\\/]/, '')));
      const found = kind === 'incdir' ? undefined : locate(name, file, root);
      if (found && kind === 'source') visit(found, root, depth + 1);
      else if (found) trace.files.add(found);
    }
  };

  for (const root of roots) {
    incdir = '';
    visit(root, root, 0);
  }
  return { ...trace, isProgram: mapsMemory && placesBytes };
}

/** Of several possible working directories, the first from which most includes are found, and found as WLA-DX would. */
export function bestTrace(disk: Disk, roots: string[], folders: string[], includeDirs: string[]): Trace {
  let best = traceFrom(disk, roots, folders[0], includeDirs);
  for (const folder of folders.slice(1)) {
    if (best.missing + best.besideSource === 0) break;
    const trace = traceFrom(disk, roots, folder, includeDirs);
    const gain =
      trace.files.size - best.files.size || best.missing - trace.missing || best.besideSource - trace.besideSource;
    if (gain > 0) best = trace;
  }
  return best;
}
