import type { Assembly } from '../../asm/result';
import { fileWarning, type Diagnostic } from '../../base/diagnostic';
import { orUndefined } from '../../base/errors';
import { listOf } from '../../base/format';
import { basename } from '../../base/paths';
import { decodeText } from '../../base/text';
import type { Host } from '../../host/host';
import type { DebugData } from '../../symbols/debug-data';
import type { StepFiles } from '../build/step';
import type { Disk } from '../disk';
import type { ProgramRequest } from '../program';

const REBUILD = 'Build the ROM again, with its symbols.';
export const ADD_SOURCE_ROOT = 'Add its folder to "sourceRoots" in launch.json.';
export const OTHER_BUILD = 'These symbols are from another build of the ROM, so names may be misplaced.';

/** A copy or a checkout gives files times this far apart, in any order. */
const SAME_TIME_MS = 2000;

/** No build takes longer than this from its symbols to its ROM. */
const ONE_BUILD_MS = 60_000;

function shortList(paths: readonly string[]): string {
  const names = paths.map((path) => basename(path));
  return listOf(names.slice(0, 3).concat(names.length > 3 ? ['others'] : []), 'and');
}

export interface SymbolQueries extends StepFiles, Pick<Disk, 'list'> {
  modifiedTime(path: string): number;
  /** The program to which one of these files or folders leads, if it builds to the ROM. */
  reassemble(starts: readonly string[]): Promise<Assembly | undefined>;
}

/** What the readers of each symbol format share. A problem with symbols is only ever a warning. */
export class SymbolLoader {
  /** The reasons that an unverified breakpoint shows. */
  readonly missingLines: NonNullable<DebugData['missingLines']> = [];
  readonly warnings: Diagnostic[] = [];

  constructor(
    readonly host: Host,
    readonly files: SymbolQueries,
    readonly romPath: string,
    readonly rom: Uint8Array,
    readonly request: ProgramRequest,
  ) {}

  tryRead(path: string): Uint8Array | undefined {
    return orUndefined(() => this.files.read(path));
  }

  textOf(path: string | undefined): string | undefined {
    const bytes = path === undefined ? undefined : this.tryRead(path);
    return bytes && decodeText(bytes);
  }

  warn(path: string, code: string, message: string, remedy = REBUILD, line = 1): void {
    const warning = fileWarning(path, code, { message, remedy });
    this.warnings.push({ ...warning, span: { ...warning.span, line } });
  }

  /** Warns of a problem that leaves the program without line information. */
  warnOfNoLines(path: string, code: string, message: string, remedy = REBUILD, line = 1): void {
    this.warn(path, code, message, remedy, line);
    this.missingLines.push({ reason: `${basename(path)}: ${message} ${remedy}` });
  }

  warnOfStale(path: string, message: string): void {
    this.warn(path, 'stale-symbols', message);
  }

  warnIfDamaged(path: string, line: number | undefined): void {
    const message = 'The symbol file is damaged here, so some of it is not used.';
    if (line) this.warnOfNoLines(path, 'bad-symbols', message, REBUILD, line);
  }

  warnOfChangedSources(symbols: string, paths: readonly string[]): void {
    if (paths.length === 0) return;
    this.warnOfStale(symbols, `Lines in ${shortList(paths)} are not shown: the source is newer than the ROM.`);
    const reason = `This file has changed since the ROM was built. ${REBUILD}`;
    this.missingLines.push(...paths.map((path) => ({ file: basename(path), reason })));
  }

  warnOfMissingSources(symbols: string, names: readonly string[]): void {
    if (names.length === 0) return;
    this.warn(symbols, 'missing-source', `Cannot find ${shortList(names)}, which the symbols name.`, ADD_SOURCE_ROOT);
    const reason = `This file is not where the symbols say. ${ADD_SOURCE_ROOT}`;
    this.missingLines.push(...names.map((file) => ({ file, reason })));
  }

  /** For symbols that have no checksum of the ROM. */
  warnIfOlderThanRom(symbols: string): void {
    if (this.files.modifiedTime(this.romPath) <= this.files.modifiedTime(symbols) + ONE_BUILD_MS) return;
    this.warnOfStale(symbols, 'These symbols are older than the ROM, so names may be misplaced.');
  }

  /** For sources in which the symbols cannot detect an edit. */
  warnOfNewerSources(symbols: string, paths: readonly string[]): void {
    const newer = paths.filter(
      (path) => this.files.modifiedTime(path) > this.files.modifiedTime(symbols) + SAME_TIME_MS,
    );
    if (newer.length === 0) return;
    this.warnOfStale(symbols, `Lines in ${shortList(newer)} may be misplaced: the source is newer than the ROM.`);
  }
}
