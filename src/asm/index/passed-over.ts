// Source that was not assembled: inactive branches, macros that nothing calls, and what follows an unclosed block.
import type { Macro } from '../assembling/calls';
import type { Scope } from '../expressions/value';
import { type Source, Token } from '../syntax/source';
import { wordAt } from './places';
import type { Recorder } from './recorder';

/** A statement, with as much of its surroundings as the lines above it tell. */
export interface PassedOver {
  source: Source;
  start: number;
  scope: Scope;
  /** The label that a child label would hang off. */
  parent: string;
  macro: Macro | undefined;
}

export function passedOverIn(source: Source, recorder: Recorder, allMacros: Iterable<Macro>): PassedOver[] {
  const [unit] = recorder.units;
  if (!unit) return [];
  const { kinds, names, values } = source;
  const assembled = recorder.assembledIn(source);
  const macros = [...allMacros].filter(({ site }) => site.source === source);
  const statements: PassedOver[] = [];
  let scope: Scope = { ...unit.scope, section: undefined, namespace: '' };
  let parent = '';
  for (let start = 0; kinds[start] !== Token.EndOfFile; start = source.statementEnd(start) + 1) {
    const first = wordAt(source, start);
    if (first === '.section') {
      const name = kinds[start + 1] >= Token.Name ? names[values[start + 1]] : '';
      scope = { ...scope, section: unit.sections.get(name) };
    } else if (first === '.ends') scope = { ...scope, section: undefined };
    else if (first !== '' && first[0] !== '@' && kinds[start + 1] === Token.Colon) parent = names[values[start]];
    if (assembled[start] || kinds[start] === Token.End) continue;
    const macro = macros.find((each) => each.start <= start && start < each.end);
    statements.push({ source, start, scope, parent, macro });
  }
  return statements;
}
