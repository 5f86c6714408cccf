import { basename, resolveWritten } from '../../base/paths';
import { decodeText } from '../../base/text';
import type { Disk } from '../disk';
import { isHiddenFolder } from '../rom/nearby';

/** Stands for an argument that the script's caller would give. */
export const ARGUMENT = '\u{e000}';

/** A call of the assembler or the linker that a script would make. */
export interface ToolCall {
  tool: 'assembler' | 'linker';
  args: string[];
  folder: string;
  /** The text files that the script has written by then. */
  written: Map<string, string>;
}

/** A call of any other program. */
export interface OtherCall {
  words: string[];
  folder: string;
  /** The file that gets its standard output. */
  redirection?: string;
}

/** A rule of a Makefile that has commands. They are left as text, since few of them will matter. */
export interface MakeRule {
  target: string;
  prerequisites: string[];
  commands: string;
  folder: string;
}

/** Carries out what a script does to files, in memory, so that its later commands see the results. */
export interface ScriptEffects {
  run(call: OtherCall, appends: boolean): void;
  write(path: string, text: string, append: boolean): void;
  /** As `Disk.find`, and with the files that the script has made. */
  find(folder: string, name: string): string | undefined;
  list(folder: string): string[];
  readText(path: string): string;
  /** A variable of the environment. */
  variable(name: string): string | undefined;
}

const MAX_SCRIPT_SIZE = 1 << 20;
const MAX_TEXT = 1 << 20;
const MAX_DEPTH = 100;
const MAX_WRITTEN_FILES = 1000;
const MAX_SEARCH_LEVELS = 8;

/** Work is counted in characters handled. Everything else costs as many as take about the same time. */
export const enum Work {
  /** A word, a line or a rule that is only looked at. */
  Item = 4,
  Step = 30,
  /** Calls are matched with each other later, so a script may make about 2,000. */
  ToolCall = 10_000,
  /** About a second. */
  MaxForScript = 20_000_000,
}

/** The message is a clause that says why a script cannot be followed. */
export class ScriptTooComplex extends Error {
  constructor(reason = 'it is nested too deeply') {
    super(reason);
  }
}

/** What a build script would do, worked out by reading it. Nothing is run and nothing is written. */
export class Transcript {
  readonly calls: ToolCall[] = [];
  readonly otherCalls: OtherCall[] = [];
  readonly rules: MakeRule[] = [];
  /** The scripts that it has read, itself included. */
  readonly scripts = new Set<string>();
  private readonly written = new Map<string, string>();
  /** Whether the script, or one that it brings in, names the assembler. */
  namesAssembler = false;
  /** The rule whose commands are being followed. */
  currentRule?: MakeRule;
  work = 0;
  private depth = 0;
  private redirection?: { file: string; append: boolean };

  constructor(
    readonly disk: Disk,
    private readonly maxWork: number,
    readonly effects?: ScriptEffects,
  ) {}

  find(folder: string, name: string): string | undefined {
    return (this.effects ?? this.disk).find(folder, name);
  }

  /** Of a file that the script reads as data. */
  textOf(folder: string, name: string): string {
    const path = this.effects?.find(folder, name);
    return this.step(() => (path ? this.effects!.readText(path) : ''));
  }

  spend(work: number): void {
    if ((this.work += work) > this.maxWork) throw new ScriptTooComplex('it takes too many steps');
  }

  /** The text of a script, or none if it cannot be read. */
  read(path: string): string {
    const bytes = this.disk.tryRead(path, 4 * MAX_SCRIPT_SIZE);
    if (!bytes) return '';
    this.scripts.add(path);
    const text = decodeText(bytes);
    this.namesAssembler ||= /wla[-_]?z80/i.test(text);
    if (bytes.length > MAX_SCRIPT_SIZE) throw new ScriptTooComplex(`${basename(path)} is larger than 1 MB`);
    return text;
  }

  /** Runs one step of a reader, and gives up on a script that loops, recurses or grows without end. */
  step<T>(action: () => T): T {
    this.spend(Work.Step);
    if (++this.depth > MAX_DEPTH) throw new ScriptTooComplex();
    const result = action();
    if (typeof result === 'string' && result.length > MAX_TEXT)
      throw new ScriptTooComplex('a value in it grows too long');
    this.depth--;
    return result;
  }

