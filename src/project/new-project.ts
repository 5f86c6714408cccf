import { constants, copyFileSync, existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { makeFolder } from './atomic-write';
import { listOf } from './faults';
import { causeOf } from './files/read-file';

/** What building, playing or testing the starter in place leaves there. */
const BY_PRODUCTS = /\.(sms|sym|sav|state|(actual|diff)\.png)$/i;

function filesUnder(root: string, folder = ''): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = join(folder, entry.name);
    return entry.isDirectory() ? filesUnder(root, name) : BY_PRODUCTS.test(name) ? [] : [name];
  });
}

/** Copies the starter into `folder`, which may exist and hold other things. Replaces no file. */
export function createProject(folder: string, packageRoot: string): { entry: string } | { error: string } {
  const starter = join(packageRoot, 'examples', 'starter');
  if (!existsSync(starter)) return { error: `The starter project is missing from ${starter}. Install Mode 4 again.` };
  try {
    if (existsSync(folder) && !statSync(folder).isDirectory()) {
      return { error: `${folder} already exists, and is not a folder. Choose another name.` };
    }
    const names = filesUnder(starter);
    const taken = names.filter((name) => existsSync(join(folder, name)));
    if (taken.length > 0) {
      return {
        error: `${folder} is not empty: it already holds ${listOf(taken, 'and')}. Choose a new or empty folder.`,
      };
    }
    for (const name of names) {
      makeFolder(dirname(join(folder, name)));
      copyFileSync(join(starter, name), join(folder, name), constants.COPYFILE_EXCL);
    }
    return { entry: resolve(folder, 'main.asm') };
  } catch (error) {
    return { error: `Cannot make a project in ${folder}: ${causeOf(error)}. Choose a folder that you can write to.` };
  }
}
