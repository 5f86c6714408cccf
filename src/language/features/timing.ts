// Cycles and bytes: beside each instruction, and for a selection.
import type { InlayHint, Range } from 'vscode-languageserver';
import { Output, rowsIn, type StatementRow } from '../../asm/index/source-index';
import { plural, withCommas } from '../../base/format';
import { noteColumn, notePlace, totalColumn } from '../../base/line-layout';
import { addTo, firstIndex } from '../../base/lists';
import { Line } from '../../core/vdp/timing';
import { isRomLabel } from '../model';
import type { Cost, Settings } from '../protocol';
import type { View } from '../view';
import { lastLineOf } from './outline';

/** The protocol does not tell the editor's. */
const TAB_SIZE = 8;
/** That of `12/17T`. */
const TIME_WIDTH = 6;

type Amounts = Pick<StatementRow, 'cycles' | 'cyclesTaken' | 'size'>;

function total(rows: StatementRow[], withRepeats: boolean): Amounts {
  const sum = (key: keyof Amounts): number =>
    rows.reduce((all, row) => all + row[key] * (withRepeats ? row.times : 1), 0);
  return { cycles: sum('cycles'), cyclesTaken: sum('cyclesTaken'), size: sum('size') };
}

export function describeCost({ cycles, cyclesTaken, size }: Amounts): string {
  if (cycles === 0) return plural(size, 'byte');
  const span = (text: (amount: number) => string): string => [...new Set([cycles, cyclesTaken].map(text))].join('–');
  const lines = span((amount) => (amount / Line.Cycles).toFixed(2));
  return `${span(withCommas)} cycles, ${lines} scanlines, ${plural(size, 'byte')}`;
}

const isCode = ({ output }: StatementRow): boolean => output === Output.Instruction || output === Output.CodeMacro;

function figures({ cycles, cyclesTaken, size }: Amounts, between: string, style: Settings['inlayHints']): string {
  const time = `${[...new Set([cycles, cyclesTaken])].join(between)}T`.padStart(TIME_WIDTH);
  return style === 'cycles' ? time : `${time} ${size}B`;
}

/** By the line of its label. A routine reaches to the next label that is neither local nor its child. */
function routineTotals(view: View, { start, end }: Range): Map<number, Amounts> {
  const { model, file } = view;
  const labels = model.definedIn(file).filter(isRomLabel);
  const routines = labels.filter(({ fullName }) => !/^_|@/.test(fullName));
  const totals = new Map<number, Amounts>();
  for (let at = firstIndex(routines, ({ line }) => line >= start.line); routines[at]?.line <= end.line; at++) {
    const [{ line }, next] = [routines[at], routines[at + 1]?.line ?? Infinity];
    const lastLabel = labels
      .slice(
        labels.indexOf(routines[at]),
        firstIndex(labels, (label) => label.line >= next),
      )
      .findLast(({ fullName }) => !fullName.includes('@'));
    const last = lastLabel ? lastLineOf(model, lastLabel) : line - 1;
    const cost = costOf(view, view.text.linesRange(line, last));
    if (cost && cost.cycles > 0) totals.set(line, { ...cost, size: cost.bytes });
  }
  return totals;
}

/** In one column, after the code. `data` lets a client that knows its tab size lay them out again. */
export function inlayHints(view: View, range: Range, style: Settings['inlayHints']): InlayHint[] {
  if (style === 'off') return [];
  const { model, file, text } = view;
  const byLine = new Map<number, StatementRow[]>();
  for (const row of rowsIn(model.index.statements, file, range.start.line, range.end.line))
    if (isCode(row)) addTo(byLine, row.line, row);
  const totals = routineTotals(view, range);
  const column = noteColumn(text.lines, TAB_SIZE);
  return [...new Set([...byLine.keys(), ...totals.keys()])]
    .sort((a, b) => a - b)
    .map((line) => {
      const [rows, routine] = [byLine.get(line), totals.get(line)];
      const own = rows && total(rows, false);
      const parts = [own && figures(own, '/', style), routine && `total ${figures(routine, '–', style).trim()}`];
      const note = parts.filter((part) => part).join(', ');
      const { character, padding } = notePlace(text.line(line), routine ? totalColumn(column, note) : column, TAB_SIZE);
      return {
        position: { line, character },
        label: ' '.repeat(padding) + note,
        tooltip: routine
          ? `The routine, once from top to bottom, without what it calls: ${describeCost(routine)}`
          : describeCost(own!),
        paddingRight: true,
        data: { padding, isTotal: !!routine },
      };
    });
}

/** Each line counts once, or as often as a `.rept` in the selection writes it. */
export function costOf({ model, file, text }: View, { start, end }: Range): Cost | null {
  const last = end.character === 0 && end.line > start.line ? end.line - 1 : end.line;
  const within = text.blocks.filter(({ line, lastLine }) => line >= start.line && lastLine <= last);
  const isIn = (pattern: RegExp, { line }: StatementRow): boolean =>
    within.some((block) => pattern.test(block.directive) && block.line < line && line < block.lastLine);
  const all = rowsIn(model.index.statements, file, start.line, last);
  // A macro's bytes belong to its calls, so it counts only if nothing else is selected.
  const outside = all.filter((row) => !isIn(/^\.macro$/, row));
  const rows = outside.length > 0 ? outside : all;
  if (rows.length === 0) return null;
  const amounts = total(
    rows.map((row) => (row.times > 1 && !isIn(/^\.(rept|repeat|while)$/, row) ? { ...row, times: 1 } : row)),
    true,
  );
  const { size: bytes, ...cycles } = amounts;
  return { bytes, ...cycles, summary: describeCost(amounts) };
}
