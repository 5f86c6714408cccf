// Definitions, references, links and the call hierarchy.
import { basename } from 'node:path';
import {
  type CallHierarchyIncomingCall,
  type CallHierarchyItem,
  type CallHierarchyOutgoingCall,
  type DocumentHighlight,
  DocumentHighlightKind,
  type DocumentLink,
  type Location,
  type Position,
  type Range,
} from 'vscode-languageserver';
import { Kind, type LinkRow, NONE, Role, rowsIn } from '../../asm/index/source-index';
import { addTo } from '../../base/lists';
import type { Place, Use } from '../analysis/service';
import { isRomLabel, type Model, type Symbol } from '../model';
import { rangeOf } from '../text';
import { rangeOfExtent, type View } from '../view';
import { EDITOR_KINDS } from './editor-kinds';
import { lastLineOf } from './outline';

/** Converted art is assembled from memory, and has no file until the ROM is built. */
function linksIn({ model: { index, host }, file }: View, first?: number, last?: number): LinkRow[] {
  return rowsIn(index.links, file, first, last).filter(({ target }) => host.files.exists(index.files[target]));
}

/** A converted file leads to its source, which is what the user edits. Go to Definition leads to the file itself. */
export function documentLinks({ model, file, files }: View): DocumentLink[] {
  return rowsIn(model.index.links, file).flatMap((link) => {
    const source = model.assetSourceOf(link.target);
    const path = source ?? model.index.files[link.target];
    if (!model.host.files.exists(path)) return [];
    const tooltip = source && { tooltip: `Open ${basename(source)}` };
    return { range: rangeOfExtent(link), target: files.uriOf(path), ...tooltip };
  });
}

export function definitions(view: View, position: Position): Location[] {
  const { line, character } = position;
  const symbols = view.symbolsAt(position).filter(({ file }) => file !== NONE);
  if (symbols.length > 0) return symbols.map((symbol) => view.locationOf(symbol));
  return linksIn(view, line, line)
    .filter(({ column, length }) => column - 1 <= character && character <= column + length)
    .map(({ target }) => view.locationOf({ file: target, line: 0, column: 0, length: 0 }));
}

/** `findOthers` looks in the tests and the other programs that share a file. */
export async function references(
  view: View,
  position: Position,
  withDefinition: boolean,
  findOthers: (places: Place[], name: string) => Promise<Use[]>,
): Promise<Location[]> {
  const symbols = view.symbolsAt(position);
  const rows = symbols.flatMap(({ id }) => view.model.occurrencesOf(id));
  const uses: Use[] = rows.map((row) => ({ ...view.placeOf(row), role: row.role }));
  const shared = symbols.filter(({ kind }) => kind !== Kind.Parameter && kind !== Kind.Anonymous);
  // A name that the build defines, or that a macro puts together, is known to other programs by its uses.
  const places = shared.flatMap((symbol) => (symbol.file === NONE || symbol.isPasted ? uses : view.placeOf(symbol)));
  const others = places.length > 0 ? await findOthers(places, shared[0].name) : [];
  const unique = new Map<string, Location>();
  for (const { path, line, column, length, role } of [...uses, ...others]) {
    const location = { uri: view.files.uriOf(path), range: rangeOf(line, column, length) };
    if (withDefinition || role !== Role.Definition) unique.set(`${location.uri} ${line} ${column}`, location);
  }
  return [...unique.values()];
}

export function highlights(view: View, position: Position): DocumentHighlight[] {
  const rows = view.symbolsAt(position).flatMap(({ id }) => view.model.occurrencesOf(id));
  return rows.flatMap(({ file, line: assembled, column, length, role }) => {
    const line = file === view.file ? view.lineMap.forward(assembled) : undefined;
    const kind = role === Role.Definition ? DocumentHighlightKind.Write : DocumentHighlightKind.Read;
    return line === undefined ? [] : { range: rangeOf(line, column, length), kind };
  });
}

const isRoutine = (symbol: Symbol): boolean =>
  symbol.file !== NONE && (isRomLabel(symbol) || symbol.kind === Kind.Macro);

function topOf(model: Model, symbol: Symbol): Symbol {
  return isRomLabel(symbol) && symbol.parent !== NONE ? topOf(model, model.symbol(symbol.parent)) : symbol;
}

