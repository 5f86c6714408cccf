import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, findProgram, installWithApt, programFromSetting, succeeds } from './system.mjs';

const PACKAGES = ['sdcc', 'sdcc-libraries'];
const unpacked = () => join(cacheFolder(), 'sdcc');

/** SDCC's compiler, if it is there. Its assembler is beside it. */
export const findSdcc = () => programFromSetting('MODE4_SDCC') ?? findProgram('sdcc', join(unpacked(), 'usr/bin/sdcc'));

/** A user who is not root gets the packages unpacked in the cache. */
function installFromDebian(apt) {
  if (installWithApt(PACKAGES)) return;
  const cwd = unpacked();
  mkdirSync(cwd, { recursive: true });
  succeeds(apt, ['download', '-qq', ...PACKAGES], { cwd });
  for (const file of readdirSync(cwd).filter((name) => name.endsWith('.deb'))) {
    succeeds('dpkg-deb', ['-x', file, '.'], { cwd });
    rmSync(join(cwd, file));
  }
}

/** Finds SDCC, installing it from Debian or Homebrew if need be. Undefined on a system that has neither. */
export function installSdcc() {
  if (findSdcc()) return findSdcc();
  const [apt, brew] = [findProgram('apt-get'), findProgram('brew')];
  if (apt || brew) console.log('Installing SDCC...');
  if (apt) installFromDebian(apt);
  else if (brew) succeeds(brew, ['install', 'sdcc']);
  return findSdcc();
}
