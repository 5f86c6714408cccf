import { fileWarning, type Diagnostic } from '../../base/diagnostic';
import { listOf } from '../../base/format';
import { basename } from '../../base/paths';
import type { DebugData } from '../../symbols/debug-data';
import type { Disk } from '../disk';
import type { ProgramRequest } from '../program';

export const REBUILD = 'Build the ROM again, with its symbols.';

/** A copy or a checkout gives files times this far apart, in any order. */
const SAME_TIME_MS = 2000;

/** No build takes longer than this from its symbols to its ROM. */
const ONE_BUILD_MS = 60_000;

function someOf(paths: readonly string[]): string {
  const names = paths.map((path) => basename(path));
  return listOf(names.slice(0, 3).concat(names.length > 3 ? ['others'] : []), 'and');
}

/** The reading of one ROM's symbols. Whatever is wrong with them is only a warning. */
export class SymbolReading {
  /** What a breakpoint is told where it finds no lines. */
  readonly missingLines: NonNullable<DebugData['missingLines']> = [];

  constructor(
    readonly disk: Disk,
    readonly romPath: string,
    readonly rom: Uint8Array,
    readonly request: ProgramRequest,
    private readonly diagnostics: Diagnostic[],
  ) {}

  textOf(path: string | undefined): string | undefined {
    return path === undefined ? undefined : this.disk.tryReadText(path);
  }

  private timeOf(path: string): number {
    return this.disk.host.files.tryStat(path)?.mtimeMs ?? 0;
  }

  warn(path: string, code: string, message: string, remedy: string, line = 1): void {
    const warning = fileWarning(path, code, { message, remedy });
    this.diagnostics.push({ ...warning, span: { ...warning.span, line } });
  }

  /** A warning of something that leaves the program without lines. */
  loseLines(path: string, code: string, message: string, remedy: string, line = 1): void {
    this.warn(path, code, message, remedy, line);
    this.missingLines.push({ reason: `${basename(path)}: ${message} ${remedy}` });
  }

  damaged(path: string, line: number | undefined): void {
    if (line)
      this.loseLines(path, 'bad-symbols', 'The symbol file is damaged here, so some of it is not used.', REBUILD, line);
  }

  changedSources(symbols: string, paths: readonly string[]): void {
    if (paths.length === 0) return;
    this.warn(
      symbols,
      'stale-symbols',
      `Lines in ${someOf(paths)} are not shown: the source is newer than the ROM.`,
      REBUILD,
    );
    const reason = `This file has changed since the ROM was built. ${REBUILD}`;
    this.missingLines.push(...paths.map((path) => ({ file: basename(path), reason })));
  }

  missingSources(symbols: string, names: readonly string[]): void {
    if (names.length === 0) return;
    const remedy = 'Add its folder to "sourceRoots" in launch.json.';
    this.warn(symbols, 'missing-source', `Cannot find ${someOf(names)}, which the symbols name.`, remedy);
    this.missingLines.push(
      ...names.map((file) => ({ file, reason: `This file is not where the symbols say. ${remedy}` })),
    );
  }

  /** For symbols that hold nothing to check the ROM by. */
  checkAgainstRomTime(symbols: string): void {
    if (this.timeOf(this.romPath) <= this.timeOf(symbols) + ONE_BUILD_MS) return;
    this.warn(symbols, 'stale-symbols', 'These symbols are older than the ROM, so names may be misplaced.', REBUILD);
  }

  /** For sources of which the symbols hold too little to tell an edit by. */
  checkAges(symbols: string, paths: readonly string[]): void {
    const newer = paths.filter((path) => this.timeOf(path) > this.timeOf(symbols) + SAME_TIME_MS);
    if (newer.length === 0) return;
    this.warn(
      symbols,
      'stale-symbols',
      `Lines in ${someOf(newer)} may be misplaced: the source is newer than the ROM.`,
      REBUILD,
    );
  }
}
