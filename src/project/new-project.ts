import { attempt, UserError } from '../base/errors';
import { listOf } from '../base/format';
import { dirname, join, relative, resolve } from '../base/paths';
import type { Files } from '../host/files';
import type { Host } from '../host/host';
import { CAPTURES } from './captures/capture-paths';
import { PROJECT_FILE } from './project-file-name';
import { TEMPLATES, type TemplateName } from './templates';

/** What building, playing or testing a template in place leaves there. */
const BUILD_PRODUCTS =
  /\.(sms|gg|sym|cdb|noi|sav|state|bak|(actual|diff)\.png)$|[\\/]((converted|captures)[\\/].*|compile_commands\.json)$/i;

const ignoreFile = (products: string[]): string => `# What a build makes
${products.join('\n')}

# Cartridge saves, save states and backups
*.sav
*.state
*.bak

# What a failed test leaves
*.actual.png
*.diff.png
`;

/** The C/C++ extension reads compile_commands.json only if it is told to. clangd finds it by itself. */
const C_PROPERTIES = {
  version: 4,
  configurations: [{ name: 'SDCC', compileCommands: '${workspaceFolder}/compile_commands.json' }],
};

const projectFileFor = (entry: string): string => `{
  "version": 1,
  "entry": "${entry}",
  "targets": {
    "debug": { "defines": { "DEBUG": 1 }, "powerOn": "random", "vramTiming": "console" }
  }
}
`;

/** A folder may have its own of these. They are made here, because npm leaves every .gitignore out of a package. */
function settingsFor(entry: string, names: string[]): Record<string, string> {
  const isC = entry.endsWith('.c');
  const hasProjectFile = names.includes(PROJECT_FILE);
  const symbols = isC ? ['*.cdb', '*.noi', 'compile_commands.json'] : ['*.sym'];
  return {
    ...(!hasProjectFile && { [PROJECT_FILE]: projectFileFor(entry) }),
    '.gitignore': ignoreFile(['*.sms', '*.gg', ...symbols, `${CAPTURES}/`, ...(hasProjectFile ? ['converted/'] : [])]),
    ...(isC && { '.vscode/c_cpp_properties.json': `${JSON.stringify(C_PROPERTIES, undefined, 2)}\n` }),
  };
}

export interface NewProject {
  entry: string;
  /** Says which of the folder's own settings files were kept, if any. */
  note?: string;
}

function filesUnder(files: Files, folder: string): string[] {
  const own = files.list(folder, 'file').filter((file) => !BUILD_PRODUCTS.test(file));
  return [...own, ...files.list(folder, 'folder').flatMap((inner) => filesUnder(files, inner))].sort();
}

/** The folder to suggest for a new project: beside the open one, and outside any project that holds that. */
export function placeForNewProject({ files, environment }: Host, openFolder: string | undefined): string {
  const { homeFolder } = environment;
  if (openFolder === undefined || openFolder === homeFolder) return homeFolder;
  let place = dirname(openFolder);
  for (let folder = place; folder !== homeFolder && folder !== dirname(folder); folder = dirname(folder))
    if (files.exists(join(folder, PROJECT_FILE))) place = dirname(folder);
  return place === dirname(place) ? homeFolder : place;
}

/** Copies a template into `folder`, which may exist and hold other things. Replaces no file. */
export function createProject(
  { files, outputs, trust }: Host,
  folder: string,
  packageRoot: string,
  template: TemplateName = 'starter',
): NewProject {
  const failure = (message: string, remedy: string): UserError =>
    new UserError(message, { code: 'cannot-create', remedy, file: resolve(folder) });
  const { entry } = TEMPLATES[template];
  const original = join(packageRoot, 'examples', template);
  const exists = (name: string): boolean => files.exists(join(folder, name));
  const create = (name: string, data: Uint8Array | string): void => {
    const error = attempt(() => outputs.create(join(folder, name), data));
    if (error)
      throw failure(`Cannot make a project in ${folder}: ${error.reason}.`, 'Choose a folder that you can write to.');
  };

  // An untrusted workspace cannot see the template, so that error must come first.
  if (trust.isRestricted)
    throw failure(`Cannot make a project in ${folder}: the workspace is not trusted.`, 'Trust it first.');
  if (!files.exists(original)) throw failure(`The template is missing from ${original}.`, 'Install Mode 4 again.');
  if (files.exists(folder) && files.kindOf(folder) !== 'folder')
    throw failure(`${folder} already exists, and is not a folder.`, 'Choose another name.');
  const names = filesUnder(files, original).map((file) => relative(original, file));
  const taken = names.filter(exists);
  if (taken.length > 0)
    throw failure(`${folder} is not empty: it already holds ${listOf(taken, 'and')}.`, 'Choose a new or empty folder.');
  for (const name of names) create(name, files.read(join(original, name)));
  const settings = settingsFor(entry, names);
  const kept = Object.keys(settings).filter(exists);
  for (const [name, text] of Object.entries(settings)) if (!kept.includes(name)) create(name, text);
  const note = `Kept the folder's own ${listOf(kept, 'and')}, which may need changes for the new project.`;
  return { entry: resolve(folder, entry), note: kept.length > 0 ? note : undefined };
}
