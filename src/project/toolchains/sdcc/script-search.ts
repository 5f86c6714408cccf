// Finds the C programs that a project's Makefiles, shell scripts and batch files build. It converts nothing.
import { getOrCreate } from '../../../base/lists';
import { basename, dirname, extensionOf, isInsideByName, relative } from '../../../base/paths';
import type { Disk } from '../../disk';
import type { ProjectContext } from '../../project-context';
import { cartridgeFromName } from '../../rom/rom-file';
import { isHiddenFolder } from '../../rom/nearby';
import { scriptsIn } from '../../scripts/readers';
import { sdccRomsIn } from './c-projects';
import { isKitFile } from './kit-names';
import { definesMain } from './project-sources';
import { ScriptCalls, type ScriptProgram } from './script-calls';

const MAX_FOLDERS = 200;
const MAX_SCRIPTS = 30;
const MAY_CALL_SDCC = /sdcc|^[ \t]*@?(-?include|call|source|\.)\s/im;

export interface ScriptedProgram {
  script: string;
  /** Where the script starts. */
  start: string;
  /** Among the programs that the script links. */
  index: number;
  program: ScriptProgram;
  entry: string;
  sources: string[];
  /** The project's folder, which holds the script and the entry. */
  root: string;
  /** How many of its sources and objects do not exist. Some may be made when it is built. */
  missing: number;
}

const isForSega = ({ rom, inputs }: ScriptProgram): boolean =>
  rom
    ? cartridgeFromName(rom.output) !== undefined || inputs.some(({ path }) => isKitFile(path))
    : inputs.some(({ path }) => /^(crt0b?_s[mg]|smslib)/i.test(basename(path)));

function programsFrom(disk: Disk, script: string, start: string): ScriptedProgram[] {
  const calls = new ScriptCalls(disk);
  calls.run.follow(script, start);
  return calls.programs.flatMap((program, index) => {
    const named = program.inputs.flatMap(({ module }) => module?.source ?? []);
    const sources = named.filter((path) => disk.find(dirname(path), basename(path)));
    const inC = sources.filter((path) => extensionOf(path) === '.c');
    // The main function may be in a file that one of them includes.
    const entry =
      inC.find((path) => definesMain(disk, path)) ?? inC.find((path) => /main/i.test(basename(path))) ?? inC[0];
    if (entry === undefined || !isForSega(program)) return [];
    let root = start;
    while (!isInsideByName(entry, root) && root !== dirname(root)) root = dirname(root);
    const absent = program.inputs.filter(({ path, isFound }) => !isFound && !isKitFile(path));
    return {
      script,
      start,
      index,
      program,
      entry,
      sources,
      root,
      missing: named.length - sources.length + absent.length,
    };
  });
}

/** A script in a folder of its own may be meant to be run from the one above. */
function programsOfScript(disk: Disk, script: string): ScriptedProgram[] {
  const own = programsFrom(disk, script, dirname(script));
  const isAbove = own.length === 0 && !disk.list(dirname(script), 'file').some((path) => extensionOf(path) === '.c');
  return isAbove ? programsFrom(disk, script, dirname(dirname(script))) : own;
}

const known = new WeakMap<Disk, Map<string, ScriptedProgram[]>>();

function programsIn(disk: Disk, folder: string): ScriptedProgram[] {
  return getOrCreate(
    getOrCreate(known, disk, () => new Map()),
    folder,
    () =>
      scriptsIn(disk, folder)
        .filter((script) => MAY_CALL_SDCC.test(disk.tryReadText(script) ?? ''))
        .slice(0, MAX_SCRIPTS)
        .flatMap((script) => programsOfScript(disk, script)),
  );
}

/** The kit has examples of its own. */
const foldersIn = (disk: Disk, folder: string): string[] =>
  disk.list(folder, 'folder', false).filter((path) => !isHiddenFolder(path) && !/^devkitsms/i.test(basename(path)));

function programsBelow(disk: Disk, top: string): ScriptedProgram[] {
  let folders = [top];
  for (let level = 0; level < 3; level++) {
    const found = folders.flatMap((folder) => programsIn(disk, folder));
    if (found.length > 0) return found;
    folders = folders.flatMap((folder) => foldersIn(disk, folder)).slice(0, MAX_FOLDERS);
  }
  return [];
}

/** The nearest that build a file, or else, if `mayBeHeld`, whose folder holds it. */
function programsAbove(context: ProjectContext, path: string, start: string, mayBeHeld: boolean): ScriptedProgram[] {
  const { disk } = context;
  let holding: ScriptedProgram[] = [];
  for (const folder of context.foldersToSearch(start)) {
    const near = [folder, ...foldersIn(disk, folder).slice(0, MAX_FOLDERS)].flatMap((each) => programsIn(disk, each));
    const building = near.filter(({ script, sources }) => disk.isAmong(path, [script, ...sources]));
    if (building.length > 0) return building;
    if (holding.length === 0 && mayBeHeld) holding = near.filter(({ root }) => isInsideByName(path, root));
  }
  return holding;
}

/** The programs of a folder, or those that a file belongs to. */
export function scriptedPrograms(context: ProjectContext, path: string, isFolder: boolean): ScriptedProgram[] {
  const { disk } = context;
  const project = context.projectFileFor(isFolder ? path : dirname(path));
  if (project?.sources || (project?.entry && extensionOf(project.entry) !== '.c')) return [];
  // Another main function is another program, such as a tool for the PC.
  const isOther = !isFolder && definesMain(disk, path);
  const start = isFolder ? path : dirname(path);
  let found: ScriptedProgram[];
  if (project?.script)
    found = programsOfScript(disk, project.script).filter(({ entry }) => !isOther || disk.isSame(entry, path));
  else {
    found = isFolder ? programsBelow(disk, path) : [];
    if (found.length === 0) found = programsAbove(context, path, start, !isOther);
  }
  const games = found.filter(({ entry, root }) => !/(^|[\\/_])tests?[\\/_.]/i.test(relative(root, entry)));
  // A program of unit tests has most of the game's sources too.
  if (games.length > 0 && !isOther && !project?.entry) found = games;
  // The user's own task builds the ROM.
  if (context.hints.prefersBuiltRom && found.some(({ root }) => sdccRomsIn(disk, root).length > 0)) return [];
  return project?.entry && !isOther ? found.filter(({ entry }) => disk.isSame(entry, project.entry!)) : found;
}
