// Which files are build scripts, and what follows each kind.
import { basename, dirname } from '../../base/paths';
import type { Disk } from '../disk';
import { Batch } from './batch';
import { Make } from './make';
import { Shell } from './shell';
import type { Transcript } from './transcript';

const KINDS = [
  { name: /^(gnu)?makefile(\.\w+)?$/i, Reader: Make },
  { name: /\.(ba)?sh$|^(build|compile|make)$/i, Reader: Shell },
  { name: /\.(bat|cmd)$/i, Reader: Batch },
];

const kindOf = (path: string): (typeof KINDS)[number] | undefined =>
  KINDS.find(({ name }) => name.test(basename(path)));

export const isScriptName = (path: string): boolean => kindOf(path) !== undefined;

export const isMakefile = (path: string): boolean => kindOf(path)?.Reader === Make;

/** Makefiles, shell scripts, then batch files, and `build` before `build-debug`. */
export function scriptsIn(disk: Disk, folder: string): string[] {
  const files = disk.list(folder, 'file');
  return KINDS.flatMap(({ name }) =>
    files.filter((path) => name.test(basename(path))).sort((a, b) => a.length - b.length),
  );
}

/** `folder` is where the script starts. `args` are given only by another script, and `make -f` takes a file of any name. */
export function readerFor(
  transcript: Transcript,
  script: string,
  folder = dirname(script),
  args?: string[],
): { follow(text: string): void } {
  return new (kindOf(script)?.Reader ?? Make)(transcript, script, folder, args);
}
