// Colour swatches on palette data, and the source text for a colour from the picker.
import type { Color, ColorInformation, ColorPresentation, Range } from 'vscode-languageserver';
import { Kind, Output, rowsIn, type StatementRow } from '../../asm/index/source-index';
import { formatLike } from '../../asm/syntax/number-format';
import { type Source, Token } from '../../asm/syntax/source';
import { consoleColour, shownColour } from '../../assets/pictures/colours';
import { rgba } from '../../assets/pictures/picture';
import { lex, tokenRange } from '../text';
import type { View } from '../view';
import { type DataRun, isNamedAsPalette, paletteOf, runAt } from './data-runs';

const MAX_SWATCHES = 2000;

interface Swatch {
  range: Range;
  value: number;
  isGameGear: boolean;
  /** The numbers that are written for it: its value, its two bytes, or its three levels. Empty if it is calculated. */
  numbers: Range[];
}

/** The first and past-the-last tokens of each operand of the statement at a column. */
function operandsOf(source: Source, column: number): { head: number; operands: [number, number][] } {
  let head = 0;
  while (source.kinds[head] !== Token.EndOfFile && source.spanOf(head).column <= column) head++;
  const operands: [number, number][] = [];
  let depth = 0;
  for (let at = head + 1, isNew = true; source.kinds[at] > Token.EndOfFile; at++) {
    const [kind, previous] = [source.kinds[at], source.kinds[at - 1]];
    if (kind === Token.Comma && depth === 0) {
      isNew = true;
      continue;
    }
    // Commas may be left out between values.
    if (isNew || (depth === 0 && kind < Token.Comma && previous < Token.Comma)) operands.push([at, at]);
    operands.at(-1)![1] = at + 1;
    depth += kind === Token.Open ? 1 : kind === Token.Close ? -1 : 0;
    isNew = false;
  }
  return { head, operands };
}

const levelsOf = (value: number, isGameGear: boolean): number[] =>
  [0, 1, 2].map((at) => (isGameGear ? (value >> (4 * at)) & 15 : (value >> (2 * at)) & 3));

function swatchesOf({ text }: View, row: StatementRow, colours: number[], isGameGear: boolean): Swatch[] {
  const source = lex(text.line(row.line));
  const { head, operands } = operandsOf(source, row.column);
  const swatch = (value: number, parts: [number, number][], isDirect: boolean): Swatch => {
    const isWritten = isDirect && parts.every(([from, to]) => to === from + 1 && source.kinds[from] === Token.Integer);
    const numbers = isWritten ? parts.map(([from]) => tokenRange(source, row.line, from)) : [];
    return { range: tokenRange(source, row.line, parts[0][0], parts.at(-1)![1]), value, isGameGear, numbers };
  };
  if (operands.length === 0 || colours.length === 0) return [];
  const written = operands.map(([from]) => source.values[from]);
  if (row.output === Output.DataMacro) {
    if (colours.length > 1) return [];
    const isDirect = [levelsOf(colours[0], isGameGear), colours].some((numbers) => numbers.join() === written.join());
    return [swatch(colours[0], operands, isDirect)];
  }
  const directive = source.wordAt(head);
  if (/^\.ds[bw]?$/.test(directive))
    return new Set(colours).size === 1
      ? [swatch(colours[0], operands.slice(-1), isGameGear === (directive === '.dsw'))]
      : [];
  const each = operands.length / colours.length;
  if (!/^\.(d[bw]|byte?|word)$/.test(directive) || (each !== 1 && each !== 2)) return [];
  return colours.map((value, at) => swatch(value, operands.slice(at * each, (at + 1) * each), true));
}

function swatchesInRun(view: View, run: DataRun | undefined, first: number, last: number): Swatch[] {
  const palette = run && paletteOf(view.model, run);
  if (!palette) return [];
  const { colours, isGameGear } = palette;
  const width = isGameGear ? 2 : 1;
  return run.rows.flatMap((row) => {
    const at = (row.start - run.start) / width;
    if (row.file !== view.file || row.line < first || row.line > last || at % 1 !== 0 || row.size % width !== 0)
      return [];
    const swatches = swatchesOf(view, row, colours.slice(at, at + row.size / width), isGameGear);
    return swatches.filter(({ value }) => isGameGear || value <= 0x3f);
  });
}

export function documentColours(view: View): ColorInformation[] {
  const { model, file, text } = view;
  const mayBePalette = ({ fullName, line }: { fullName: string; line: number }): boolean =>
    isNamedAsPalette(fullName) || /palette/i.test(text.line(line - 1) + text.line(line));
  const labels = model.definedIn(file).filter((symbol) => symbol.kind === Kind.Data && mayBePalette(symbol));
  // Data above the first label belongs to the label at which the file is included.
  const [top] = rowsIn(
    model.index.statements,
    file,
    0,
    (model.definedIn(file).find(({ kind }) => kind <= Kind.Data)?.line ?? 200) - 1,
  );
  const swatches = new Map<string, Swatch>();
  for (const { line } of [...(top ? [top] : []), ...labels]) {
    if (swatches.size >= MAX_SWATCHES) break;
    for (const swatch of swatchesInRun(view, runAt(model, file, line), 0, Infinity))
      swatches.set(JSON.stringify(swatch.range), swatch);
  }
  return [...swatches.values()].map(({ range, value, isGameGear }) => {
    const shown = shownColour(value, isGameGear);
    const [red, green, blue] = [0, 8, 16].map((shift) => ((shown >> shift) & 0xff) / 0xff);
    return { range, color: { red, green, blue, alpha: 1 } };
  });
}

export function colourPresentations(view: View, { red, green, blue }: Color, { start }: Range): ColorPresentation[] {
  const { line, character } = start;
  const swatch = swatchesInRun(view, runAt(view.model, view.file, line), line, line).find(
    ({ range }) => range.start.character === character,
  );
  if (!swatch) return [];
  const { range, numbers, isGameGear } = swatch;
  const steps = isGameGear ? 15 : 3;
  const nearest = (level: number): number => (Math.round(level * steps) * 0xff) / steps;
  const value = consoleColour(rgba(nearest(red), nearest(green), nearest(blue)), isGameGear);
  const values = [[], [value], [value & 0xff, value >> 8], levelsOf(value, isGameGear)][numbers.length];
  const source = view.text.line(line);
  let [label, from] = ['', range.start.character];
  for (const [at, number] of numbers.entries()) {
    const old = source.slice(number.start.character, number.end.character);
    label += source.slice(from, number.start.character) + formatLike(old, values[at]);
    from = number.end.character;
  }
  // A colour that is calculated is left as it is.
  label += source.slice(from, range.end.character);
  return [{ label, textEdit: { range, newText: label } }];
}
