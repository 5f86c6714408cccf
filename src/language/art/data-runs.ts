// The data that follows a label. Its kind is guessed from its names.
import { basename } from 'node:path';
import { firstRow, Kind, NONE, Output, Role, rowOf, rowsIn, type StatementRow } from '../../asm/index/source-index';
import type { Model, Symbol } from '../model';

/** The data statements from one label to the next, or one `.incbin`. */
export interface DataRun {
  /** Its name in the editor. */
  title: string;
  /** Its labels, and the name of the file that it is from. */
  names: string;
  /** The name of the file that it includes. */
  included: string | undefined;
  /** The comment at its label. */
  comment: string;
  rows: StatementRow[];
  start: number;
  bytes: Uint8Array;
}

const MAX_STATEMENTS = 8192;
/** Matches whole words: `PAL` alone is a television standard, and `pale` is not a palette. */
const PALETTE_NAME =
  /\b(pall?ett?es?|pals?|Pals?|colou?rs|cram)\b(?! (pointers?|ptrs?|index|indices|ids?|end|size|timer|delays?)\b)/;

function wordsOf(names: string): string {
  const spaced = names.replace(/([a-z])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$2 ').replace(/[^a-zA-Z]+/g, ' ');
  return spaced.replace(/\w+/g, (word) => (word === 'PAL' ? word : word.toLowerCase()));
}

const isData = ({ output }: StatementRow): boolean => output === Output.Data || output === Output.DataMacro;

function includedBy({ index }: Model, { file, line }: StatementRow): string | undefined {
  const [link] = rowsIn(index.links, file, line, line);
  return link && basename(index.files[link.target]);
}

/** The statement that made the bytes at a label, which may be in a file that is included there. */
function firstRowAt({ index: { statements, links } }: Model, file: number, line: number): number {
  const at = firstRow(statements, file, line);
  const [link] = rowsIn(links, file, line, statements.file[at] === file ? statements.line[at] - 1 : Infinity);
  return link ? firstRow(statements, link.target, 0) : at;
}

/** The label of data in a file of its own is where the file is included. */
function labelAboveData(model: Model, file: number, line: number): Symbol | undefined {
  const { links } = model.index;
  const link = links.target.indexOf(file);
  return (
    model.labelAbove(file, line, true) ??
    (link < 0 ? undefined : model.labelAbove(links.file[link], links.line[link], true))
  );
}

/** The run that holds a line's data, or that starts at its label. */
export function runAt(model: Model, file: number, line: number): DataRun | undefined {
  const { statements, bytes, files } = model.index;
  const at = firstRowAt(model, file, line);
  if (at >= statements.file.length) return undefined;
  const rows = [rowOf(statements, at)];
  const [origin] = rows;
  if (!isData(origin)) return undefined;
  const found = labelAboveData(model, origin.file, origin.line);
  const label = found?.kind === Kind.Data ? found : undefined;
  const included = includedBy(model, origin);
  const isLabel = ({ kind, line: own }: Symbol): boolean => kind <= Kind.Data && own > origin.line;
  const [top, bottom] = [
    found?.file === origin.file ? found.line : 0,
    model.definedIn(origin.file).find(isLabel)?.line ?? Infinity,
  ];
  const extend = (step: number): void => {
    for (let next = at + step; statements.file[next] === origin.file && rows.length < MAX_STATEMENTS; next += step) {
      const row = rowOf(statements, next);
      const [earlier, later] = step < 0 ? [row, rows.at(-1)!] : [rows.at(-1)!, row];
      const touches = earlier.start + earlier.size * earlier.times === later.start;
      if (!isData(row) || !touches || row.line < top || row.line >= bottom || includedBy(model, row)) return;
      rows.push(row);
    }
  };
  if (!included) {
    extend(-1);
    rows.reverse();
    extend(1);
  }
  const [{ start }, last] = [rows[0], rows.at(-1)!];
  const own = label?.file === origin.file ? '' : basename(files[origin.file]);
  const text = label && model.text(label.file);
  return {
    title: label?.fullName ?? included ?? own,
    names: [label?.fullName, included, own].filter(Boolean).join(', '),
    included,
    comment: text ? text.commentOf(label.line) : '',
    rows,
    start,
    bytes: bytes.subarray(start, last.start + last.size * last.times),
  };
}

export const isNamedAsPalette = (names: string): boolean => PALETTE_NAME.test(wordsOf(names));

export function holdsAddresses({ index: { occurrences, symbols } }: Model, { rows }: DataRun): boolean {
  const named = rowsIn(occurrences, rows[0].file, rows[0].line, rows.at(-1)!.line);
  return named.some(({ role, symbol }) => role !== Role.Definition && symbols.bank[symbol] !== NONE);
}

/** The colours of a run that is named as a palette and could be one. Each is a byte, or on the Game Gear a word. */
export function paletteOf(model: Model, run: DataRun): { colours: number[]; isGameGear: boolean } | undefined {
  const { bytes, names, comment, rows } = run;
  if (!isNamedAsPalette(names) && !/^\W*(\w+ ){0,2}palettes?\b/i.test(comment)) return undefined;
  const { file, line } = rows[0];
  // A table of pointers to palettes often has a similar name.
  if (holdsAddresses(model, run)) return undefined;
  const isWords = model.isGameGear || /\.(dw|word)\b/i.test(model.text(file).line(line));
  if (isWords && bytes.length % 2 === 0 && bytes.every((byte, at) => at % 2 === 0 || byte < 0x10)) {
    const colours = Array.from({ length: bytes.length / 2 }, (_, at) => bytes[2 * at] | (bytes[2 * at + 1] << 8));
    return { colours, isGameGear: true };
  }
  // A stray byte may end the list.
  const strays = bytes.filter((byte) => byte > 0x3f).length;
  return strays <= bytes.length / 4 ? { colours: [...bytes], isGameGear: false } : undefined;
}
