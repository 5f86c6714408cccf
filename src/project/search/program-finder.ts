import { foreignDialect } from '../../asm/reporting/dialects';
import { orUndefined } from '../../base/errors';
import { basename, dirname, extensionOf, stemOf } from '../../base/paths';
import { looksLikeText } from '../../base/text';
import { FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import { PROJECT_FILE } from '../project-file';
import { isRomName } from '../rom/rom-file';
import { isScriptName } from '../scripts/readers';
import { isCompleteProgram } from '../toolchains/wla-dx/assemble-program';
import { playsProgram } from '../testing/test-files';
import { readLinkOutline } from '../toolchains/wla-dx/link-files';
import { isTestFolder } from './nested-project';
import { SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';
import { unique, type ProjectContext } from '../project-context';
import { SourceScan } from './source-scan';

/** How many folders and files a search may open: while it has found nothing, and after that to look for other programs. */
const MAX_FILES_OPENED = 20_000;
const MAX_EXTRA_FILES = 400;
/** How far to search for an includer of a file that looks like a program. It is small, as every build does this. */
const NEARBY_DISTANCE = 6;
const MAX_BLANK_SIZE = 4096;

const isNamedAsPart = (file: string): boolean => ['.inc', '.i'].includes(extensionOf(file));

const isTest = (file: string): boolean => /\.test\.\w+$/i.test(file);
const isInTestFolder = (file: string): boolean => isTestFolder(dirname(file));

/** Tests include a program's files, but they are not what a user means by playing one of those. */
function withoutTests(programs: string[]): string[] {
  const games = programs.filter((path) => !isTest(path));
  return games.length > 0 ? games : programs;
}

async function filterInOrder<T>(items: T[], test: (item: T) => boolean | Promise<boolean>): Promise<T[]> {
  const passed: T[] = [];
  for (const item of items) if (await test(item)) passed.push(item);
  return passed;
}

/** Whether a path is an ordinary file that a text editor would show. */
function isTextFile(host: Host, path: string): boolean {
  const start = orUndefined(() => host.files.readStart(path, 4096));
  return !!start && looksLikeText(start);
}

/** Works out which programs a user means by a file or a folder. Each is given as its root file, link file or ROM. */
export class ProgramFinder {
  constructor(private readonly context: ProjectContext) {}

  private readonly isProgram = (file: string): boolean => this.context.traceOf(file).isProgram;

  async forFile(file: string): Promise<string[]> {
    const { context } = this;
    const folder = dirname(file);
    if (playsProgram(file)) return this.programsForGameplayTest(file);
    if (isRomName(file) || !isTextFile(this.context.host, file) || readLinkOutline(context.disk, file)) return [file];
    if (basename(file).toLowerCase() === PROJECT_FILE) return this.inFolder(folder);
    if (isScriptName(file) && !SOURCE_EXTENSIONS.includes(extensionOf(file))) {
      const own = context.recipesAt(folder).filter((recipe) => context.disk.isSame(recipe.script, file));
      const entries = unique(own.flatMap((recipe) => context.entryOf(recipe) ?? []));
      return entries.length > 0 ? entries : await this.inFolder(folder);
    }

    const declaredPath = this.declaredEntry(folder);
    if (declaredPath && context.disk.isAmong(file, [declaredPath, ...context.setupOf(declaredPath).roots]))
      return [declaredPath];
    if (declaredPath && context.traceOf(declaredPath).files.has(file)) return [declaredPath];
    if (context.recipesFor(file).length > 0) return context.entriesFor(file);
    const roots = await this.rootsOf(file);
    // An unused source file in a project that names its entry.
    const isUnused = roots[0] === file && !this.isProgram(file) && SOURCE_EXTENSIONS.includes(extensionOf(file));
    const entries = unique(roots.flatMap((root) => context.entriesFor(root)));
    return declaredPath && isUnused && entries[0] === file && !isTest(file) ? [declaredPath] : entries;
  }

  /** The nearest programs at or above a gameplay test that are not tests themselves. */
  private async programsForGameplayTest(test: string): Promise<string[]> {
    const declaredPath = this.declaredEntry(dirname(test));
    if (declaredPath) return (await this.nestedGames(test, declaredPath)) ?? [declaredPath];
    for (const folder of this.context.foldersToSearch(dirname(test))) {
      const games = (await this.inFolder(folder)).filter((entry) => !isTest(entry));
      if (games.some((entry) => isRomName(entry) || !this.isFragment(entry))) return games;
      // The test of a broken project must not fall back to a neighbouring project.
      if (this.context.disk.find(folder, PROJECT_FILE)) return games;
    }
    return [];
  }

  /** The programs of a project that has no mode4.json, and lies between a test and the one that names `declaredPath`. */
  private async nestedGames(test: string, declaredPath: string): Promise<string[] | undefined> {
    const { context } = this;
    const between = context.ancestorsOf(dirname(test)).slice(0, -1);
    for (const folder of between.slice(between.findLastIndex(isTestFolder) + 1)) {
      if (this.context.host.files.isInside(declaredPath, folder)) break;
      const isOwn = (entry: string): boolean =>
        [dirname(entry), dirname(dirname(entry))].includes(folder) && !context.traceOf(declaredPath).files.has(entry);
      const games = (await this.inFolder(folder)).filter(
        (entry) => !isTest(entry) && isOwn(entry) && !this.isFragment(entry),
      );
      if (games.length > 0) return games;
    }
    return undefined;
  }

  private isFragment(entry: string): boolean {
    const { linked, recipe } = this.context.setupOf(entry);
    return !linked && !recipe && !this.isProgram(entry);
  }

  async inFolder(folder: string): Promise<string[]> {
    const { context } = this;
    const declared = this.declaredIn(folder);
    if (declared.length > 0) return declared;

    const scan = new SourceScan(context.disk, [folder]);
    let programs: string[] = [];
    for (let limit = MAX_FILES_OPENED; scan.scanFurther(limit);) {
      programs = await this.programsAmong(scan);
      // Programs in the folder itself win over any below, which are old versions, tools and libraries' examples.
      const direct = programs.filter((path) => dirname(path) === folder);
      if (direct.length > 0) [programs, limit] = [direct, Math.min(limit, scan.openedCount + MAX_EXTRA_FILES)];
    }
    // A script further up may build just one of the programs that share a folder.
    const built = programs.filter((root) => dirname(root) === folder && context.recipesFor(root).length > 0);
    if (built.length > 0) programs = built;
    // Those with a mode4.json of their own further down are other projects.
    const own = programs.filter((root) => context.projectFileFor(dirname(root)) === context.projectFileFor(folder));
    if (own.some((root) => !isTest(root))) programs = own;
    if (programs.length > 0) return unique(withoutTests(programs).flatMap((root) => context.entriesFor(root)));
    const declaredPath = this.declaredEntry(folder);
    if (declaredPath) return [declaredPath];
    if (scan.openedCount >= MAX_FILES_OPENED) return [];
    const unusual = this.rootsWithOtherExtensions(scan);
    return unusual.length > 0 ? unusual : this.fallbackEntries(folder, scan);
  }

  /** What a folder's own mode4.json, scripts or link files name. */
  private declaredIn(folder: string): string[] {
    const { context } = this;
    const declaredPath = context.disk.find(folder, PROJECT_FILE) && this.declaredEntry(folder);
    if (declaredPath) return [declaredPath];
    const scripted = context.recipesAt(folder).flatMap((recipe) => context.entryOf(recipe) ?? []);
    if (scripted.length > 0) return withoutTests(unique(scripted));
    const linked = context.linkFilesAt(folder).flatMap((link) => {
      const { roots } = context.setupOf(link);
      return roots.length === 0 ? [] : readLinkOutline(context.disk, link)?.plain ? roots : [link];
    });
    return unique(linked);
  }

  /** Programs whose extension the scan skips: those that a subfolder names, or else `*.z80asm` and the like. */
  private rootsWithOtherExtensions({ visited }: SourceScan): string[] {
    const { context } = this;
    const folders = visited.slice(0, MAX_EXTRA_FILES);
    const declared = folders.slice(1).flatMap((folder) => this.declaredIn(folder));
    const sources = declared.filter((entry) => !isRomName(entry));
    if (sources.length > 0) return unique(sources);
    const files = folders.flatMap((folder) => context.disk.list(folder, 'file'));
    const likely = files.filter((file) => /asm|z80/.test(extensionOf(file))).slice(0, MAX_EXTRA_FILES);
    return withoutTests(this.outermostOf(likely.filter(this.isProgram)));
  }

  private fallbackEntries(folder: string, scan: SourceScan): string[] {
    const { context } = this;
    // No file has a memory map. Choose one anyway, because the assembler's error explains more.
    const tops = scan.sources.filter((file) => !scan.isIncluded(file));
    const mains = tops.filter((file) => !isNamedAsPart(file));
    const roms = context.disk.list(folder, 'file').filter(isRomName);
    const certain = roms.filter((file) => !['.bin', '.rom', '.zip'].includes(extensionOf(file)));
    const direct = mains.filter((file) => dirname(file) === folder);
    const found = [certain, direct, mains, roms].find((files) => files.length > 0) ?? [];
    if (found !== direct && found !== mains) return found;
    // All files for another assembler give the same error, so one is enough.
    const foreign = found.slice(0, MAX_EXTRA_FILES).filter((file) => this.isForeign(file));
    return foreign.length > 0 ? [foreign.find((file) => /^main$/i.test(stemOf(file))) ?? foreign[0]] : found;
  }

  private isForeign(path: string): boolean {
    const text = this.context.disk.tryReadText(path);
    return text !== undefined && foreignDialect({ path, text }) !== undefined;
  }

  private declaredEntry(folder: string): string | undefined {
    const entry = this.context.projectFileFor(folder)?.entry;
    if (!entry || isRomName(entry) || readLinkOutline(this.context.disk, entry)) return entry;
    const linking = this.context.entriesFor(entry);
    return linking.length === 1 ? linking[0] : entry;
  }

  /** The source files at the top of the include graph above a file. */
  private async rootsOf(file: string): Promise<string[]> {
    const { context } = this;
    const scan = new SourceScan(context.disk, this.context.foldersToSearch(dirname(file)));
    const { isProgram } = context.traceOf(file);
    let includers: string[] = [];
    const likelyRoot = isProgram && !isNamedAsPart(file);
    // An empty file is new, so whatever includes it is close by.
    let limit = likelyRoot || this.isEmpty(file) ? MAX_EXTRA_FILES : MAX_FILES_OPENED;
    while (!(likelyRoot && includers.length === 0 && scan.distance > NEARBY_DISTANCE) && scan.scanFurther(limit)) {
      if (scan.isShadowedEverywhere(file)) continue;
      includers = scan
        .possibleIncluders([file, this.context.host.files.realPath(file)])
        .filter((other) => !context.disk.isSame(other, file) && context.traceOf(other).files.has(file));
      if (includers.some(this.isProgram)) limit = Math.min(limit, scan.openedCount + MAX_EXTRA_FILES);
    }

    const tests = includers.filter(isTest);
    if (!isTest(file) && tests.length > 0) {
      const others = includers.filter((other) => !isTest(other));
      const games = await this.gamesAmong([...others, file].filter(this.isProgram), tests);
      if (games.length > 0) includers = others;
    }
    const tops = this.outermostOf(includers);
    const programs = tops.filter(this.isProgram);
    if (programs.length > 0) {
      const itself = isProgram && (await isCompleteProgram(context, file)) ? [file] : [];
      return withoutTests([...itself, ...[...programs, ...(await this.innerPrograms(includers, programs))].sort()]);
    }
    if (isProgram) return [file];
    const parts = tops.length > 0 ? tops : [file];
    if (parts.some((part) => context.entriesFor(part)[0] !== part || context.recipesFor(part).length > 0)) return parts;
    const computing = (scan.computesNames ? await this.programsAmong(scan) : []).filter((root) => {
      const trace = context.traceOf(root);
      return trace.computesNames && this.context.host.files.isInside(file, trace.workingDirectory);
    });
    return computing.length > 0 ? withoutTests(computing) : parts;
  }

  private isEmpty(file: string): boolean {
    return this.context.disk.tryReadText(file, MAX_BLANK_SIZE)?.trim() === '';
  }

  /** Those that none of the others includes. Files that include each other both count. */
  private outermostOf(files: string[]): string[] {
    const { keyOf } = this.context.disk;
    const [included, candidates] = [new FileSet([], keyOf), new FileSet(files, keyOf)];
    for (const outer of files) {
      for (const inner of this.context.traceOf(outer).files) {
        if (candidates.has(inner) && !this.context.traceOf(inner).files.has(outer)) included.add(inner);
      }
    }
    return [...candidates].filter((file) => !included.has(file));
  }

  /** Finished programs that a neighbour includes, as a PAL version or a test may include the game. */
  private async innerPrograms(files: string[], tops: string[]): Promise<string[]> {
    const [outermost, folders] = [new Set(tops), new Set(tops.map(dirname))];
    const beside = files.filter((file) => !outermost.has(file) && folders.has(dirname(file)));
    return filterInOrder(beside.filter(this.isProgram), (file) => isCompleteProgram(this.context, file));
  }

  private async programsAmong(scan: SourceScan): Promise<string[]> {
    // The memory map may be in a library outside the scanned folders.
    const outermost = scan.includers.filter((file) => !scan.isIncluded(file)).slice(0, MAX_EXTRA_FILES);
    const promising = unique([...scan.memoryMaps, ...scan.possibleIncluders(scan.memoryMaps), ...outermost]);
    const whole = promising.filter(this.isProgram);
    const tests = whole.filter(isTest);
    const others = whole.filter((file) => !isTest(file));
    return [...(await this.gamesAmong(others, tests)), ...this.outermostOf(tests)].sort();
  }

  /** A game that a test includes is still a root file. Start-up code that tests share is not. */
  private async gamesAmong(whole: string[], tests: string[]): Promise<string[]> {
    const tops = this.outermostOf(whole);
    const isIncluded = (file: string): boolean => tests.some((test) => this.context.traceOf(test).files.has(file));
    const isSupport = (file: string): boolean => (isNamedAsPart(file) || isInTestFolder(file)) && isIncluded(file);
    const roots = [...tops, ...(await this.innerPrograms(whole, tops))].filter((file) => !isSupport(file));
    const certain =
      roots.length > 1
        ? await filterInOrder(roots, async (file) => !isIncluded(file) || (await isCompleteProgram(this.context, file)))
        : roots;
    return certain.length > 0 ? certain : roots;
  }
}
