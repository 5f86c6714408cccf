import { constants, copyFileSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { makeFolder } from './atomic-write';
import { listOf } from './faults';
import { causeOf } from './files/read-file';
import { PROJECT_FILE } from './project-file';

/** What building, playing or testing the starter in place leaves there. */
const BY_PRODUCTS = /\.(sms|sym|sav|state|bak|(actual|diff)\.png)$/i;

/** These are not files of the starter, because npm leaves every .gitignore out of a package. */
const SETTINGS = {
  [PROJECT_FILE]: '{\n  "version": 1,\n  "entry": "main.asm"\n}\n',
  '.gitignore': `# What a build makes
*.sms
*.gg
*.sym

# Cartridge saves, save states and backups
*.sav
*.state
*.bak

# What a failed test leaves
*.actual.png
*.diff.png
`,
};

export interface NewProject {
  entry: string;
  /** Says which of the folder's own settings files were kept, if any. */
  note?: string;
}

function filesUnder(root: string, folder = ''): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = join(folder, entry.name);
    return entry.isDirectory() ? filesUnder(root, name) : BY_PRODUCTS.test(name) ? [] : [name];
  });
}

/** Copies the starter into `folder`, which may exist and hold other things. Replaces no file. */
export function createProject(folder: string, packageRoot: string): NewProject | { error: string } {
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
    const kept = Object.keys(SETTINGS).filter((name) => existsSync(join(folder, name)));
    for (const [name, text] of Object.entries(SETTINGS)) {
      if (!kept.includes(name)) writeFileSync(join(folder, name), text, { flag: 'wx' });
    }
    const note = `Kept the folder's own ${listOf(kept, 'and')}, which may need changes for the new project.`;
    return { entry: resolve(folder, 'main.asm'), note: kept.length > 0 ? note : undefined };
  } catch (error) {
    return { error: `Cannot make a project in ${folder}: ${causeOf(error)}. Choose a folder that you can write to.` };
  }
}
