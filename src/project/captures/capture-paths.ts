// Screenshots, save states and exports go to one folder beside the ROM, so that they do not lie among the sources.
import { dirname, join, stemOf } from '../../base/paths';
import type { Files } from '../../host/files';

export const CAPTURES = 'captures';

export const capturesFolder = (romPath: string): string => join(dirname(romPath), CAPTURES);

/** The ROM's name with another ending, such as `.1.state`, in that folder. */
export const capturePath = (romPath: string, ending: string): string =>
  join(capturesFolder(romPath), stemOf(romPath) + ending);

/** The first of `game-1.png`, `game-2.png` and so on that is free. `suffix` goes before the number. */
export function nextCapturePath(files: Files, romPath: string, extension: string, suffix = ''): string {
  const numbered = (number: number): string => capturePath(romPath, `${suffix}-${number}.${extension}`);
  let number = 1;
  while (files.exists(numbered(number))) number++;
  return numbered(number);
}
