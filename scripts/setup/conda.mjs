import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, succeeds } from './system.mjs';

export const findConda = () => findProgram('micromamba', 'mamba', 'conda');

/** A folder that an interrupted installation left does not count. */
export const isComplete = (prefix) => existsSync(join(prefix, '.complete'));

export const markComplete = (prefix) => writeFileSync(join(prefix, '.complete'), '');

/** Installs a package of conda-forge into a folder of its own, and says whether that worked. */
export function installFromCondaForge(prefix, spec, ...options) {
  rmSync(prefix, { recursive: true, force: true });
  const args = ['create', '--yes', '--quiet', '--prefix', prefix, '--override-channels', '-c', 'conda-forge'];
  if (!succeeds(findConda(), [...args, ...options, spec])) return false;
  markComplete(prefix);
  return true;
}