/** The macro that a line is in, or else the label above it. A local label is a part of its routine, unless it is called. */
function routineAround(model: Model, file: number, line: number): Symbol | undefined {
  const symbols = model.definedIn(file);
  const macro = symbols.findLast((symbol) => symbol.kind === Kind.Macro && symbol.line <= line);
  if (macro && line <= lastLineOf(model, macro)) return macro;
  const label = model.labelAbove(file, line);
  if (label?.name[0] !== '_') return label;
  return symbols.findLast((each) => each.line <= line && isRomLabel(each) && startsRoutine(model, each)) ?? label;
}

function startsRoutine(model: Model, label: Symbol): boolean {
  if (label.parent !== NONE) return false;
  const isCall = ({ file, line, role }: { file: number; line: number; role: Role }): boolean =>
    role === Role.Call && /\b(call|rst)\b/i.test(model.text(file).line(line));
  return label.name[0] !== '_' || model.occurrencesOf(label.id).some(isCall);
}

function itemOf(view: View, symbol: Symbol): CallHierarchyItem {
  const { uri, range: selectionRange } = view.locationOf(symbol);
  const { model } = view;
  const range = model.text(symbol.file).linesRange(symbol.line, lastLineOf(model, symbol));
  return {
    name: symbol.fullName,
    kind: EDITOR_KINDS[symbol.kind].symbol,
    detail: model.placeName(symbol),
    uri,
    range,
    selectionRange,
  };
}

export function prepareCallHierarchy(view: View, position: Position): CallHierarchyItem[] {
  const named = view.symbolsAt(position);
  const symbols = named.length > 0 ? named : [routineAround(view.model, view.file, position.line)];
  return symbols.flatMap((symbol) => (symbol && isRoutine(symbol) ? itemOf(view, symbol) : []));
}

function routineOf(view: View, { selectionRange, name }: CallHierarchyItem): Symbol | undefined {
  return view.symbolsAt(selectionRange.start).find(({ fullName }) => fullName === name) ?? view.model.named(name);
}

export function incomingCalls(view: View, item: CallHierarchyItem): CallHierarchyIncomingCall[] {
  const { model } = view;
  const callee = routineOf(view, item);
  const callers = new Map<number, Range[]>();
  for (const row of callee ? model.occurrencesOf(callee.id) : []) {
    const caller =
      row.role === Role.Definition || row.role >= Role.Assertion ? undefined : routineAround(model, row.file, row.line);
    // A jump table counts as calling its entries, and a loop does not.
    const isCall = row.role === Role.Call || caller?.kind === Kind.Data;
    if (caller && isCall && !isLoop(model, caller, callee!, row.line)) addTo(callers, caller.id, rangeOfExtent(row));
  }
  return [...callers].map(([id, fromRanges]) => ({ from: itemOf(view, model.symbol(id)), fromRanges }));
}

function isLoop(model: Model, caller: Symbol, target: Symbol, line: number): boolean {
  const isWithin =
    topOf(model, target).id === caller.id ||
    (target.name[0] === '_' && isRomLabel(target) && routineAround(model, target.file, target.line)?.id === caller.id);
  return isWithin && target.kind !== Kind.Macro && !/\b(call|rst)\b/i.test(model.text(caller.file).line(line));
}

export function outgoingCalls(view: View, item: CallHierarchyItem): CallHierarchyOutgoingCall[] {
  const { model } = view;
  const caller = routineOf(view, item);
  if (!caller || caller.file === NONE) return [];
  const startsNext = (each: Symbol): boolean =>
    each.line > caller.line && isRomLabel(each) && startsRoutine(model, each);
  const isTopLabel = isRomLabel(caller) && caller.parent === NONE;
  const last = isTopLabel
    ? (model.definedIn(caller.file).find(startsNext)?.line ?? Infinity) - 1
    : lastLineOf(model, caller);
  const callees = new Map<number, Range[]>();
  for (const row of rowsIn(model.index.occurrences, caller.file, caller.line, last)) {
    const callee = model.symbol(row.symbol);
    const isCall =
      row.role === Role.Call || (row.role === Role.Use && caller.kind === Kind.Data && callee.kind === Kind.Code);
    if (!isCall || !isRoutine(callee) || isLoop(model, caller, callee, row.line)) continue;
    const isOwn = !isTopLabel || routineAround(model, row.file, row.line)?.kind !== Kind.Macro;
    if (isOwn) addTo(callees, callee.id, rangeOfExtent(row));
  }
  return [...callees].map(([id, fromRanges]) => ({ to: itemOf(view, model.symbol(id)), fromRanges }));
}
