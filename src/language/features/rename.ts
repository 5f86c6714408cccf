// What can be renamed, and to what. The analysis thread finds the places, and tries the rename on the assembler.
import { LSPErrorCodes, type Position, type Range, ResponseError, type TextEdit } from 'vscode-languageserver';
import { Kind, NONE, type OccurrenceRow, Role } from '../../asm/index/source-index';
import { isMnemonic, REGISTER_CODES } from '../../asm/instructions/forms';
import { UserError } from '../../base/errors';
import { addTo } from '../../base/lists';
import { Token } from '../../asm/syntax/source';
import type { Place } from '../analysis/service';
import type { Symbol } from '../model';
import { lex, rangeOf } from '../text';
import { rangeOfExtent, type View } from '../view';

function reject(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renameTarget(view: View, position: Position): { symbol: Symbol; row: OccurrenceRow } {
  const [row] = view.occurrencesAt(position);
  if (!row) reject('There is no name here to rename.');
  const symbol = view.model.symbol(row.symbol);
  const { name, kind, file, isPasted } = symbol;
  if (kind === Kind.Anonymous) reject(`'${name}' is an anonymous label, so it has no name to change.`);
  if (file === NONE) reject(`'${name}' is defined by the build's settings, not in the source.`);
  if (isPasted || row.role === Role.Pasted) reject(`'${name}' is built by a macro. Rename its parts.`);
  const path = view.model.index.files[file];
  const library = view.model.host.environment.libraryFolder;
  if (library && view.model.host.files.isInside(path, library))
    reject(`'${name}' is in a file that comes with Mode 4.`);
  if (!view.files.textOf(path) && !view.model.host.files.tryRead(path))
    reject(`'${name}' is made by the build, from an asset.`);
  return { symbol, row };
}

export function prepareRename(view: View, position: Position): { range: Range; placeholder: string } {
  const { symbol, row } = renameTarget(view, position);
  return { range: rangeOfExtent(row), placeholder: symbol.name };
}

function checkName(name: string, { kind }: Symbol): void {
  const { kinds } = lex(name);
  const isOneName = kinds[0] === Token.Name && kinds.length === 3 && !/^[.?]|[@\s;/]/.test(name);
  if (!isOneName) reject(`'${name}' cannot be a name. Start with a letter or '_', then use letters, digits or '_'.`);
  const lower = name.toLowerCase();
  if (kind !== Kind.Field && REGISTER_CODES.has(lower)) reject(`'${name}' is a register or a condition.`);
  if (kind === Kind.Macro && isMnemonic(lower)) reject(`'${name}' is an instruction.`);
}

/** The edits for each file, by its path. */
export async function rename(
  view: View,
  position: Position,
  given: string,
  plan: (place: Place, oldName: string, newName: string) => Promise<Place[]>,
): Promise<Map<string, TextEdit[]>> {
  const { symbol, row } = renameTarget(view, position);
  const name = symbol.fullName.includes('@') ? given.trim().replace(/^@+/, '') : given.trim();
  checkName(name, symbol);
  const places = await plan(view.placeOf(row), symbol.name, name).catch((error) => {
    if (!(error instanceof UserError)) throw error;
    reject(`Cannot rename '${symbol.name}' to '${name}'. ${error.message}`);
  });
  const edits = new Map<string, TextEdit[]>();
  for (const { path, line, column, length } of places.sort((a, b) => a.line - b.line || a.column - b.column))
    addTo(edits, path, { range: rangeOf(line, column, length), newText: name });
  return edits;
}
