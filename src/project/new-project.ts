import { attempt, UserError } from '../base/errors';
import { listOf } from '../base/format';
import { join, relative, resolve } from '../base/paths';
import type { Files } from '../host/files';
import type { Host } from '../host/host';
import { PROJECT_FILE } from './project-file';

/** What building, playing or testing the starter in place leaves there. */
const BUILD_PRODUCTS = /\.(sms|sym|sav|state|bak|(actual|diff)\.png)$/i;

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

function filesUnder(files: Files, folder: string): string[] {
  const own = files.list(folder, 'file').filter((file) => !BUILD_PRODUCTS.test(file));
  return [...own, ...files.list(folder, 'folder').flatMap((inner) => filesUnder(files, inner))].sort();
}

/** Copies the starter into `folder`, which may exist and hold other things. Replaces no file. */
export function createProject({ files, outputs, trust }: Host, folder: string, packageRoot: string): NewProject {
  const failure = (message: string, remedy: string): UserError =>
    new UserError(message, { code: 'cannot-create', remedy, file: resolve(folder) });
  const starter = join(packageRoot, 'examples', 'starter');
  const exists = (name: string): boolean => files.exists(join(folder, name));
  const create = (name: string, data: Uint8Array | string): void => {
    const error = attempt(() => outputs.create(join(folder, name), data));
    if (error)
      throw failure(`Cannot make a project in ${folder}: ${error.reason}.`, 'Choose a folder that you can write to.');
  };

  // An untrusted workspace cannot see the starter, so that error must come first.
  if (trust.isRestricted)
    throw failure(`Cannot make a project in ${folder}: the workspace is not trusted.`, 'Trust it first.');
  if (!files.exists(starter)) throw failure(`The starter project is missing from ${starter}.`, 'Install Mode 4 again.');
  if (files.exists(folder) && files.kindOf(folder) !== 'folder')
    throw failure(`${folder} already exists, and is not a folder.`, 'Choose another name.');
  const names = filesUnder(files, starter).map((file) => relative(starter, file));
  const taken = names.filter(exists);
  if (taken.length > 0)
    throw failure(`${folder} is not empty: it already holds ${listOf(taken, 'and')}.`, 'Choose a new or empty folder.');
  for (const name of names) create(name, files.read(join(starter, name)));
  const kept = Object.keys(SETTINGS).filter(exists);
  for (const [name, text] of Object.entries(SETTINGS)) if (!kept.includes(name)) create(name, text);
  const note = `Kept the folder's own ${listOf(kept, 'and')}, which may need changes for the new project.`;
  return { entry: resolve(folder, 'main.asm'), note: kept.length > 0 ? note : undefined };
}
