import { addTo } from '../../base/lists';
import { basename, dirname, fileNameOf, foldName } from '../../base/paths';
import { FileSet } from '../../host/file-map';
import type { SourceFile } from '../../symbols/debug-data';
import { filesBelow } from './nearby';
import type { SymbolLoader } from './symbol-loader';

const LEVELS = 5;
const MAX_CANDIDATES = 8;
/** Such a folder is inside its project, so the sources are around it. */
export const OUTPUT_FOLDER = /^(_?build.*|out(put)?|obj(s|ects)?|bin|dist|roms?|debug|release|target)$/i;

/** SDCC writes underscores for whatever its assembler would not take in a name. */
const keyOf = (name: string): string => foldName(name).replace(/[^a-z\d]+/g, '_');

/** Finds the sources that a symbol file names, wherever the build was run and wherever they have been moved since. */
export class SourceFinder {
  /** Where a written path may start from, the likeliest first. */
  readonly roots: string[];
  /** Those that are searched all through. */
  private readonly trees: string[];
  private byName?: Map<string, string[]>;
  private readonly found = new Map<string, SourceFile[]>();
  private readonly files = new Map<string, SourceFile | undefined>();

  constructor(
    private readonly loader: SymbolLoader,
    symbols: string,
  ) {
    const { sourceRoots = [], cwd, searchRoot } = loader.request;
    const own = [dirname(symbols), dirname(loader.romPath)];
    const projects = own.filter((folder) => OUTPUT_FOLDER.test(basename(folder))).map((folder) => dirname(folder));
    const workspace = searchRoot !== undefined && loader.host.files.isInside(symbols, searchRoot) ? [searchRoot] : [];
    this.trees = [
      ...new FileSet(
        [...sourceRoots, ...own, ...(cwd ? [cwd] : []), ...projects, ...workspace],
        loader.host.files.keyOf,
      ),
    ];
    this.roots = [...new FileSet([...this.trees, dirname(own[0])], loader.host.files.keyOf)];
  }

  /** Those to which the path leads from a root, or an ending of it does; then any others of that name. */
  pathsFor(written: string): string[] {
    const { files } = this.loader;
    const parts = written.split(/[\\/]/);
    const endings = parts.map((_, dropped) => parts.slice(dropped).join('/'));
    const direct = endings.flatMap((ending) => this.roots.flatMap((root) => files.find(root, ending) ?? []));
    if (!this.byName) {
      this.byName = new Map();
      for (const path of new Set(this.trees.flatMap((tree) => filesBelow(files, tree, LEVELS)))) {
        addTo(this.byName, keyOf(basename(path)), path);
      }
    }
    const named = this.byName.get(keyOf(fileNameOf(written))) ?? [];
    return [...new FileSet([...direct, ...named], this.loader.host.files.keyOf)].slice(0, MAX_CANDIDATES);
  }

  /** A file is always the same object. */
  readonly filesFor = (written: string): SourceFile[] => {
    if (!this.found.has(written))
      this.found.set(
        written,
        this.pathsFor(written).flatMap((path) => this.read(path) ?? []),
      );
    return this.found.get(written)!;
  };

  private read(path: string): SourceFile | undefined {
    if (!this.files.has(path)) {
      const text = this.loader.textOf(path);
      this.files.set(path, text === undefined ? undefined : { path, lines: text.split('\n') });
    }
    return this.files.get(path);
  }
}
