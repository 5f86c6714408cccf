import { basename, resolveWritten } from '../../base/paths';
import { decodeText } from '../../base/text';
import type { Disk } from '../disk';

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

const MAX_SCRIPT_SIZE = 1 << 20;
const MAX_TEXT = 1 << 20;
const MAX_DEPTH = 100;
const MAX_WRITTEN_FILES = 1000;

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
  private readonly written = new Map<string, string>();
  /** Whether the script, or one that it brings in, names the assembler. */
  namesAssembler = false;
  work = 0;
  private depth = 0;

  constructor(
    readonly disk: Disk,
    private readonly maxWork: number,
  ) {}

  spend(work: number): void {
    if ((this.work += work) > this.maxWork) throw new ScriptTooComplex('it takes too many steps');
  }

  /** The text of a script, or none if it cannot be read. */
  read(path: string): string {
    const bytes = this.disk.tryRead(path, 4 * MAX_SCRIPT_SIZE);
    if (!bytes) return '';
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
    if (!tool && name) this.otherCalls.push({ words: words.slice(start), folder });
    if (!tool) return;
    this.spend(Work.ToolCall + words.length * Work.Step);
    this.calls.push({ tool, args: words.slice(start + 1), folder, written: new Map(this.written) });
  }

  /** Runs an action whose standard output goes to a file. */
  redirecting<T>(file: string | undefined, action: () => T): T {
    const count = this.otherCalls.length;
    const result = action();
    if (this.otherCalls.length > count) this.otherCalls.at(-1)!.redirection ??= file;
    return result;
  }

  write(folder: string, name: string, text: string, append: boolean): void {
    const path = resolveWritten(folder, name);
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
  glob(folder: string, pattern: string): string[] {
    let matches = [''];
    for (const [index, part] of pattern.split(/[\\/]/).entries()) {
      matches = matches.flatMap((match) => {
        const prefix = index === 0 ? '' : `${match}/`;
        if (!/[*?[]/.test(part)) return [prefix + part];
        const place = this.changeFolder(folder, prefix);
        const paths = this.step(() => [...this.disk.list(place, 'file'), ...this.disk.list(place, 'folder')].sort());
        this.spend(paths.length * 2 * Work.Step);
        const matcher = matcherFor(part);
        const names = paths.map((path) => basename(path));
        return names.filter((name) => !name.startsWith('.') && matcher?.test(name)).map((name) => prefix + name);
      });
    }
    return matches.filter((match) => this.disk.find(folder, match) ?? this.disk.find(folder, match, 'folder'));
  }
}

function matcherFor(pattern: string): RegExp | undefined {
  if (pattern.split('*').length > 5) return undefined;
  const source = pattern.replace(/\[!?[\w-]+\]|[^\w]/g, (piece) => {
    if (piece.length > 1) return piece.replace('[!', '[^');
    return piece === '*' ? '.*' : piece === '?' ? '.' : `\\${piece}`;
  });
  try {
    return new RegExp(`^${source}$`);
  } catch {
    return undefined;
  }
}
