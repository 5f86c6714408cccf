import { addTo, memoize } from '../../base/lists';
import { basename, dirname, fileNameOf, foldName } from '../../base/paths';
import { FileSet } from '../../host/file-map';
import type { SourceFile } from '../../symbols/debug-data';
import { filesBelow } from './nearby';
import type { SymbolLoader } from './symbol-loader';

const LEVELS = 5;
const MAX_CANDIDATES = 8;
/** A build's output folder is inside its project, so the sources are searched from its parent. */
export const OUTPUT_FOLDER = /^(_?build.*|out(put)?|obj(s|ects)?|bin|dist|roms?|debug|release|target)$/i;

/** SDCC writes underscores for whatever its assembler would not take in a name. */
export const sourceNameKey = (name: string): string => foldName(name).replace(/[^a-z\d]+/g, '_');

/** Finds the sources that a symbol file names, wherever the build was run and wherever they have been moved since. */
export class SourceFinder {
  /** Where a written path may start from, the likeliest first. */
  readonly roots: string[];
  /** The folders that are searched recursively. */
  private readonly trees: string[];
  private byName?: Map<string, string[]>;

  constructor(
    private readonly loader: SymbolLoader,
    symbols: string,
  ) {
    const { sourceRoots = [], cwd, searchRoot } = loader.request;
    const own = [dirname(symbols), dirname(loader.romPath)];
    const projects = own.filter((folder) => OUTPUT_FOLDER.test(basename(folder))).map((folder) => dirname(folder));
    const workspace = searchRoot !== undefined && loader.host.files.isInside(symbols, searchRoot) ? [searchRoot] : [];
    this.trees = this.distinct([...sourceRoots, ...own, ...(cwd ? [cwd] : []), ...projects, ...workspace]);
    this.roots = this.distinct([...this.trees, dirname(own[0])]);
  }

  /** The files that match the path, or an ending of it, from a root; then any others with that name. */
  pathsFor(written: string): string[] {
    const { files } = this.loader;
    const parts = written.split(/[\\/]/);
    const endings = parts.map((_, dropped) => parts.slice(dropped).join('/'));
    const direct = endings.flatMap((ending) => this.roots.flatMap((root) => files.find(root, ending) ?? []));
    if (!this.byName) {
      this.byName = new Map();
      for (const path of new Set(this.trees.flatMap((tree) => filesBelow(files, tree, LEVELS)))) {
        addTo(this.byName, sourceNameKey(basename(path)), path);
      }
    }
    const named = this.byName.get(sourceNameKey(fileNameOf(written))) ?? [];
    return this.distinct([...direct, ...named]).slice(0, MAX_CANDIDATES);
  }

  private distinct(paths: string[]): string[] {
    return [...new FileSet(paths, this.loader.host.files.keyOf)];
  }

  /** A file is always the same object. */
  readonly filesFor = memoize((written: string) => this.pathsFor(written).flatMap((path) => this.read(path) ?? []));

  private readonly read = memoize((path: string): SourceFile | undefined => {
    const text = this.loader.textOf(path);
    return text === undefined ? undefined : { path, lines: text.split('\n') };
  });
}
