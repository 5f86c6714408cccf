// The programs that a change to a file can reach: the games and test files that include it, and gameplay tests.
import { dirname } from 'node:path';
import { FileSet } from '../../host/file-map';
import type { Assembler } from '../../project/assembler';
import { findPrograms, isWlaProgram } from '../../project/entries';
import { outlineOf } from '../../project/search/outline';
import type { Surroundings } from '../../project/search/surroundings';
import { Survey } from '../../project/search/survey';
import { findTestFiles } from '../../project/testing/find-tests';
import { isGameplayFile } from '../../project/testing/test-files';
import { programsOfGameplay } from './gameplay';
import type { Subject } from './service';

/** A program with one set of options, and the gameplay tests that play it so. */
export interface Variant {
  subject: Subject;
  gameplayFiles: string[];
}

/** How many folders and source files are opened, nearest first. */
const SEARCH_EFFORT = 20_000;

export class RelatedPrograms {
  readonly home: Variant;
  private readonly variants = new Map<string, Variant>();
  private readonly survey: Survey;
  private readonly examined = new Set<string>();

  constructor(
    private readonly around: Surroundings,
    private readonly assembler: Assembler,
    subject: Subject,
  ) {
    const { program } = subject.request;
    const [played] = isGameplayFile(program) ? programsOfGameplay(around, assembler, program) : [];
    this.home = this.variantOf(played ? { request: played, isFragment: false } : subject);
    const folders = around.foldersToSearch(dirname(this.home.subject.request.program));
    this.survey = new Survey(around.disk, folders);
    while (this.survey.widen(SEARCH_EFFORT));
    const tests = new FileSet(
      [...findTestFiles(around.host, [folders.at(-1)!]).files, program],
      around.host.files.keyOf,
    );
    for (const test of [...tests].filter(isGameplayFile)) {
      for (const request of programsOfGameplay(around, assembler, test))
        this.variantOf({ request, isFragment: false }).gameplayFiles.push(test);
    }
  }

  /** The programs that may include one of these files, in any branch of their conditions. The home one comes first. */
  including(paths: string[]): Variant[] {
    const { around, survey } = this;
    const files = [...paths, ...survey.sources.filter((file) => this.computesNames(file))];
    for (const file of [...files, ...survey.possibleIncluders(files)]) {
      if (this.examined.has(file) || isGameplayFile(file)) continue;
      this.examined.add(file);
      if (!isWlaProgram(file, around)) continue;
      for (const program of findPrograms(around, this.assembler, file)?.entries ?? [])
        this.variantOf({ request: { program, searchRoot: around.hints.searchRoot }, isFragment: false });
    }
    const wanted = new FileSet(paths, this.around.host.files.keyOf);
    return [...this.variants.values()].filter((variant) => {
      const { files, computesNames } = around.traceOf(variant.subject.request.program);
      return variant === this.home || computesNames || [...files].some((file) => wanted.has(file));
    });
  }

  /** The files that a program names, which is known without assembling it. Undefined if it computes a name. */
  filesOf({ subject, gameplayFiles }: Variant): string[] | undefined {
    const { files, computesNames } = this.around.traceOf(subject.request.program);
    return computesNames ? undefined : [...files, ...gameplayFiles];
  }

  /** Source that no file includes by its name, which a program that computes names may include with other options. */
  looseFilesOf({ subject }: Variant): string[] {
    const { around, survey } = this;
    const { computesNames, workingDirectory } = around.traceOf(subject.request.program);
    const isLoose = (file: string): boolean =>
      this.around.host.files.isInside(file, workingDirectory) &&
      !survey.isIncluded(file) &&
      !isWlaProgram(file, around);
    return computesNames ? survey.sources.filter(isLoose) : [];
  }

  /** A build script that defines a name in any of its ways to build a program. */
  scriptDefining({ subject }: Variant, name: string): string | undefined {
    const recipes = this.around.recipesFor(subject.request.program);
    return recipes.find(({ objects }) => objects.some(({ defines }) => Object.hasOwn(defines, name)))?.script;
  }

  private computesNames(file: string): boolean {
    const bytes = this.around.disk.tryRead(file);
    return !!bytes && outlineOf(bytes).computesNames;
  }

  private variantOf(subject: Subject): Variant {
    const { program, defines = {}, includeDirs = [] } = subject.request;
    const key = JSON.stringify([this.around.host.files.keyOf(program), defines, includeDirs]);
    if (!this.variants.has(key)) this.variants.set(key, { subject, gameplayFiles: [] });
    return this.variants.get(key)!;
  }
}
