// An untrusted workspace's limits: nothing is written, and nothing outside some folders is read. They are kept in the
// environment, so that every worker and child process is born with them.
import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { isInsideByName } from './paths';

const VARIABLE = 'MODE4_CONFINED_TO';
/** As many as Linux follows for one path. */
export const MAX_LINKS = 40;

/** Why a file is not read, and why none is written, as clauses. */
export const OUTSIDE = 'it is outside the workspace, which is not trusted';
export const NOT_TRUSTED = 'the workspace is not trusted';

/** Without `folders`, lifts the limits. */
export function confineTo(folders: string[] | undefined): void {
  if (folders) process.env[VARIABLE] = JSON.stringify([...new Set(folders.flatMap(spellingsOf))]);
  else delete process.env[VARIABLE];
}

export const isConfined = (): boolean => process.env[VARIABLE] !== undefined;

function spellingsOf(folder: string): string[] {
  try {
    return [resolve(folder), realpathSync.native(folder)];
  } catch {
    return [resolve(folder)];
  }
}

export function linkTarget(path: string): string | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** `above` is a folder on the way to the workspace, which may be passed through but not listed. */
type Place = 'inside' | 'above' | 'outside';

/**
 * Where a path leads. Links are followed here, a step at a time, because even asking the system about a path outside
 * can do harm: Windows logs in to a server that a path names.
 */
export function placeOf(path: string): Place {
  const setting = process.env[VARIABLE];
  if (setting === undefined) return 'inside';
  const folders: string[] = JSON.parse(setting);
  const byName = (name: string): Place => {
    if (folders.some((folder) => isInsideByName(name, folder))) return 'inside';
    return folders.some((folder) => isInsideByName(folder, name)) ? 'above' : 'outside';
  };

  let here = '';
  const ahead: string[] = [];
  const turnTo = (target: string): void => {
    const { root } = parse(target);
    if (root) here = resolve(here, root);
    ahead.unshift(...target.slice(root.length).split(sep === '/' ? sep : /[\\/]/));
  };
  // Windows takes `..` by the letter, and other systems from wherever a link has led.
  turnTo(sep === '/' && isAbsolute(path) ? path : resolve(path));
  for (let links = 0, part = ahead.shift(); part !== undefined; part = ahead.shift()) {
    const next = part === '..' ? dirname(here) : join(here, part);
    if (byName(next) === 'outside') return 'outside';
    const target = linkTarget(next);
    if (target === undefined) here = next;
    else if (++links > MAX_LINKS) return 'outside';
    else turnTo(target);
  }
  return byName(here);
}

export const mayRead = (path: string): boolean => placeOf(path) === 'inside';
