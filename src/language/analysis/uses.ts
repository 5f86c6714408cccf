// Follows a name through all the programs that share its file. Two programs' symbols are one if they share a place.
import { type OccurrenceRow, Role, rowOf, rowsIn, type SourceIndex } from '../../asm/index/source-index';
import type { Diagnostic } from '../../base/diagnostic';
import { getOrCreate, memoize } from '../../base/lists';
import { FileSet, type KeyOf } from '../../host/file-map';
import type { RelatedPrograms, Variant } from './related-programs';
import type { Place, Use } from './service';

/** One assembly of a variant. */
export interface Analysis {
  index: SourceIndex;
  rom: Uint8Array;
  /** The files that its assets make. */
  outputs: string[];
  errors: Diagnostic[];
  /** False if an error kept some of the source from being read. */
  isComplete: boolean;
}

export interface Project {
  related: RelatedPrograms;
  keyOf: KeyOf;
  /** Throws a `UserError` if the file cannot be edited there. */
  checkEditable(place: Place): void;
  /** `trial` has texts that take the place of some files. Undefined if the program cannot be assembled at all. */
  analyse(variant: Variant, trial?: Map<string, string>): Promise<Analysis | undefined>;
  /** As the editor has it, or else as it is stored. */
  textOf(path: string): string;
}

/** A program in which a name has been found. */
export interface ProgramWithUses {
  variant: Variant;
  analysis: Analysis;
  symbols: Set<number>;
}

export class UseFinder {
  private readonly uses = new Map<string, Use>();
  /** Programs may reach one file by different paths. Its uses all get the first. */
  private readonly paths = new Map<string, string>();
  private readonly programs = new Map<Variant, (ProgramWithUses & { fileKeys: string[] }) | undefined>();

  constructor(private readonly project: Project) {}

  get found(): Use[] {
    return [...this.uses.values()];
  }

  get programsWithUses(): ProgramWithUses[] {
    return [...this.programs.values()].flatMap((program) => (program?.symbols.size ? program : []));
  }

  /** The programs that may have the name, but could not be assembled. */
  get unreadable(): Variant[] {
    return [...this.programs].flatMap(([variant, program]) => (program ? [] : variant));
  }

  /**
   * Finds what programs other than the primary one add to the uses of the symbols at some places. `known` has the files of
   * the primary program, so that a program in whose other files the name is not written need not be assembled.
   */
  async findInOthers(places: Place[], name: string, known: string[]): Promise<void> {
    const { related } = this.project;
    const searched = new FileSet(known, this.project.keyOf);
    const mayAdd = (path: string): boolean => !searched.has(path) && this.project.textOf(path).includes(name);
    for (const variant of await related.including(places.map(({ path }) => path))) {
      if (related.filesOf(variant)?.some(mayAdd) ?? true) await this.follow(variant, places);
    }
  }

  /** A word in a macro or a shared file may name several symbols, and then all the uses of all of those are found. */
  async findAllLinkedTo(place: Place): Promise<void> {
    for (let places = [place], count = 0; places.length > 0;) {
      const paths = [...new Set(places.map(({ path }) => path))];
      for (const variant of await this.project.related.including(paths)) await this.follow(variant, places);
      const { found } = this;
      places = found.slice(count).filter(({ role }) => role !== Role.Pasted);
      count = found.length;
    }
  }

  private async follow(variant: Variant, places: Place[]): Promise<void> {
    if (!this.programs.has(variant)) {
      const analysis = await this.project.analyse(variant);
      const fileKeys = analysis?.index.files.map(this.project.keyOf) ?? [];
      this.programs.set(variant, analysis && { variant, analysis, symbols: new Set(), fileKeys });
    }
    const program = this.programs.get(variant);
    if (!program) return;
    const { symbols, fileKeys } = program;
    const { occurrences, files } = program.analysis.index;
    const numberOf = memoize((path: string) => fileKeys.indexOf(this.project.keyOf(path)));
    const added = new Set<number>();
    for (const { path, line, column, length } of places) {
      for (const row of rowsIn(occurrences, numberOf(path), line, line)) {
        if (row.column === column && row.length === length && !symbols.has(row.symbol)) added.add(row.symbol);
      }
    }
    for (const symbol of added) symbols.add(symbol);
    for (let at = 0; added.size > 0 && at < occurrences.symbol.length; at++) {
      if (!added.has(occurrences.symbol[at])) continue;
      const { file, line, column, length, role }: OccurrenceRow = rowOf(occurrences, at);
      const key = `${fileKeys[file]} ${line} ${column} ${role === Role.Pasted}`;
      const path = getOrCreate(this.paths, fileKeys[file], () => files[file]);
      if (!this.uses.has(key)) this.uses.set(key, { path, line, column, length, role });
    }
  }
}
