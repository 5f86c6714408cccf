// The outline, the symbols of the workspace, folding and semantic colours.
import {
  type DocumentSymbol,
  type FoldingRange,
  FoldingRangeKind,
  type SemanticTokens,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver';
import { Kind, NONE, Role, rowsIn } from '../../asm/index/source-index';
import { firstIndex } from '../../base/lists';
import { hex } from '../../base/format';
import { isRomLabel, type Model, type Symbol } from '../model';
import { codeOf } from '../../base/line-layout';
import { type OpenFiles, rangeOfExtent, type View } from '../view';
import { EDITOR_KINDS } from './editor-kinds';
import { matcherFor } from './matching';

const MAX_WORKSPACE_SYMBOLS = 1000;
const depthOf = ({ fullName }: Symbol): number => fullName.split('@').length;

/** A label extends to the next that is not its child, or to the end of its block, without trailing comments. */
export function lastLineOf(model: Model, symbol: Symbol): number {
  const { file, line, kind } = symbol;
  const text = model.text(file);
  const { blocks } = text;
  const after = firstIndex(blocks, (block) => block.line > line);
  if (kind === Kind.Macro || kind === Kind.Structure)
    return blocks[after - 1]?.line === line ? blocks[after - 1].lastLine : line;
  if (!isRomLabel(symbol)) return line;
  const symbols = model.definedIn(file);
  let next = firstIndex(symbols, (other) => other.line > line);
  while (next < symbols.length && !(isRomLabel(symbols[next]) && depthOf(symbols[next]) <= depthOf(symbol))) next++;
  let last = (symbols[next]?.line ?? text.lines.length) - 1;
  for (let at = after - 1; at >= Math.max(after - 200, 0); at--) {
    if (blocks[at].lastLine <= line) continue;
    last = Math.min(last, blocks[at].lastLine - 1);
    break;
  }
  for (let at = after; blocks[at]?.line <= last; at++) {
    const { directive, lastLine } = blocks[at];
    if (lastLine > last || /^\.(macro|(ram)?section|struct|enum)$/.test(directive)) last = blocks[at].line - 1;
  }
  while (last > line && codeOf(text.line(last)).trim() === '') last--;
  return last;
}

function detailOf({ kind, value }: Symbol): string | undefined {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0) return value?.toString().slice(0, 40);
  return kind === Kind.Field ? `+${value}` : hex(value, kind === Kind.Constant && value < 0x100 ? 2 : 4);
}

export function documentSymbols({ model, file, text }: View): DocumentSymbol[] {
  const sections = text.blocks
    .filter(({ directive, name }) => directive.endsWith('section') && name.trim() !== '')
    .map(({ directive, name, line, lastLine }): DocumentSymbol => {
      const range = text.linesRange(line, lastLine);
      return {
        name,
        detail: directive,
        kind: SymbolKind.Namespace,
        range,
        selectionRange: text.linesRange(line, line),
      };
    });
  const symbols = model
    .definedIn(file)
    .filter(({ kind }) => kind !== Kind.Parameter)
    .map((symbol): DocumentSymbol => {
      const selectionRange = rangeOfExtent(symbol);
      const range = text.linesRange(symbol.line, lastLineOf(model, symbol));
      range.end.character = Math.max(
        range.end.character,
        range.end.line === symbol.line ? selectionRange.end.character : 0,
      );
      const name = '@'.repeat(depthOf(symbol) - 1) + symbol.name;
      return { name, detail: detailOf(symbol), kind: EDITOR_KINDS[symbol.kind].symbol, range, selectionRange };
    });
  const top: DocumentSymbol[] = [];
  const open: DocumentSymbol[] = [];
  for (const item of [...sections, ...symbols].sort((a, b) => a.range.start.line - b.range.start.line)) {
    const holds = ({ range }: DocumentSymbol): boolean =>
      range.start.line < item.range.start.line && range.end.line >= item.range.end.line;
    while (open.length > 0 && !holds(open.at(-1)!)) open.pop();
    (open.length > 0 ? (open.at(-1)!.children ??= []) : top).push(item);
    open.push(item);
  }
  return top;
}

