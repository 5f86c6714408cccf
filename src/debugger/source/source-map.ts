import type { DebugData } from '../../symbols/debug-data';
import type { DebugInfo } from '../../symbols/debug-info';
import type { SourceLine } from '../../symbols/line-map';
import { whyNoLines, whyNotMoved } from '../../symbols/missing-lines';
import type { Target } from '../breakpoints/triggers';
import { BuiltSource } from './built-source';
import { TextVersion, type MovedLine } from './line-diff';
import { getOrCreate } from '../../base/lists';
import { UserError } from '../../base/errors';

export interface SourceFiles {
  read(path: string): string | undefined;
  /** The same for every path of one file. */
  keyOf(path: string): string;
}

const isBlankOrComment = (line: string | undefined): boolean => line !== undefined && /^\s*(;|\/\/|$)/.test(line);

function memoised<T>(compute: (path: string) => T): (path: string) => T {
  const known = new Map<string, T>();
  return (path) => getOrCreate(known, path, () => compute(path));
}

/**
 * Carries lines between the three texts of a source file: the editor's, the disk's and the running build's. The user
 * sees the editor's text if the file is open there, and otherwise the disk's.
 */
export class SourceMap {
  build = new BuiltSource({ emissions: [] }, () => new TextVersion(undefined));
  private readonly inEditor = new Map<string, TextVersion>();
  private readonly lastRead = new Map<string, TextVersion>();

  constructor(private readonly files: SourceFiles) {}

  /** Without a text, the editor has closed the file. */
  setEditorText(path: string, text: string | undefined): void {
    const key = this.files.keyOf(path);
    if (text === undefined) this.inEditor.delete(key);
    else this.inEditor.set(key, this.versionFor(key, text));
  }

  isInEditor(path: string): boolean {
    return this.inEditor.has(this.files.keyOf(path));
  }

  /** Keeps the source of a program that has just been built from the disk. */
  capture(debug: Pick<DebugData, 'emissions'>): BuiltSource {
    return new BuiltSource(debug, (file) => this.onDisk(file));
  }

  /** For one batch of lines: a view reads each file once, so it does not see later changes. */
  view(): SourceView {
    const keyOf = memoised((path) => this.files.keyOf(path));
    const onDisk = memoised((path) => this.onDisk(path));
    return new SourceView(this.build, keyOf, onDisk, (path) => this.inEditor.get(keyOf(path)) ?? onDisk(path));
  }

  private onDisk(path: string): TextVersion {
    const key = this.files.keyOf(path);
    const version = this.versionFor(key, this.files.read(path));
    this.lastRead.set(key, version);
    return version;
  }

  /** An equal text is the same version, whose comparisons have been made already. */
  private versionFor(key: string, text: string | undefined): TextVersion {
    const known = [this.inEditor.get(key), this.lastRead.get(key)];
    return known.find((version) => version && version.text === text) ?? new TextVersion(text);
  }
}

export class SourceView {
  private readonly builtFile: (path: string) => string | undefined;

  constructor(
    private readonly build: BuiltSource,
    keyOf: (path: string) => string,
    private readonly onDisk: (path: string) => TextVersion,
    /** The text that the user sees. */
    readonly shown: (path: string) => TextVersion,
  ) {
    this.builtFile = memoised((path) => {
      const { files } = build;
      return files.includes(path) ? path : files.find((file) => keyOf(file) === keyOf(path.replaceAll('\\', '/')));
    });
  }

  built(file: string): TextVersion {
    return this.build.versionOf(file);
  }

  /** Where the user sees a line of the running build. Of a file that emits nothing, only the disk's text is known. */
  fromBuild({ file, line }: SourceLine): MovedLine {
    const built = this.build.versionOf(file);
    return built.text === undefined ? this.fromDisk({ file, line }) : built.lineIn(this.shown(file), line);
  }

  fromDisk({ file, line }: SourceLine): MovedLine {
    return this.onDisk(file).lineIn(this.shown(file), line);
  }

  /** A line that the user chose in `text`, as a line of the running build, or else why it is not there. */
  toBuild(chosen: SourceLine, info: DebugInfo, text = this.shown(chosen.file)): Target {
    const same = this.builtFile(chosen.file);
    const file = info.lines.findFile(same ?? chosen.file);
    if (file !== undefined && !same && [file, chosen.file].every((each) => this.onDisk(each).text !== undefined)) {
      return { kind: 'refused', error: new UserError(`This file is not in the program. It has another, ${file}.`) };
    }
    if (file === undefined) {
      const reason = whyNoLines(chosen.file, info);
      return reason ? { kind: 'refused', error: new UserError(reason) } : { kind: 'line', ...chosen };
    }
    const built = this.build.versionOf(file);
    const isMissingFrom = (version: TextVersion, line: number): boolean =>
      text.lineIn(version, line).fate === 'removed';
    let wanted = chosen.line;
    while (isMissingFrom(built, wanted) && isBlankOrComment(text.lines[wanted - 1])) wanted++;
    // A line that the user no longer sees has been deleted, and the next takes its place. Any other is new.
    const isNew = isMissingFrom(built, wanted) && !isMissingFrom(this.shown(chosen.file), wanted);
    const { line } = text.lineIn(built, wanted);
    const reason = isNew
      ? 'This line is not in the running build. Reload or restart to stop here.'
      : whyNotMoved({ file, line }, info, built.text);
    return reason ? { kind: 'refused', error: new UserError(reason) } : { kind: 'line', file, line };
  }
}
