import type { Location, Position, Range } from 'vscode-languageserver';
import { type Extent, type OccurrenceRow, rowsIn, type StatementRow } from '../asm/index/source-index';
import type { Place } from './analysis/service';
import type { Model, Symbol } from './model';
import { LineMap, rangeOf, type Text } from './text';

export interface OpenFiles {
  uriOf(path: string): string;
  textOf(path: string): Text | undefined;
}

/** One file of a program. It may have been edited since the program was assembled. */
export class View {
  readonly path: string;
  readonly text: Text;
  readonly lineMap: LineMap;

  constructor(
    readonly model: Model,
    readonly file: number,
    readonly files: OpenFiles,
  ) {
    this.path = model.index.files[file];
    this.text = files.textOf(this.path) ?? model.text(file);
    this.lineMap = new LineMap(model.texts.get(this.path) ?? this.text, this.text);
  }

  occurrencesAt({ line, character }: Position): OccurrenceRow[] {
    const assembled = this.lineMap.back(line);
    return assembled === undefined ? [] : this.model.occurrencesAt(this.file, assembled, character);
  }

  symbolsAt(position: Position): Symbol[] {
    const ids = new Set(this.occurrencesAt(position).map(({ symbol }) => symbol));
    return [...ids].map((id) => this.model.symbol(id));
  }

  /** The statement in which a position lies. Its line is the one that it was assembled on. */
  statementAt({ line, character }: Position): StatementRow | undefined {
    const assembled = this.lineMap.back(line);
    const rows = assembled === undefined ? [] : rowsIn(this.model.index.statements, this.file, assembled, assembled);
    return rows.findLast(({ column }) => column <= character);
  }

  placeOf({ file, line, column, length }: Extent): Place {
    return { path: this.model.index.files[file], line, column, length };
  }

  locationOf(extent: Extent): Location {
    return { uri: this.files.uriOf(this.model.index.files[extent.file]), range: rangeOfExtent(extent) };
  }
}

export const rangeOfExtent = ({ line, column, length }: Extent): Range => rangeOf(line, column, length);
