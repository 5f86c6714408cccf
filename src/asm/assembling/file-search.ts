import { LIMITS } from '../limits';
import { folderOf, normalisePath } from './files';
import type { Unit } from './unit';

/** Where one unit looks for the files that its source names. */
export class FileSearch {
  /** From `.incdir`, with its slash; or empty. */
  incdir = '';
  /** The folder of the file that was last included, for `latestdir`. */
  latestFolder: string | undefined = undefined;

  constructor(
    private readonly unit: Unit,
    private readonly includeDirs: string[],
  ) {}

  /** Where WLA-DX looks, then beside the current file, then beside the root file. */
  folders(): string[] {
    const { build, source, root } = this.unit;
    return [...this.includeDirs, build.request.workingDirectory, folderOf(source.path), folderOf(root.path)];
  }

  find(written: string, firstFolder?: string): string | undefined {
    const { build } = this.unit;
    const { files } = build;
    const name = normalisePath(written);
    build.countSteps(20 + name.length);
    const { searches } = files;
    let path = firstFolder === undefined ? undefined : files.find(firstFolder, name);
    for (const [index, folder] of this.folders().entries()) {
      if (this.incdir !== '' && index >= this.includeDirs.length) path ??= files.find(folder, this.incdir + name);
      path ??= files.find(folder, name);
    }
    build.countSteps((files.searches - searches) * LIMITS.stepsPerSearch);
    return path;
  }
}
