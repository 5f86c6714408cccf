import { basename, relative, sep } from 'node:path';
import type { Disk } from '../files/disk';
import { resolveWritten } from '../files/paths';
import { decodeText } from '../files/text';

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

const MAX_SCRIPT_SIZE = 1 << 18;
const MAX_STEPS = 50_000;
const MAX_TEXT = 200_000;

export function scriptText(disk: Disk, path: string): string {
  const bytes = disk.read(path, MAX_SCRIPT_SIZE);
  return typeof bytes === 'string' ? '' : decodeText(bytes);
}

export class TooComplex extends Error {}

/** What a build script would do, worked out by reading it. Nothing is run and nothing is written. */
export class Transcript {
  readonly calls: ToolCall[] = [];
  private readonly written = new Map<string, string>();
  private steps = 0;
  private depth = 0;

  constructor(readonly disk: Disk) {}

  /** Runs one step of a reader, and gives up on a script that loops, recurses or grows without end. */
  step<T>(action: () => T): T {
    if (++this.steps > MAX_STEPS || ++this.depth > 100) throw new TooComplex();
    const result = action();
    if (typeof result === 'string' && result.length > MAX_TEXT) throw new TooComplex();
    this.depth--;
    return result;
  }

  run(words: string[], folder: string): void {
    const names = words.slice(0, 2).map((word) => basename(word.replace(/\\/g, '/')).toLowerCase());
    if (['wine', 'exec', 'time', 'call'].includes(names[0])) return this.run(words.slice(1), folder);
    const tool = /^wla-?z80(\W|$)/.test(names[0])
      ? 'assembler'
      : /^wlalink(\W|$)/.test(names[0])
        ? 'linker'
        : undefined;
    if (tool) this.calls.push({ tool, args: words.slice(1), folder, written: new Map(this.written) });
  }

  write(folder: string, name: string, text: string, append: boolean): void {
    const path = resolveWritten(folder, name);
    const whole = this.step(() => (append ? (this.written.get(path) ?? '') : '') + text);
    if (this.written.size < 1000) this.written.set(path, whole);
  }

  /** The text of another script that this one brings in, or none if it is not there. */
  include(folder: string, name: string): string {
    const path = this.disk.find(folder, name);
    return path ? scriptText(this.disk, path) : '';
  }

  /** Where `cd` leads. The folder may be one that the script would have made. */
  changeFolder(folder: string, name: string): string {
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
        const names = paths.map((path) => relative(place, path).replaceAll(sep, '/'));
        return names.filter((name) => !name.startsWith('.') && fits(name, part)).map((name) => prefix + name);
      });
    }
    return matches.filter((match) => this.disk.find(folder, match) ?? this.disk.find(folder, match, 'folder'));
  }
}

function fits(name: string, pattern: string): boolean {
  if (pattern.split('*').length > 5) return false;
  const source = pattern.replace(/\[!?[\w-]+\]|[^\w]/g, (piece) => {
    if (piece.length > 1) return piece.replace('[!', '[^');
    return piece === '*' ? '.*' : piece === '?' ? '.' : `\\${piece}`;
  });
  try {
    return new RegExp(`^${source}$`).test(name);
  } catch {
    return false;
  }
}
