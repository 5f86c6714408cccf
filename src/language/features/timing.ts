// Cycles and bytes: beside each instruction, and for a selection.
import type { InlayHint, Range } from 'vscode-languageserver';
import { Output, rowsIn, type StatementRow } from '../../asm/index/source-index';
import { plural } from '../../base/format';
import { addTo } from '../../base/lists';
import { Line } from '../../core/vdp/timing';
import type { Cost, Settings } from '../protocol';
import type { View } from '../view';

/** The editor's own padding is so thin that a hint would read as a part of the operand. */
const GAP = '   ';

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
  return `${span((amount) => amount.toLocaleString('en-US'))} cycles, ${lines} scanlines, ${plural(size, 'byte')}`;
}

/** At the end of the line, where they move neither code nor comments. */
export function inlayHints({ model, file, text }: View, range: Range, style: Settings['inlayHints']): InlayHint[] {
  if (style === 'off') return [];
  const byLine = new Map<number, StatementRow[]>();
  for (const row of rowsIn(model.index.statements, file, range.start.line, range.end.line)) {
    if (row.output === Output.Instruction || row.output === Output.CodeMacro) addTo(byLine, row.line, row);
  }
  return [...byLine].map(([line, rows]) => {
    const amounts = total(rows, false);
    const { cycles, cyclesTaken, size } = amounts;
    const time = cycles === cyclesTaken ? `${cycles}T` : `${cycles}/${cyclesTaken}T`;
    return {
      position: { line, character: text.line(line).length },
      label: GAP + (style === 'cycles' ? time : `${time} ${size}B`),
      tooltip: describeCost(amounts),
      paddingLeft: true,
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
