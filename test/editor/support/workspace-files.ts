import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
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

/** Puts a folder's files back as they were. */
export function restore(folder: string, first: Snapshot) {
  const found = snapshot(folder);
  for (const path of found.keys()) if (!first.has(path)) rmSync(path, { recursive: true, force: true });
  for (const [path, bytes] of first) if (bytes && !found.get(path)?.equals(bytes)) writeFile(path, bytes);
}

/** Outputs that are read from disk whenever they are wanted, so that no window holds anything that came from them. */
const OUTPUT = /\.(sav|state|wav|vgm)$|-\d+\.png$/;

/** Removes new outputs. False if anything else differs from the snapshot. */
export function removeOutputs(folder: string, first: Snapshot) {
  const found = snapshot(folder);
  for (const path of found.keys()) {
    if (first.has(path) || !OUTPUT.test(path)) continue;
    rmSync(path, { force: true });
    found.delete(path);
  }
  const isSame = (a?: Buffer, b?: Buffer) => (a && b ? a.equals(b) : a === b);
  return (
    found.size === first.size && [...first].every(([path, bytes]) => found.has(path) && isSame(bytes, found.get(path)))
  );
}
