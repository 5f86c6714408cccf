// The programs that a change to a file can reach: the games and test files that include it, and gameplay tests.
import { dirname } from 'node:path';
import { getOrCreate } from '../../base/lists';
import { FileSet } from '../../host/file-map';
import { readProjectFile } from '../../project/project-file';
import { findPrograms, isWlaProgram } from '../../project/search/entries';
import { outlineOf } from '../../project/toolchains/wla-dx/outline';
import type { ProjectContext } from '../../project/project-context';
import { SourceScan } from '../../project/search/source-scan';
import { findTestFiles } from '../../project/testing/find-tests';
import { playsProgram } from '../../project/testing/test-files';
import { programsOfGameplay } from './gameplay';
import type { AnalysisTarget } from './service';

/** A program with one set of options, and the gameplay tests that play it so. */
export interface Variant {
  target: AnalysisTarget;
  gameplayFiles: string[];
}

/** How many folders and source files are opened, nearest first. */
const MAX_FILES_SEARCHED = 20_000;

export class RelatedPrograms {
  readonly primary: Variant;
  private readonly variants = new Map<string, Variant>();
  private readonly folders: string[];
  private readonly scan: SourceScan;
  private readonly examined = new Set<string>();

  static async find(context: ProjectContext, target: AnalysisTarget): Promise<RelatedPrograms> {
    const { host } = context;
    const { program } = target.request;
    const [played] = playsProgram(program) ? await programsOfGameplay(context, program) : [];
    const related = new RelatedPrograms(context, played ? { request: played, isFragment: false } : target);
    const tests = new FileSet(
      [...findTestFiles(host, [related.folders.at(-1)!], playsProgram).files, program],
      host.files.keyOf,
    );
    for (const test of [...tests].filter(playsProgram)) {
      for (const request of await programsOfGameplay(context, test))
        related.variantOf({ request, isFragment: false }).gameplayFiles.push(test);
    }
    return related;
  }

  private constructor(
    private readonly context: ProjectContext,
    primary: AnalysisTarget,
  ) {
    this.primary = this.variantOf(primary);
    this.folders = context.foldersToSearch(dirname(primary.request.program));
    this.scan = new SourceScan(context.disk, this.folders);
    while (this.scan.scanFurther(MAX_FILES_SEARCHED));
  }

  /** The programs that may include one of these files, in any branch of their conditions. The primary one comes first. */
  async including(paths: string[]): Promise<Variant[]> {
    const { context, scan } = this;
    const files = [...paths, ...scan.sources.filter((file) => this.computesNames(file))];
    for (const file of [...files, ...scan.possibleIncluders(files)]) {
      if (this.examined.has(file) || playsProgram(file)) continue;
      this.examined.add(file);
      if (!isWlaProgram(file, context)) continue;
      for (const program of (await findPrograms(context, file))?.entries ?? [])
        this.variantOf({ request: { program, searchRoot: context.hints.searchRoot }, isFragment: false });
    }
    const wanted = new FileSet(paths, this.context.host.files.keyOf);
    return [...this.variants.values()].filter((variant) => {
      const { files, computesNames } = context.traceOf(variant.target.request.program);
      return variant === this.primary || computesNames || [...files].some((file) => wanted.has(file));
    });
  }

  /** The files that a program names, which is known without assembling it. Undefined if it computes a name. */
  filesOf({ target, gameplayFiles }: Variant): string[] | undefined {
    const { files, computesNames } = this.context.traceOf(target.request.program);
    return computesNames ? undefined : [...files, ...gameplayFiles];
  }

  /** Source that no file includes by its name, which a program that computes names may include with other options. */
  unincludedFilesOf({ target }: Variant): string[] {
    const { context, scan } = this;
    const { computesNames, workingDirectory } = context.traceOf(target.request.program);
    const isUnincluded = (file: string): boolean =>
      this.context.host.files.isInside(file, workingDirectory) &&
      !scan.isIncluded(file) &&
      !isWlaProgram(file, context);
    return computesNames ? scan.sources.filter(isUnincluded) : [];
  }

  /** The mode4.json or build script that defines a name in any of its ways to build a program. */
  settingsDefining({ target }: Variant, name: string): string | undefined {
    const { disk } = this.context;
    const project = this.context.projectOf(target.request.program);
    const defines = (each: string): boolean =>
      Object.hasOwn(readProjectFile(disk, project!.path, each).targetDefines ?? {}, name);
    if (project?.targets.some(defines)) return project.path;
    const recipes = this.context.recipesFor(target.request.program);
    return recipes.find(({ objects }) => objects.some(({ defines }) => Object.hasOwn(defines, name)))?.script;
  }

  private computesNames(file: string): boolean {
    const bytes = this.context.disk.tryRead(file);
    return !!bytes && outlineOf(bytes).computesNames;
  }

  private variantOf(target: AnalysisTarget): Variant {
    const { program, defines = {}, includeDirs = [] } = target.request;
    const key = JSON.stringify([this.context.host.files.keyOf(program), defines, includeDirs, target.request.target]);
    return getOrCreate(this.variants, key, () => ({ target, gameplayFiles: [] }));
  }
}