  run(words: string[], folder: string): void {
    const nameOf = (word = ''): string => basename(word.replace(/\\/g, '/')).toLowerCase();
    const start = words.findIndex((word) => !['wine', 'exec', 'time', 'call'].includes(nameOf(word)));
    const name = nameOf(words[start]);
    const tool = /^wla-?z80(\W|$)/.test(name) ? 'assembler' : /^wlalink(\W|$)/.test(name) ? 'linker' : undefined;
    if (!tool && name) {
      const call = { words: words.slice(start), folder, redirection: this.redirection?.file };
      this.otherCalls.push(call);
      if (this.effects) this.spend(words.length * Work.Step);
      this.effects?.run(call, this.redirection?.append ?? false);
    }
    if (!tool) return;
    this.spend(Work.ToolCall + words.length * Work.Step);
    this.calls.push({ tool, args: words.slice(start + 1), folder, written: new Map(this.written) });
  }

  /** Runs an action whose standard output goes to a file. */
  redirecting<T>(file: string | undefined, append: boolean, action: () => T): T {
    const outer = this.redirection;
    this.redirection = file === undefined || isDevice(file) ? undefined : { file, append };
    const result = action();
    this.redirection = outer;
    return result;
  }

  get isRedirected(): boolean {
    return this.redirection !== undefined;
  }

  /** `isWhole` is false if a program would have written there too. */
  write(folder: string, name: string, text: string, append: boolean, isWhole = true): void {
    const path = resolveWritten(folder, name);
    if (isWhole && !isDevice(name)) this.effects?.write(path, text, append);
    const whole = this.step(() => (append ? (this.written.get(path) ?? '') : '') + text);
    // The link file is likely to be among the latest.
    this.written.delete(path);
    this.written.set(path, whole);
    if (this.written.size > MAX_WRITTEN_FILES) this.written.delete(this.written.keys().next().value!);
  }

  /** The text of another script that this one brings in, or none if it is not there. */
  include(folder: string, name: string): string {
    const path = this.disk.find(folder, name);
    const text = path ? this.read(path) : '';
    this.spend(Work.Step + text.length * Work.Item);
    return text;
  }

  /** Where `cd` leads. The folder may be one that the script would have made. */
  changeFolder(folder: string, name: string): string {
    this.spend(10 * Work.Step + folder.length * Work.Item);
    return this.disk.find(folder, name, 'folder') ?? resolveWritten(folder, name);
  }

  /** The files and folders that match a pattern with `*`, `?` or `[…]`, spelt as the pattern is. */
  glob(folder: string, pattern: string, ignoresCase = false): string[] {
    let matches = [''];
    for (const [index, part] of pattern.split(/[\\/]/).entries()) {
      matches = matches.flatMap((match) => {
        const prefix = index === 0 ? '' : `${match}/`;
        if (!/[*?[]/.test(part)) return [prefix + part];
        const place = this.changeFolder(folder, prefix);
        const paths = this.step(() => [...this.filesIn(place), ...this.disk.list(place, 'folder')].sort());
        this.spend(paths.length * 2 * Work.Step);
        const matcher = matcherFor(part, ignoresCase);
        const names = paths.map((path) => basename(path));
        return names.filter((name) => !name.startsWith('.') && matcher?.test(name)).map((name) => prefix + name);
      });
    }
    const isFile = (match: string): boolean => !match.endsWith('/') && this.find(folder, match) !== undefined;
    return matches.filter((match) => isFile(match) || this.disk.find(folder, match, 'folder'));
  }

  /** The files in and below `start` whose names match a pattern, as paths that begin with `start`. */
  search(folder: string, start: string, pattern: string, ignoresCase: boolean, levels = MAX_SEARCH_LEVELS): string[] {
    const place = this.changeFolder(folder, start);
    const written = (path: string): string => `${start.replace(/[\\/]$/, '')}/${basename(path)}`;
    const matcher = matcherFor(pattern, ignoresCase);
    const files = this.filesIn(place);
    this.spend(files.length * 2 * Work.Step);
    const inner = levels > 1 ? this.disk.list(place, 'folder', false).filter((path) => !isHiddenFolder(path)) : [];
    return [
      ...files.filter((path) => matcher?.test(basename(path))).map(written),
      ...inner.flatMap((path) => this.search(folder, written(path), pattern, ignoresCase, levels - 1)),
    ];
  }

  private filesIn(folder: string): string[] {
    return this.effects?.list(folder) ?? this.disk.list(folder, 'file');
  }
}

const isDevice = (name: string): boolean => /^(nul:?|con|&\d|\/dev\/.*)$/i.test(name);

function matcherFor(pattern: string, ignoresCase: boolean): RegExp | undefined {
  if (pattern.split('*').length > 5) return undefined;
  const source = pattern.replace(/\[!?[\w-]+\]|[^\w]/g, (piece) => {
    if (piece.length > 1) return piece.replace('[!', '[^');
    return piece === '*' ? '.*' : piece === '?' ? '.' : `\\${piece}`;
  });
  try {
    return new RegExp(`^${source}$`, ignoresCase ? 'i' : '');
  } catch {
    return undefined;
  }
}
