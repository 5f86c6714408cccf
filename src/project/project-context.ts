import { isRoutineTestFile } from '../asm/testing/marks';
import { memoize } from '../base/lists';
import { basename, dirname } from '../base/paths';
import { FileMap } from '../host/file-map';
import type { Host } from '../host/host';
import { BuildCache } from './build/build-cache';
import type { BuildControl } from './build/build-control';
import { BuildGraph } from './build/build-graph';
import { Disk } from './disk';
import type { ProgramRequest } from './program';
import { PROJECT_FILE, readProjectFile, type ProjectFile } from './project-file';
import { parentInProject } from './project-folders';
import { recipesIn, ScriptLog, type Recipe, type UnfollowedScript } from './toolchains/wla-dx/recipes';
import {
  findSource,
  mayBeLinkFile,
  readLinkOutline,
  sameObjectName,
  sourceBeside,
} from './toolchains/wla-dx/link-files';
import { nestedProjectOf } from './search/nested-project';
import { bestTrace, traceFrom, type Trace } from './toolchains/wla-dx/include-trace';

export type SearchHints = Pick<
  ProgramRequest,
  'searchRoot' | 'cwd' | 'callerDirectory' | 'includeDirs' | 'defines' | 'target' | 'prefersBuiltRom'
> & {
  /** Applies without a `target`: the one that the user has chosen for a mode4.json, if it still has that one. */
  chosenTarget?(projectFile: string): string | undefined;
};

/** How to build an entry, according to its mode4.json, build scripts and link file. */
export interface BuildSetup {
  entry: string;
  /** The entry is a link file. */
  linked: boolean;
  /** The source file of each object. */
  roots: string[];
  project?: ProjectFile;
  recipe?: Recipe;
  /** The folder of the entry's own project, where that lies inside another and has no mode4.json. */
  nested?: string;
  /** Those of the request, then those of mode4.json or else of the script. */
  includeDirs: string[];
}

const MAX_LEVELS = 8;
const SCRIPT_FOLDERS = /^(scripts?|tools|build|bin)$/i;

export const unique = <T>(items: T[]): T[] => [...new Set(items)];

const sourcesOf = (recipe: Recipe): string[] => recipe.objects.flatMap((object) => object.source ?? []);

/** The mode4.json, build scripts and link files that apply to a file: those in its folder and the folders above. */
export class ProjectContext {
  /** The entries that a mode4.json names, which need not be under its folder. */
  private readonly named = new FileMap<ProjectFile>([], (path) => this.disk.keyOf(path));
  private readonly scripts = new ScriptLog();

  readonly disk: Disk;

  /** Files and steps that have not changed since the last use of `cache` are reused. `unsaved` is the editor's text. */
  constructor(
    readonly host: Host,
    readonly hints: SearchHints,
    readonly cache = new BuildCache(),
    unsaved?: Map<string, Uint8Array>,
  ) {
    this.disk = cache.disk = new Disk(host, cache.disk, unsaved);
  }

  /** Only a graph with a `control` may run other programs. */
  newGraph(name: string, control?: BuildControl): BuildGraph {
    return new BuildGraph(this.disk, this.cache, name, control);
  }

  /** A folder and those above it, up to the top of its project or repository. */
  readonly ancestorsOf = memoize((folder: string): string[] => {
    const parent = parentInProject(this.host, this.disk, folder);
    return parent === undefined ? [folder] : [folder, ...this.ancestorsOf(parent)].slice(0, MAX_LEVELS);
  });

  /** A folder and those above it, up to the top of the workspace, or else of its project. */
  foldersToSearch(start: string): string[] {
    const { searchRoot } = this.hints;
    if (searchRoot === undefined || !this.host.files.isInside(start, searchRoot)) return this.ancestorsOf(start);
    const folders = [start];
    // A link can lead into the workspace from outside, so the walk may never meet its top.
    for (let folder = start; folder !== dirname(folder) && this.host.files.isInside(dirname(folder), searchRoot);) {
      folders.push((folder = dirname(folder)));
    }
    return folders;
  }

  readonly projectFileFor = memoize((folder: string): ProjectFile | undefined => {
    const top = this.ancestorsOf(folder).at(-1)!;
    if (top !== folder) return this.projectFileFor(top);
    const path = this.disk.find(folder, PROJECT_FILE);
    if (path === undefined) return undefined;
    const project = readProjectFile(this.disk, path, this.hints.target ?? this.hints.chosenTarget?.(path));
    if (project.entry && !this.named.has(project.entry)) this.named.set(project.entry, project);
    return project;
  });

