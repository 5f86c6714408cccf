// What can be renamed, and to what. The analysis thread finds the places, and tries the rename on the assembler.
import { LSPErrorCodes, type Position, type Range, ResponseError, type TextEdit } from 'vscode-languageserver';
import { Kind, NONE, type OccurrenceRow, Role } from '../../asm/index/source-index';
import { isMnemonic, REGISTER_CODES } from '../../asm/instructions/forms';
import { addTo } from '../../base/lists';
import { Token } from '../../asm/syntax/source';
import type { Place, RenamePlan } from '../analysis/service';
import type { Symbol } from '../model';
import { lex, rangeOf } from '../text';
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
  const library = view.model.host.environment.libraryFolder;
  if (library && view.model.host.files.isInside(path, library))
    refuse(`'${name}' is in a file that comes with Mode 4.`);
  if (!view.files.textOf(path) && !view.model.host.files.tryRead(path))
    refuse(`'${name}' is made by the build, from a picture.`);
  return { symbol, row };
}

export function prepareRename(view: View, position: Position): { range: Range; placeholder: string } {
  const { symbol, row } = target(view, position);
  return { range: rangeOfExtent(row), placeholder: symbol.name };
}

function checkName(name: string, { kind }: Symbol): void {
  const { kinds } = lex(name);
  const isOneName = kinds[0] === Token.Name && kinds.length === 3 && !/^[.?]|[@\s;/]/.test(name);
  if (!isOneName) refuse(`'${name}' cannot be a name. Start with a letter or '_', and go on with those or digits.`);
  const lower = name.toLowerCase();
  if (kind !== Kind.Field && REGISTER_CODES.has(lower)) refuse(`'${name}' is a register or a condition.`);
  if (kind === Kind.Macro && isMnemonic(lower)) refuse(`'${name}' is an instruction.`);
}

/** The edits for each file, by its path. */
export async function rename(
  view: View,
  position: Position,
  given: string,
  plan: (place: Place, oldName: string, newName: string) => Promise<RenamePlan>,
): Promise<Map<string, TextEdit[]>> {
  const { symbol, row } = target(view, position);
  const name = symbol.fullName.includes('@') ? given.trim().replace(/^@+/, '') : given.trim();
  checkName(name, symbol);
  const planned = await plan(view.placeOf(row), symbol.name, name);
  if ('refusal' in planned) refuse(`'${symbol.name}' is not renamed to '${name}'. ${planned.refusal}`);
  const edits = new Map<string, TextEdit[]>();
  for (const { path, line, column, length } of planned.places.sort((a, b) => a.line - b.line || a.column - b.column))
    addTo(edits, path, { range: rangeOf(line, column, length), newText: name });
  return edits;
}
