// Source that was not assembled: inactive branches and the files that they include, macros that nothing calls,
// statements with an error, and what follows an unclosed block.
import { UserError } from '../../base/errors';
import type { Macro } from '../assembling/call-stack';
import { folderOf, normalisePath } from '../assembling/files';
import type { Scope } from '../expressions/value';
import { type Source, Token } from '../syntax/source';
import type { Recorder } from './recorder';

/** A statement, with the context that the lines above it give. */
export interface WrittenStatement {
  source: Source;
  start: number;
  scope: Scope;
  /** The parent of any child label here. */
  parent: string;
  macro: Macro | undefined;
  /** The first token of the `.struct` or `.dstruct` whose fields it names. */
  instanceAt: number | undefined;
}

/** The statements of a file for which `isWanted` holds. It is called for each, in order. */
export function statementsIn(
  source: Source,
  recorder: Recorder,
  allMacros: Iterable<Macro>,
  isWanted: (start: number) => boolean,
): WrittenStatement[] {
  const [unit] = recorder.units;
  if (!unit) return [];
  const { kinds, names, values } = source;
  const macros = [...allMacros].filter(({ site }) => site.source === source);
  const statements: WrittenStatement[] = [];
  let scope = unit.globalScope;
  let parent = '';
  let instanceAt: number | undefined;
  for (let start = 0; start < kinds.length; start = source.statementEnd(start) + 1) {
    if (kinds[start] === Token.End) continue;
    const first = source.wordAt(start);
    if (first === '.section') {
      const name = kinds[start + 1] >= Token.Name ? names[values[start + 1]] : '';
      scope = { ...scope, section: unit.output.sections.get(name) };
    } else if (first === '.ends') scope = { ...scope, section: undefined };
    else if (first === '.endst') instanceAt = undefined;
    else if (first !== '' && first[0] !== '@' && kinds[start + 1] === Token.Colon) parent = names[values[start]];
    if (isWanted(start)) {
      const macro = macros.find((each) => each.start <= start && start < each.end);
      statements.push({ source, start, scope, parent, macro, instanceAt });
    }
    const hasValues = first === '.dstruct' && source.wordAt(source.statementEnd(start) - 1) === 'values';
    if (hasValues || first === '.struct') instanceAt = start;
  }
  return statements;
}

export function unassembledIn(source: Source, recorder: Recorder, allMacros: Iterable<Macro>): WrittenStatement[] {
  const [assembled, failed] = [recorder.assembledIn(source), recorder.failedIn(source)];
  return statementsIn(source, recorder, allMacros, (start) => !assembled[start] || failed.has(start));
}

/** Adds to a finished build's sources the files that only inactive branches include. Returns their paths. */
export function readInactiveIncludes(recorder: Recorder): string[] {
  const [unit] = recorder.units;
  if (!unit) return [];
  const { files } = unit.build;
  const knownCount = files.sources.size;
  const incdirs = new Set(['']);
  // The loop also visits the files that it adds.
  for (const source of files.sources.values()) {
    const { kinds, names, values, lowerNames } = source;
    if (!lowerNames.includes('.include') && !lowerNames.includes('.incdir')) continue;
    const assembled = recorder.assembledIn(source);
    for (let at = kinds.indexOf(Token.Text, 1); at > 0; at = kinds.indexOf(Token.Text, at + 1)) {
      const directive = source.wordAt(at - 1);
      if (directive === '.incdir' && names[values[at]] !== '') incdirs.add(`${names[values[at]]}/`);
      if (directive !== '.include' || assembled[at - 1]) continue;
      const folders = [...unit.search.folders(), folderOf(source.path)];
      const spellings = [...incdirs].reverse().map((incdir) => normalisePath(incdir + names[values[at]]));
      const [path] = spellings.flatMap((name) => folders.flatMap((folder) => files.find(folder, name) ?? []));
      if (path === undefined || files.source(path) instanceof UserError) continue;
      recorder.files.push({ site: { source, at, call: undefined }, path });
    }
  }
  return [...files.sources.keys()].slice(knownCount);
}
