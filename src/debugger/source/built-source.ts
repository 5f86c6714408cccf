import type { DebugData } from '../../symbols/debug-data';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import type { MovedLine } from './line-diff';
import { TextVersion } from './text-version';

const UNKNOWN = new TextVersion(undefined);

/** The source as it was built. The running program stays that, while the user edits and saves. */
export class BuiltSource {
  private readonly versions = new Map<string, TextVersion>();

  constructor({ emissions }: Pick<DebugData, 'emissions'>, read: (file: string) => TextVersion) {
    for (const emission of emissions) {
      for (const { file } of [emission, ...expansionsOf(emission)]) {
        if (!this.versions.has(file)) this.versions.set(file, read(file));
      }
    }
  }

  /** The files that put code or data in the ROM. */
  get files(): string[] {
    return [...this.versions.keys()];
  }

  versionOf(file: string): TextVersion {
    return this.versions.get(file) ?? UNKNOWN;
  }

  textOf(file: string): string | undefined {
    return this.versionOf(file).text;
  }

  equals(other: BuiltSource): boolean {
    const { files } = this;
    return files.length === other.versions.size && files.every((file) => other.textOf(file) === this.textOf(file));
  }

  /** Makes a function that follows lines of this build into another. */
  follower(other: BuiltSource): (line: SourceLine) => MovedLine {
    return ({ file, line }) => this.versionOf(file).lineIn(other.versionOf(file), line);
  }
}
