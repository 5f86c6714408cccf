import type { AssemblyRequest, FileAccess } from '../../../asm/request';
import type { Assembly } from '../../../asm/result';
import type { TestMarks } from '../../../asm/testing/marks';
import { TestRecorder } from '../../../asm/testing/test-recorder';
import { dirname, relative } from '../../../base/paths';
import { encodeUtf8 } from '../../../base/text';
import type { BuildRequest } from '../../build/build-program';
import type { Step, StepResult } from '../../build/step';
import type { Disk } from '../../disk';
import type { Defines } from '../../program';
import type { ProjectContext, BuildSetup } from '../../project-context';
import { sameObjectName } from './link-files';

export type AssemblyOptions = Omit<BuildRequest, 'program'> & { date: Date };

export interface AssemblyResult extends StepResult {
  assembly: Assembly;
  marks?: TestMarks;
}

/** The link file to give to the assembler, if the program needs one. One that a script writes exists only as text. */
function linkOf({ entry, linked, recipe }: BuildSetup): { path: string; text?: string } | undefined {
  if (linked) return { path: entry };
  return recipe?.link?.plain === false && recipe.objects.every(({ source }) => source) ? recipe.link : undefined;
}

const scriptedDefines = ({ recipe }: BuildSetup): Defines =>
  Object.fromEntries(recipe?.objects.flatMap(({ defines }) => Object.entries(defines)) ?? []);

/** The options of the project's build script that neither the request nor mode4.json overrides. */
export function inferredOptions(
  setup: BuildSetup,
  request: BuildRequest,
): { script: string; options: string } | undefined {
  const { project, recipe } = setup;
  if (!recipe) return undefined;
  const defines = Object.entries(project?.defines ? {} : scriptedDefines(setup));
  const folders = project?.includeDirs ? [] : recipe.objects.flatMap(({ includeDirs }) => includeDirs);
  const options = [
    ...defines.flatMap(([name, value]) =>
      name in { ...project?.targetDefines, ...request.defines } ? [] : `-D ${name}${value === null ? '' : `=${value}`}`,
    ),
    ...new Set(folders.map((folder) => `-I ${relative(recipe.objects[0].folder, folder) || '.'}`)),
    ...(recipe.discardUnused && (request.discardUnused ?? project?.discardUnused) === undefined
      ? ['--discard-unused']
      : []),
  ];
  return options.length > 0 ? { script: recipe.script, options: options.join(' ') } : undefined;
}

/** Any program can include Mode 4's Z80 routines as "mode4/NAME.asm". Its own copy, in `ownFolders`, comes first. */
function findInLibrary(disk: Disk, name: string, ownFolders: string[]): string | undefined {
  if (!/^mode4\//i.test(name) || ownFolders.some((folder) => disk.find(folder, name))) return undefined;
  const library = disk.host.environment.libraryFolder;
  return library && disk.find(library, name);
}

/** Assembles and links. It finds most of its inputs as it runs, so add it once the assets are converted. */
export function assembleStep(
  context: ProjectContext,
  entry: string,
  options: AssemblyOptions,
): Step<AssemblyResult, FileAccess> {
  const setup = context.setupOf(entry);
  const { project, recipe } = setup;
  const { date, forTests = false } = options;
  const link = linkOf(setup);
  // A script may give each object options of its own.
  const objects = (link ? (recipe?.objects ?? []) : []).map(({ name, defines, includeDirs }) => ({
    name,
    defines: project?.defines ? {} : defines,
    includeDirs: project?.includeDirs ? [] : includeDirs.filter((folder) => !options.includeDirs?.includes(folder)),
  }));
  const request: Omit<AssemblyRequest, 'files' | 'date'> = {
    entry: link?.path ?? entry,
    workingDirectory: context.workingDirectoryFor(entry),
    defines: {
      ...(project?.defines ?? (link ? {} : scriptedDefines(setup))),
      ...project?.targetDefines,
      ...options.defines,
    },
    includeDirs: setup.includeDirs.filter((folder) => !objects.some((own) => own.includeDirs.includes(folder))),
    objectOptions: (_, name) => objects.find((object) => sameObjectName(object.name, name)),
    programFile: recipe?.programFile,
    libraryDirs: recipe?.libraryDirs,
    discardUnused: options.discardUnused ?? project?.discardUnused ?? recipe?.discardUnused,
    oldPrecedence: options.oldPrecedence ?? project?.oldPrecedence,
  };
  const ownFolders = [...setup.includeDirs, request.workingDirectory, dirname(entry)];
  return {
    name: 'assemble',
    inputs: [entry],
    outputs: [],
    settings: [request, objects, link?.text, forTests, date.toISOString().slice(0, 10)],
    queries: (files) => ({
      find: (folder, name) => files.find(folder, name) ?? findInLibrary(context.disk, name, ownFolders),
      read: (path) => (path === link?.path && link.text !== undefined ? encodeUtf8(link.text) : files.read(path)),
      findSource: (folder, name) => {
        const isLibraryDir = request.libraryDirs?.includes(folder);
        return context.sourceOf(isLibraryDir ? `${folder}/${name}` : name, link?.path ?? dirname(entry), recipe);
      },
    }),
    run(files) {
      const { assembler, parsedSources } = context.cache;
      const testRecorder = forTests ? new TestRecorder() : undefined;
      const assembly = assembler({ ...request, date, files, testRecorder, cache: parsedSources });
      return { assembly, inputs: assembly.files, marks: testRecorder?.marks() };
    },
  };
}
