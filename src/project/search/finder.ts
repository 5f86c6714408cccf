import { basename, dirname } from 'node:path';
import { FileSet, isInside, realPath } from '../files/identity';
import { extensionOf } from '../files/paths';
import { readStart, statFile } from '../files/read-file';
import { looksLikeText } from '../files/text';
import { PROJECT_FILE } from '../project-file';
import { isRomName } from '../rom/rom-file';
import { isScriptName } from '../scripts/recipes';
import { isGameplayFile } from '../testing/test-files';
import { readLinkOutline } from './link-files';
import { SOURCE_EXTENSIONS } from './outline';
import { unique, type Surroundings } from './surroundings';
import { Survey } from './survey';

/** How many folders and files a search may open: while it has found nothing, and after that to look for rivals. */
const FULL_EFFORT = 20_000;
const EXTRA_EFFORT = 400;
/** How far to look for something that includes a file that looks whole, as every build of a root file pays for it. */
const NEARBY = 6;

const isNamedAsPart = (file: string): boolean => ['.inc', '.i'].includes(extensionOf(file));

const isTest = (file: string): boolean => /\.test\.\w+$/i.test(file);
const isInTestFolder = (file: string): boolean => /^tests?$/i.test(basename(dirname(file)));

/** Tests include a program's files, but they are not what a user means by playing one of those. */
function withoutTests(programs: string[]): string[] {
  const games = programs.filter((path) => !isTest(path));
  return games.length > 0 ? games : programs;
}

/** Whether a path is an ordinary file that a text editor would show. */
export function isTextFile(path: string): boolean {
  const start = typeof statFile(path) === 'string' ? '' : readStart(path, 4096);
  return typeof start !== 'string' && looksLikeText(start);
}

/** Works out which programs a user means by a file or a folder. Each is given as its root file, link file or ROM. */
export class Finder {
  constructor(
    private readonly around: Surroundings,
    /** Whether a file that another includes also builds into a finished program by itself. */
    private readonly standsAlone: (file: string) => boolean,
  ) {}

  forFile(file: string): string[] {
    const { around } = this;
    const folder = dirname(file);
    if (isGameplayFile(file)) return this.playedBy(file);
    if (isRomName(file) || !isTextFile(file) || readLinkOutline(around.disk, file)) return [file];
    if (basename(file).toLowerCase() === PROJECT_FILE) return this.inFolder(folder);
    if (isScriptName(file) && !SOURCE_EXTENSIONS.includes(extensionOf(file))) {
      const own = around.recipesAt(folder).filter((recipe) => around.disk.isSame(recipe.script, file));
      const entries = unique(own.flatMap((recipe) => around.entryOf(recipe) ?? []));
      return entries.length > 0 ? entries : this.inFolder(folder);
    }

    const stated = this.statedEntry(folder);
    if (stated && around.disk.isAmong(file, [stated, ...around.setupOf(stated).roots])) return [stated];
    if (stated && around.traceOf(stated).files.has(file)) return [stated];
    if (around.recipesFor(file).length > 0) return around.entriesFor(file);
    const roots = this.rootsOf(file);
    // An unused source file in a project that names its entry.
    const isStray = roots[0] === file && !around.traceOf(file).whole && SOURCE_EXTENSIONS.includes(extensionOf(file));
    const entries = unique(roots.flatMap((root) => around.entriesFor(root)));
    return stated && isStray && entries[0] === file && !isTest(file) ? [stated] : entries;
  }

  /** The nearest programs at or above a gameplay test that are not tests themselves. */
  private playedBy(test: string): string[] {
    const stated = this.statedEntry(dirname(test));
    if (stated) return [stated];
    for (const folder of this.foldersToSearch(dirname(test))) {
      const games = this.inFolder(folder).filter((entry) => !isTest(entry));
      if (games.some((entry) => isRomName(entry) || !this.isLoosePart(entry))) return games;
    }
    return [];
  }

  private isLoosePart(entry: string): boolean {
    const { linked, recipe } = this.around.setupOf(entry);
    return !linked && !recipe && !this.around.traceOf(entry).whole;
  }

  inFolder(folder: string): string[] {
    const { around } = this;
    const stated = this.statedEntry(folder);
    if (stated && around.disk.find(folder, PROJECT_FILE)) return [stated];
    const scripted = around.recipesAt(folder).flatMap((recipe) => around.entryOf(recipe) ?? []);
    if (scripted.length > 0) return withoutTests(unique(scripted));
    const linked = around.linkFilesAt(folder).flatMap((link) => {
      const { roots } = around.setupOf(link);
      return roots.length === 0 ? [] : readLinkOutline(around.disk, link)?.plain ? roots : [link];
    });
    if (linked.length > 0) return unique(linked);

    const survey = new Survey(around.disk, [folder]);
    let programs: string[] = [];
    for (let limit = FULL_EFFORT; survey.widen(limit);) {
      programs = this.programsAmong(survey);
      // Those in the folder itself outrank any below, which are old versions, tools and libraries' examples.
      const direct = programs.filter((path) => dirname(path) === folder);
      if (direct.length > 0) [programs, limit] = [direct, Math.min(limit, survey.effort + EXTRA_EFFORT)];
    }
    // A script further up may build just one of the programs that share a folder.
    const built = programs.filter((root) => dirname(root) === folder && around.recipesFor(root).length > 0);
    if (built.length > 0) programs = built;
    if (programs.length > 0) return unique(withoutTests(programs).flatMap((root) => around.entriesFor(root)));
    if (stated) return [stated];
    if (survey.effort >= FULL_EFFORT) return [];

    // With no memory map anywhere, the assembler has the better message for what is there.
    const tops = survey.sources.filter((file) => !survey.isIncluded(file));
    const mains = tops.filter((file) => !isNamedAsPart(file));
    const roms = around.disk.list(folder, 'file').filter(isRomName);
    const certain = roms.filter((file) => !['.bin', '.rom', '.zip'].includes(extensionOf(file)));
    const direct = mains.filter((file) => dirname(file) === folder);
    return [certain, direct, mains, roms].find((files) => files.length > 0) ?? [];
  }

