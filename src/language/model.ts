// An assembled program, indexed for the editor's requests.
import { basename } from 'node:path';
import {
  type Extent,
  Kind,
  NONE,
  type OccurrenceRow,
  Role,
  rowOf,
  rowsIn,
  type SourceIndex,
  type SymbolRow,
  byPosition,
} from '../asm/index/source-index';
import { memoize } from '../base/lists';
import { FileMap } from '../host/file-map';
import type { Host } from '../host/host';
import type { IndexedProgram } from './analysis/service';
import { Text } from './text';

export interface Symbol extends SymbolRow {
  id: number;
  name: string;
  fullName: string;
  value: number | string | undefined;
}

export const isRomLabel = ({ kind }: Pick<Symbol, 'kind'>): boolean => kind === Kind.Code || kind === Kind.Data;

export class Model {
  readonly index: SourceIndex;
  readonly isGameGear: boolean;
  readonly outputs: string[];
  private readonly assetSources?: Map<string, string>;
  private readonly numbers: FileMap<number>;

  constructor(
    readonly host: Host,
    { index, isGameGear, outputs, assetSources }: IndexedProgram,
    /** The open files, as they were assembled. */
    public texts: Pick<FileMap<Text>, 'get'>,
    findKey = host.files.keyOf,
  ) {
    this.index = index;
    this.isGameGear = isGameGear;
    this.outputs = outputs;
    this.assetSources = assetSources;
    this.numbers = new FileMap(
      index.files.map((path, number) => [path, number]),
      findKey,
    );
  }

  fileNumber(path: string): number | undefined {
    return this.numbers.get(path);
  }

  /** The picture, map, sheet or tune that a file is converted from. */
  assetSourceOf(file: number): string | undefined {
    return this.assetSources?.get(this.index.files[file]);
  }

  text(file: number): Text {
    const path = this.index.files[file];
    return this.texts.get(path) ?? this.storedText(path);
  }

  private readonly storedText = memoize((path?: string) => new Text((path && this.host.files.tryReadText(path)) ?? ''));

  symbol(id: number): Symbol {
    const { symbols, names, fullNames, values } = this.index;
    return Object.assign(rowOf(symbols, id), { id, name: names[id], fullName: fullNames[id], value: values[id] });
  }

  named(fullName: string, kinds?: Kind[]): Symbol | undefined {
    const { fullNames, symbols } = this.index;
    let id = fullNames.indexOf(fullName);
    const isNeeded = (kind: Kind): boolean => kinds?.includes(kind) ?? kind !== Kind.Parameter;
    while (id >= 0 && !isNeeded(symbols.kind[id])) id = fullNames.indexOf(fullName, id + 1);
    return id < 0 ? undefined : this.symbol(id);
  }

  membersOf(id: number): Symbol[] {
    return (this.index.members.get(id) ?? []).map((member) => this.symbol(member));
  }

  /** The symbols that a file defines, in source order. */
  readonly definedIn = memoize((file: number): Symbol[] => {
    const { symbols: table } = this.index;
    const symbols: Symbol[] = [];
    for (let id = table.file.indexOf(file); id >= 0; id = table.file.indexOf(file, id + 1)) {
      if (!table.isPasted[id] && table.kind[id] !== Kind.Anonymous) symbols.push(this.symbol(id));
    }
    return symbols.sort(byPosition);
  });

  /** The nearest label at or above a line. */
  labelAbove(file: number, line: number, withChildren = false): Symbol | undefined {
    const symbols = this.definedIn(file);
    return symbols.findLast((each) => each.line <= line && isRomLabel(each) && (withChildren || each.parent === NONE));
  }

  occurrencesAt(file: number, line: number, column: number): OccurrenceRow[] {
    const touching = rowsIn(this.index.occurrences, file, line, line).filter(
      (row) => row.column <= column && column <= row.column + row.length,
    );
    const within = touching.filter((row) => column < row.column + row.length);
    const found = within.length > 0 ? within : touching;
    const written = found.filter(({ role }) => role !== Role.Pasted);
    return written.length > 0 ? written : found;
  }

  occurrencesOf(id: number): OccurrenceRow[] {
    const { occurrences } = this.index;
    const rows: OccurrenceRow[] = [];
    for (let at = occurrences.symbol.indexOf(id); at >= 0; at = occurrences.symbol.indexOf(id, at + 1)) {
      rows.push(rowOf(occurrences, at));
    }
    return rows;
  }

  placeName({ file, line }: Extent): string {
    return `${basename(this.index.files[file])}:${line + 1}`;
  }
}