  projectOf(entry: string): ProjectFile | undefined {
    return this.named.get(entry) ?? this.projectFileFor(dirname(entry));
  }

  private readonly ownRecipes = memoize((folder: string) => recipesIn(this.disk, folder, this.scripts));

  /** Those of the scripts in a folder, and in its `scripts` folder or the like. */
  readonly recipesAt = memoize((folder: string): Recipe[] => this.scriptFoldersOf(folder).flatMap(this.ownRecipes));

  private scriptFoldersOf(folder: string): string[] {
    return [folder, ...this.disk.list(folder, 'folder').filter((path) => SCRIPT_FOLDERS.test(basename(path)))];
  }

  /** The scripts that may hold an entry's options, and could not be followed as far as those. */
  unfollowedFor(entry: string): UnfollowedScript[] {
    const { recipe, project } = this.setupOf(entry);
    if (recipe?.link || project?.defines) return [];
    const folders = this.ancestorsOf(dirname(entry)).flatMap((folder) => this.scriptFoldersOf(folder));
    return this.scripts.unfollowed.filter(
      ({ script }) => this.disk.isAmong(dirname(script), folders) && (!recipe || recipe.script === script),
    );
  }

  readonly linkFilesAt = memoize((folder: string): string[] =>
    this.disk
      .list(folder, 'file')
      .filter(mayBeLinkFile)
      .sort((a, b) => Number(/link/i.test(basename(b))) - Number(/link/i.test(basename(a))))
      .slice(0, 50)
      .filter((path) => readLinkOutline(this.disk, path)),
  );

  /** The nearest recipes that assemble or link a file. Of variants, those that have the request's definitions. */
  recipesFor(file: string): Recipe[] {
    const asked = Object.entries({ ...this.projectOf(file)?.targetDefines, ...this.hints.defines });
    const matchScore = ({ objects }: Recipe): number => {
      const own = new Map(objects.flatMap(({ defines }) => Object.entries(defines)));
      return asked.reduce(
        (sum, [name, value]) => sum + Number(own.has(name)) + Number(`${own.get(name)}` === `${value}`),
        0,
      );
    };
    for (const folder of this.ancestorsOf(dirname(file))) {
      const named = this.recipesAt(folder).filter((recipe) =>
        this.disk.isAmong(file, [...sourcesOf(recipe), ...(recipe.link ? [recipe.link.path] : [])]),
      );
      const linked = named.some((recipe) => recipe.link) ? named.filter((recipe) => recipe.link) : named;
      const best = Math.max(...linked.map(matchScore));
      if (linked.length > 0) return linked.filter((recipe) => matchScore(recipe) === best);
    }
    return [];
  }

  /** The file that stands for a recipe: its link file, or the source that the script's other recipes use least. */
  entryOf(recipe: Recipe): string | undefined {
    if (recipe.link && !recipe.link.plain && recipe.link.text === undefined) return recipe.link.path;
    const siblings = this.ownRecipes(dirname(recipe.script));
    const uses = (source: string): number => siblings.filter((other) => sourcesOf(other).includes(source)).length;
    return sourcesOf(recipe).sort((a, b) => uses(a) - uses(b))[0];
  }

  /** What to build for a root source file: itself, or whatever links it with other objects. */
  entriesFor(root: string): string[] {
    const recipes = this.recipesFor(root);
    if (recipes.some((recipe) => recipe.link)) return unique(recipes.map((recipe) => this.entryOf(recipe) ?? root));
    for (const folder of this.ancestorsOf(dirname(root))) {
      const links = this.linkFilesAt(folder).filter((link) => this.disk.isAmong(root, this.setupOf(link).roots));
      if (links.length > 0) return unique(links.map((link) => (readLinkOutline(this.disk, link)?.plain ? root : link)));
    }
    return [root];
  }

  /** The source of one of a link file's objects. */
  sourceOf(objectName: string, link: string, recipe: Recipe | undefined): string | undefined {
    const { cwd, callerDirectory } = this.hints;
    let source = recipe?.objects.find(({ name }) => sameObjectName(name, objectName))?.source;
    const folders = [cwd, dirname(link), recipe?.objects[0].folder];
    for (const folder of folders) source ??= folder && findSource(this.disk, folder, objectName);
    for (const folder of [callerDirectory, ...this.ancestorsOf(dirname(link)).slice(1, 3)]) {
      source ??= folder && sourceBeside(this.disk, folder, objectName);
    }
    return source ?? (recipe ? undefined : this.sourceInSibling(objectName, link));
  }