export function workspaceSymbols(models: Model[], query: string, files: OpenFiles): SymbolInformation[] {
  const rankOf = matcherFor(query);
  const found = new Map<string, { rank: number; model: Model; id: number }>();
  for (const model of models) {
    const { fullNames, symbols, files: paths } = model.index;
    fullNames.forEach((name, id) => {
      const isListed = symbols.file[id] !== NONE && ![Kind.Parameter, Kind.Anonymous].includes(symbols.kind[id]);
      const rank = isListed ? rankOf(name) : undefined;
      if (rank !== undefined) found.set(`${name} ${symbols.line[id]} ${paths[symbols.file[id]]}`, { rank, model, id });
    });
  }
  const best = [...found.values()].sort((a, b) => a.rank - b.rank).slice(0, MAX_WORKSPACE_SYMBOLS);
  return best.map(({ model, id }) => {
    const symbol = model.symbol(id);
    const location = { uri: files.uriOf(model.index.files[symbol.file]), range: rangeOfExtent(symbol) };
    return { name: symbol.fullName, kind: EDITOR_KINDS[symbol.kind].symbol, location };
  });
}

export function foldingRanges({ model, file, text }: View): FoldingRange[] {
  // The line that closes a block stays visible.
  const ranges: FoldingRange[] = text.blocks.map(({ line, lastLine }) => ({
    startLine: line,
    endLine: /^\s*\.(end|asm)/i.test(text.line(lastLine)) ? lastLine - 1 : lastLine,
  }));
  for (const label of model.definedIn(file).filter(isRomLabel)) {
    ranges.push({ startLine: label.line, endLine: lastLineOf(model, label) });
  }
  const regions: number[] = [];
  let commentStart = 0;
  [...text.lines, ''].forEach((line, number) => {
    const [, marker] = /^\s*;+\s*#?(region|endregion)\b/i.exec(line) ?? [];
    if (marker?.length === 'region'.length) regions.push(number);
    else if (marker && regions.length > 0)
      ranges.push({ startLine: regions.pop()!, endLine: number, kind: FoldingRangeKind.Region });
    if (!marker && /^\s*;/.test(line)) return;
    if (number - commentStart > 2)
      ranges.push({ startLine: commentStart, endLine: number - 1, kind: FoldingRangeKind.Comment });
    commentStart = number + 1;
  });
  return ranges.filter(({ startLine, endLine }) => endLine > startLine).sort((a, b) => a.startLine - b.startLine);
}

export const TOKEN_LEGEND = {
  tokenTypes: ['function', 'variable', 'enumMember', 'macro', 'struct', 'property', 'parameter'],
  tokenModifiers: ['declaration', 'readonly'],
};
const [DECLARATION, READONLY] = [1, 2];

export function semanticTokens({ model: { index }, file, text }: View): SemanticTokens {
  const data: number[] = [];
  let [lastLine, lastColumn, lastEnd] = [0, 0, 0];
  for (const row of rowsIn(index.occurrences, file)) {
    const { line, role } = row;
    const kind: Kind = index.symbols.kind[row.symbol];
    const type = EDITOR_KINDS[kind].token;
    let { column, length } = row;
    if (!type || role >= Role.Pasted || (line === lastLine && column < lastEnd)) continue;
    for (; text.line(line)[column - 1] === '@'; length++) column--;
    const modifiers = (role === Role.Definition ? DECLARATION : 0) | (kind === Kind.Data ? READONLY : 0);
    const delta = line === lastLine ? column - lastColumn : column;
    data.push(line - lastLine, delta, length, TOKEN_LEGEND.tokenTypes.indexOf(type), modifiers);
    [lastLine, lastColumn, lastEnd] = [line, column, column + length];
  }
  return { data };
}
