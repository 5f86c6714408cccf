// A rename is tried on the assembler before it is offered: it must add no error and change no byte of the ROM.
import {
  LSPErrorCodes,
  type Position,
  type Range,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { byPosition, Kind, NONE, type OccurrenceRow, Role } from '../../asm/index/source-index';
import { isMnemonic, REGISTER_CODES } from '../../asm/instructions/forms';
import { addTo } from '../../asm/lists';
import { Token } from '../../asm/syntax/source';
import { libraryFolder } from '../../project/assets/library';
import { MAX_FILE_SIZE } from '../../project/files/disk';
import { isInside } from '../../project/files/identity';
import { readFile } from '../../project/files/read-file';
import type { Model, Symbol } from '../model';
import { lex, Text } from '../text';
import { rangeOfExtent, type View } from '../view';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function target(view: View, position: Position): { symbol: Symbol; row: OccurrenceRow } {
  const [row] = view.occurrencesAt(position);
  if (!row) refuse('There is no name here to rename.');
  const symbol = view.model.symbol(row.symbol);
  const { name, kind, file, isPasted } = symbol;
  if (kind === Kind.Anonymous) refuse(`'${name}' is an anonymous label, so it has no name to change.`);
  if (file === NONE) refuse(`'${name}' is defined by the build's settings, not in the source.`);
  if (isPasted || row.role === Role.Pasted) refuse(`'${name}' is put together by a macro. Rename the parts of it.`);
  const path = view.model.index.files[file];
  const library = libraryFolder();
  if (library && isInside(path, library)) refuse(`'${name}' is in a file that comes with Mode 4.`);
  if (!view.files.textOf(path) && typeof readFile(path, MAX_FILE_SIZE) === 'string')
    refuse(`'${name}' is made by the build, from a picture.`);
  return { symbol, row };
}

export function prepareRename(view: View, position: Position): { range: Range; placeholder: string } {
  const { symbol, row } = target(view, position);
  return { range: rangeOfExtent(row), placeholder: symbol.name };
}

/** A word in a macro may name another symbol in each call, and then all of those go together. */
function placesOf(model: Model, first: Symbol): OccurrenceRow[] {
  const ids = new Set([first.id]);
  const rows = new Map<string, OccurrenceRow>();
  for (const id of ids) {
    for (const row of model.occurrencesOf(id)) {
      if (row.role === Role.Pasted) continue;
      rows.set(`${row.file} ${row.line} ${row.column}`, row);
      for (const other of model.occurrencesAt(row.file, row.line, row.column)) {
        if (other.column === row.column && other.length === row.length) ids.add(other.symbol);
      }
    }
  }
  return [...rows.values()].sort(byPosition);
}

function checkName(name: string, { kind }: Symbol): void {
  const { kinds } = lex(name);
  const isOneName = kinds[0] === Token.Name && kinds.length === 3 && !/^[.?]|[@\s;/]/.test(name);
  if (!isOneName) refuse(`'${name}' cannot be a name. Start with a letter or '_', and go on with those or digits.`);
  const lower = name.toLowerCase();
  if (kind !== Kind.Field && REGISTER_CODES.has(lower)) refuse(`'${name}' is a register or a condition.`);
  if (kind === Kind.Macro && isMnemonic(lower)) refuse(`'${name}' is an instruction.`);
}

function edited(text: Text, rows: OccurrenceRow[], name: string): string {
  const lines = [...text.lines];
  for (const { line, column, length } of rows.toReversed()) {
    lines[line] = lines[line].slice(0, column) + name + lines[line].slice(column + length);
  }
  return lines.join('\n');
}

export async function rename(
  view: View,
  position: Position,
  given: string,
  harmOf: (texts: Map<string, string>) => Promise<string | undefined>,
): Promise<WorkspaceEdit> {
  const { model } = view;
  const { symbol } = target(view, position);
  const name = symbol.fullName.includes('@') ? given.trim().replace(/^@+/, '') : given.trim();
  checkName(name, symbol);
  const byFile = new Map<number, OccurrenceRow[]>();
  for (const row of placesOf(model, symbol)) addTo(byFile, row.file, row);
  const texts = new Map<string, string>();
  const changes: Record<string, TextEdit[]> = {};
  for (const [file, rows] of byFile) {
    const path = model.index.files[file];
    const text = new Text(model.text(file).whole);
    if (rows.some(({ line, column }) => !text.line(line).startsWith(symbol.name, column)))
      refuse(`${model.placeName(rows[0])} has changed on disk. Try again.`);
    texts.set(path, edited(text, rows, name));
    changes[view.files.uriOf(path)] = rows.map((row) => ({ range: rangeOfExtent(row), newText: name }));
  }
  const harm = await harmOf(texts);
  return harm ? refuse(`'${symbol.name}' is not renamed to '${name}'. ${harm}`) : { changes };
}
