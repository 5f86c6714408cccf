// The assembler's input, and its only way to reach files.
import type { Recorder } from './index/recorder';
import type { Source } from './syntax/source';
import type { TestRecorder } from './testing/test-recorder';

/** Returned paths are absolute, and one file always has the same path. */
export interface FileAccess {
  /**
   * The file that `name` means when seen from the folder `directory`, if there is one. `name` is as the source has it,
   * but with forward slashes: it may be absolute, hold `..`, or be in the wrong letter case.
   */
  find(directory: string, name: string): string | undefined;
  /** The bytes as stored, which the assembler never changes. Throws a `UserError` with a `reason`. */
  read(path: string): Uint8Array;
  /** The source file that a link file's `X.o` or `X.lib`, seen from the folder `directory`, is assembled from. */
  findSource(directory: string, objectName: string): string | undefined;
}

/** Keeps tokenised files between builds. Start with an empty `Map`; only the assembler reads its contents. */
export type AssemblyCache = Map<string, { bytes: Uint8Array; source: Source }>;

/** Options that may differ between the objects of a link file. */
export interface ObjectOptions {
  /** As `-D`: text that reads as a number is one, and `null` is a bare `-D NAME`, which has the value 0. */
  defines?: Record<string, string | number | null>;
  /** As `-I`. */
  includeDirs?: string[];
}

export interface AssemblyRequest extends ObjectOptions {
  /** The root source file, or a link file, which is recognised by its contents. */
  entry: string;
  files: FileAccess;
  /** The folder in which WLA-DX would be run. */
  workingDirectory: string;
  /** Further options for one object of a link file. The request's own definitions and folders come first. */
  objectOptions?(sourcePath: string, objectName: string): ObjectOptions | undefined;
  /** As the linker's `-L`: where the libraries of a link file are. */
  libraryDirs?: string[];
  /** For `.sdsctag` and `WLA_TIME`; read in UTC. */
  date: Date;
  /** As the linker's `-d`. */
  discardUnused?: boolean;
  /** As the linker's `-b`: the output runs only from the first used byte to the last. */
  programFile?: boolean;
  /** Operators bind as they did up to WLA-DX 9.12: `+` and `-` last, and all the others from left to right. */
  oldPrecedence?: boolean;
  /** Files are still read on every build, and a changed one is noticed by its bytes. */
  cache?: AssemblyCache;
  /** Records what each name refers to, for an editor. */
  recorder?: Recorder;
  /** Records where tests and assertions are. */
  testRecorder?: TestRecorder;
}
