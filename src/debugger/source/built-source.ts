import type { DebugData } from '../../symbols/debug-data';
import { expansionsOf } from '../../symbols/line-map';
import { TextVersion } from './line-diff';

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
}
