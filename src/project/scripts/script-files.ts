// The files as a build script would see them: those that it has made, held in memory, over those on disk.
import { basename, dirname, foldName, resolveWritten } from '../../base/paths';
import type { StepFiles } from '../build/step';

export interface ScriptFile {
  path: string;
  data: Uint8Array;
}

/** As Windows lists a folder. The order decides where assets go, and most of these scripts were written there. */
const inListingOrder = (paths: string[]): string[] =>
  paths.toSorted((a, b) => Number(a.toUpperCase() > b.toUpperCase()) - Number(a.toUpperCase() < b.toUpperCase()));

export class ScriptFiles {
  /** The files below that have been read. */
  readonly inputs = new Set<string>();
  readonly listedFolders = new Set<string>();
  private readonly made = new Map<string, ScriptFile>();

  constructor(
    private readonly below: StepFiles,
    private readonly listBelow: (folder: string) => string[],
  ) {}

  get all(): ScriptFile[] {
    return [...this.made.values()];
  }

  isMade(path: string): boolean {
    return this.made.has(foldName(path));
  }

  find(folder: string, name: string): string | undefined {
    return this.made.get(foldName(resolveWritten(folder, name)))?.path ?? this.below.find(folder, name);
  }

  /** Where a file is, or would be written. */
  pathOf(folder: string, name: string): string {
    return this.find(folder, name) ?? resolveWritten(folder, name);
  }

  list(folder: string): string[] {
    this.listedFolders.add(folder);
    const own = this.all.map(({ path }) => path).filter((path) => foldName(dirname(path)) === foldName(folder));
    const names = new Set(own.map((path) => foldName(basename(path))));
    return inListingOrder([...own, ...this.listBelow(folder).filter((path) => !names.has(foldName(basename(path))))]);
  }

  /** Throws a `UserError`. A copy or a move keeps the very same bytes object, by which a file can be known. */
  readonly read = (path: string): Uint8Array => {
    const own = this.made.get(foldName(path));
    if (own) return own.data;
    this.inputs.add(path);
    return this.below.read(path);
  };

  write(path: string, data: Uint8Array): void {
    this.made.set(foldName(path), { path, data });
  }

  /** A file on disk stays in sight: a tool that Mode 4 does not run may be what makes it again. */
  remove(path: string): void {
    this.made.delete(foldName(path));
  }
}
