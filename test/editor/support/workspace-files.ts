import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ROOT } from './root';

export interface Workspace {
  /** A folder to copy, relative to the checkout or absolute. */
  copy?: string;
  /** Files to write after that, by relative path. */
  files?: Record<string, string | Uint8Array>;
  /** The folder's name. Default: that of the copied folder. */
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

export function fillFolder(folder: string, { copy, files = {} }: Workspace) {
  mkdirSync(folder);
  // What playing an example has left in the checkout is no part of it.
  const filter = (path: string) => !(path.startsWith(join(ROOT, 'examples')) && /\.(sms|sym|sav|state)$/.test(path));
  if (copy) cpSync(resolve(ROOT, copy), folder, { recursive: true, filter });
  for (const [path, content] of Object.entries(files)) writeFile(join(folder, path), content);
}

/** All that is under a folder, by absolute path. Only a plain file has bytes. */
export type Snapshot = Map<string, Buffer | undefined>;

export function snapshot(folder: string): Snapshot {
  return new Map(
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      const own = [path, entry.isFile() ? readFileSync(path) : undefined] as const;
      return entry.isDirectory() ? [own, ...snapshot(path)] : [own];
    }),
  );
}

/** What has been added, changed or removed since the snapshot. */
export function changedPaths(folder: string, first: Snapshot) {
  const found = snapshot(folder);
  const isSame = (path: string) =>
    found.has(path) === first.has(path) && isDeepStrictEqual(found.get(path), first.get(path));
  return [...new Set([...first.keys(), ...found.keys()])].filter((path) => !isSame(path));
}

/** Puts a folder's files back as they were. Says whether any had changed. */
export function restore(folder: string, first: Snapshot) {
  const changed = changedPaths(folder, first);
  for (const path of changed) {
    const bytes = first.get(path);
    if (bytes) writeFile(path, bytes);
    else if (first.has(path)) mkdirSync(path, { recursive: true });
    else rmSync(path, { recursive: true, force: true });
  }
  return changed.length > 0;
}

/** An output that is read from disk whenever it is wanted, so that no window holds anything that came from it. */
export const isOutput = (path: string) => /\.(sav|state|wav|vgm)$|-\d+\.png$/.test(path);