  /** For a link file that is kept in the build folder, next to the source folder. */
  private sourceInSibling(objectName: string, link: string): string | undefined {
    const parent = this.ancestorsOf(dirname(link))[1];
    return parent && sourceBeside(this.disk, parent, `src/${basename(objectName.replaceAll('\\', '/'))}`);
  }

  readonly setupOf = memoize((entry: string): BuildSetup => {
    const folder = dirname(entry);
    const link = readLinkOutline(this.disk, entry);
    const project = this.projectOf(entry);
    // A script that takes the source as its argument serves any file in its folder.
    const general = link ? undefined : this.recipesAt(folder).find((recipe) => sourcesOf(recipe).length === 0);
    const scripted = this.recipesFor(entry)[0] ?? general;
    const nested = link || scripted ? undefined : this.nestedProjectOf(entry, project);
    const recipe = scripted ?? (nested ? undefined : this.recipeForTest(entry));

    let roots = [entry];
    if (link) roots = link.objects.flatMap((name) => this.sourceOf(name, entry, recipe) ?? []);
    else if (recipe?.link && recipe !== general) roots = sourcesOf(recipe);
    const asked = (this.hints.includeDirs ?? []).map((path) => this.disk.find(folder, path, 'folder') ?? path);
    const own = project?.includeDirs ?? recipe?.objects.flatMap((object) => object.includeDirs) ?? [];
    const includeDirs = unique([...asked, ...(nested ? [nested] : []), ...own]);
    return { entry, linked: !!link, roots, project, recipe, nested, includeDirs };
  });

  private nestedProjectOf(entry: string, project: ProjectFile | undefined): string | undefined {
    if (this.hints.cwd || (project?.entry && this.disk.isSame(project.entry, entry))) return undefined;
    const folders = this.ancestorsOf(dirname(entry));
    const objects = folders.flatMap(this.recipesAt).flatMap((recipe) => recipe.objects);
    return nestedProjectOf(this.disk, entry, folders, {
      roots: [project?.entry, ...objects.map(({ source }) => source)].flatMap((root) => root ?? []),
      includeDirs: project?.includeDirs ?? objects.flatMap(({ includeDirs }) => includeDirs),
    });
  }

  /** A test that no script builds takes the options of the nearest script's program, whose files it includes. */
  private recipeForTest(entry: string): Recipe | undefined {
    if (!isRoutineTestFile(entry)) return undefined;
    const [nearest] = this.ancestorsOf(dirname(entry)).flatMap(this.recipesAt);
    if (!nearest?.objects[0]) return undefined;
    const { script, discardUnused, output } = nearest;
    return { script, discardUnused, output, libraryDirs: [], objects: [{ ...nearest.objects[0], source: undefined }] };
  }

  /** The working directory that the request or the project's script states, if either does. */
  private declaredDirectory({ recipe, project }: BuildSetup): string | undefined {
    const scripted = recipe?.objects[0].source && recipe.objects[0].folder;
    return this.hints.cwd ?? (project?.entry ? undefined : scripted);
  }

  readonly traceOf = memoize((entry: string): Trace => {
    const setup = this.setupOf(entry);
    const declaredPath = this.declaredDirectory(setup);
    const { project, recipe, roots, nested, includeDirs } = setup;
    const likely = [nested, project && dirname(project.path), recipe?.objects[0].folder].flatMap(
      (folder) => folder ?? [],
    );
    const folders = declaredPath
      ? [declaredPath]
      : unique([...likely, ...this.ancestorsOf(dirname(entry)), ...roots.map(dirname)]);
    return bestTrace(this.disk, roots, folders, includeDirs);
  });

  /** Where WLA-DX would be run to build an entry. */
  workingDirectoryFor(entry: string): string {
    const setup = this.setupOf(entry);
    const declaredPath = this.declaredDirectory(setup);
    if (declaredPath) return declaredPath;
    const best = this.traceOf(entry);
    const { callerDirectory } = this.hints;
    if (!callerDirectory || this.disk.isSame(callerDirectory, best.workingDirectory)) return best.workingDirectory;
    // A project that states its folder builds alike from anywhere, unless it needs files that only the caller has.
    if ((setup.project || setup.nested) && best.missing === 0) return best.workingDirectory;
    const caller = traceFrom(this.disk, setup.roots, callerDirectory, setup.includeDirs);
    const helps =
      caller.local > 0 ||
      (best.local === 0 && caller.computesNames && this.host.files.isInside(entry, callerDirectory));
    return helps && caller.missing <= best.missing ? callerDirectory : best.workingDirectory;
  }
}
