import { mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ROOT } from './root';

export interface Workspace {
  /** A folder to copy, relative to the checkout or absolute. */
  copy?: string;
  /** Files to write after that, by relative path. */
  files?: Record<string, string | Uint8Array>;
  /** The folder's name. Default: `project`. */
  name?: string;
  /** The file to show. */
  open?: string;
  /** User settings for this window. */
  settings?: object;
}

export function writeFile(path: string, content: string | Uint8Array) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** All that is under a folder, by relative path. A folder has no bytes, and a link has its target as text. */
export type Snapshot = Map<string, Buffer | string | undefined>;

export function snapshot(folder: string, inner = ''): Snapshot {
  return new Map(
    readdirSync(join(folder, inner), { withFileTypes: true }).flatMap((entry) => {
      const path = join(inner, entry.name);
      if (entry.isDirectory()) return [[path, undefined], ...snapshot(folder, path)] as const;
      return [[path, (entry.isFile() ? readFileSync : readlinkSync)(join(folder, path))]] as const;
    }),
  );
}

/** What a workspace's folder holds at the start of a test. */
export function filesOf({ copy, files = {} }: Workspace): Snapshot {
  const all: Snapshot = copy ? snapshot(resolve(ROOT, copy)) : new Map();
  // What playing an example has left in the checkout is no part of it.
  if (copy?.startsWith('examples'))
    for (const path of all.keys()) if (/\.(sms|sym|sav|state)$/.test(path)) all.delete(path);
  for (const [path, content] of Object.entries(files)) {
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) all.set(folder, undefined);
    all.set(path, Buffer.from(content));
  }
  return all;
}

/** The paths at which a folder differs from what it should hold. */
export function changedPaths(folder: string, wanted: Snapshot) {
  const found = snapshot(folder);
  const isSame = (path: string) =>
    found.has(path) === wanted.has(path) && isDeepStrictEqual(found.get(path), wanted.get(path));
  return [...new Set([...found.keys(), ...wanted.keys()])].filter((path) => !isSame(path));
}

/** Makes a folder hold these files and no others. Says whether any had to change. */
export function fillFolder(folder: string, wanted: Snapshot) {
  mkdirSync(folder, { recursive: true });
  const changed = changedPaths(folder, wanted);
  for (const path of changed) {
    const bytes = wanted.get(path);
    if (bytes) writeFile(join(folder, path), bytes);
    else if (wanted.has(path)) mkdirSync(join(folder, path), { recursive: true });
    else rmSync(join(folder, path), { recursive: true, force: true });
  }
  return changed.length > 0;
}