  private statedEntry(folder: string): string | undefined {
    const entry = this.around.projectFileFor(folder)?.entry;
    if (!entry || isRomName(entry) || readLinkOutline(this.around.disk, entry)) return entry;
    const linking = this.around.entriesFor(entry);
    return linking.length === 1 ? linking[0] : entry;
  }

  /** The source files at the top of the include graph above a file. */
  private rootsOf(file: string): string[] {
    const { around } = this;
    const survey = new Survey(around.disk, this.foldersToSearch(dirname(file)));
    const { whole } = around.traceOf(file);
    let includers: string[] = [];
    const likelyRoot = whole && !isNamedAsPart(file);
    let limit = likelyRoot ? EXTRA_EFFORT : FULL_EFFORT;
    while (!(likelyRoot && includers.length === 0 && survey.distance > NEARBY) && survey.widen(limit)) {
      includers = survey
        .possibleIncluders([file, realPath(file)])
        .filter((other) => !around.disk.isSame(other, file) && around.traceOf(other).files.has(file));
      if (includers.some((other) => around.traceOf(other).whole)) limit = Math.min(limit, survey.effort + EXTRA_EFFORT);
    }

    const tests = includers.filter(isTest);
    if (!isTest(file) && tests.length > 0) {
      const others = includers.filter((other) => !isTest(other));
      const games = this.gamesAmong(
        [...others, file].filter((other) => around.traceOf(other).whole),
        tests,
      );
      if (games.length > 0) includers = others;
    }
    const tops = this.topsOf(includers);
    const programs = tops.filter((top) => around.traceOf(top).whole);
    if (programs.length > 0) {
      const itself = whole && this.standsAlone(file) ? [file] : [];
      return withoutTests([...itself, ...[...programs, ...this.innerPrograms(includers, programs)].sort()]);
    }
    if (whole) return [file];
    const parts = tops.length > 0 ? tops : [file];
    if (parts.some((part) => around.entriesFor(part)[0] !== part || around.recipesFor(part).length > 0)) return parts;
    const computing = this.programsAmong(survey).filter((root) => {
      const trace = around.traceOf(root);
      return trace.computesNames && isInside(file, trace.workingDirectory);
    });
    return computing.length > 0 ? withoutTests(computing) : parts;
  }

  private foldersToSearch(start: string): string[] {
    const { searchRoot } = this.around.hints;
    if (searchRoot === undefined || !isInside(start, searchRoot)) return this.around.upFrom(start);
    const folders = [start];
    for (let folder = start; folder !== dirname(folder) && isInside(dirname(folder), searchRoot);) {
      folders.push((folder = dirname(folder)));
    }
    return folders;
  }

  /** Those that none of the others includes. Files that include each other both count. */
  private topsOf(files: string[]): string[] {
    const { keyOf } = this.around.disk;
    const [included, candidates] = [new FileSet([], keyOf), new FileSet(files, keyOf)];
    for (const outer of files) {
      for (const inner of this.around.traceOf(outer).files) {
        if (candidates.has(inner) && !this.around.traceOf(inner).files.has(outer)) included.add(inner);
      }
    }
    return [...candidates].filter((file) => !included.has(file));
  }

  /** Finished programs that a neighbour includes, as a PAL version or a test may include the game. */
  private innerPrograms(files: string[], tops: string[]): string[] {
    const [outermost, folders] = [new Set(tops), new Set(tops.map(dirname))];
    const beside = files.filter((file) => !outermost.has(file) && folders.has(dirname(file)));
    return beside.filter((file) => this.around.traceOf(file).whole && this.standsAlone(file));
  }

  private programsAmong(survey: Survey): string[] {
    // The memory map may be in a library outside the surveyed folders.
    const outermost = survey.includers.filter((file) => !survey.isIncluded(file)).slice(0, EXTRA_EFFORT);
    const promising = unique([...survey.memoryMaps, ...survey.possibleIncluders(survey.memoryMaps), ...outermost]);
    const whole = promising.filter((file) => this.around.traceOf(file).whole);
    const tests = whole.filter(isTest);
    const others = whole.filter((file) => !isTest(file));
    return [...this.gamesAmong(others, tests), ...this.topsOf(tests)].sort();
  }

  /** A game is no less a root for being included by a test, but start-up code that tests share is none. */
  private gamesAmong(whole: string[], tests: string[]): string[] {
    const tops = this.topsOf(whole);
    const isIncluded = (file: string): boolean => tests.some((test) => this.around.traceOf(test).files.has(file));
    const isSupport = (file: string): boolean => (isNamedAsPart(file) || isInTestFolder(file)) && isIncluded(file);
    const roots = [...tops, ...this.innerPrograms(whole, tops)].filter((file) => !isSupport(file));
    const certain = roots.length > 1 ? roots.filter((file) => !isIncluded(file) || this.standsAlone(file)) : roots;
    return certain.length > 0 ? certain : roots;
  }
}
