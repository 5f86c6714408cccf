import { fileNameOf } from '../../base/paths';
import type { SourceFile } from '../debug-data';
import type { LineMark } from './listing';

/** The files nearby that have a name, the likeliest first. SDCC's spelling has underscores for spaces and dashes. */
export type FindFiles = (name: string) => SourceFile[];

/** How far from the line that the compiler gives a function's name may be. */
const MAX_HEADING_DISTANCE = 2;

/** Drops spaces and non-ASCII characters, which differ between editors and encodings. */
const printableOnly = (line: string): string => line.replace(/[^!-~]/g, '');

export function hasText({ lines }: SourceFile, { line, text }: LineMark): boolean {
  // The compiler cuts a long line short, and says so if it could not read one.
  if (text === undefined || text.startsWith('ERROR')) return line <= lines.length;
  const [now, then] = [printableOnly(lines[line - 1] ?? ''), printableOnly(text)];
  return now === then || (text.length > 200 && now.startsWith(then));
}

/** Whether a function still begins and ends where it did. One that a macro makes has one line, and always passes. */
export function hasFunction({ lines }: SourceFile, name: string, firstLine: number, lastLine: number): boolean {
  if (lastLine > lines.length) return false;
  if (firstLine === lastLine) return true;
  const names = (line: string): boolean => line.split(/\W+/).includes(name);
  const heading = lines.slice(Math.max(0, firstLine - 1 - MAX_HEADING_DISTANCE), firstLine).some(names);
  return (heading || /^\s*[A-Z_]+\s*\(/.test(lines[firstLine - 1])) && /\}|__endasm/.test(lines[lastLine - 1]);
}

/** Chooses among the files of one name, and records those that cannot be used. */
export class Sources {
  /** Names that no file has. */
  readonly missing = new Set<string>();
  /** Paths that are not as they were compiled. */
  readonly changed = new Set<string>();

  constructor(readonly named: FindFiles) {}

  /** `fits` says whether a file is the one that was compiled, as far as that can be checked. */
  choose(written: string, fits: (file: SourceFile) => boolean): SourceFile | undefined {
    const name = fileNameOf(written);
    const ending = `/${written.replaceAll('\\', '/').replace(/^(\.*\/)+/, '')}`.toLowerCase();
    const inFolder = ({ path }: SourceFile): number =>
      Number(path.replaceAll('\\', '/').toLowerCase().endsWith(ending));
    const candidates = this.named(name).toSorted((a, b) => inFolder(b) - inFolder(a));
    const chosen = candidates.find(fits);
    if (candidates.length === 0) this.missing.add(name);
    else if (!chosen) this.changed.add(candidates[0].path);
    return chosen;
  }
}
