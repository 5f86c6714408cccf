// Which label or definition a name means.
import type { Meaning } from '../expressions/evaluator';
import type { Reference, Scope } from '../expressions/value';
import type { LabelEntry } from './block';

const MOST_PARTS = 8;

export function isLocal(name: string): boolean {
  return name.charCodeAt(0) === 95;
}

/** Labels that an isolated macro keeps to itself. */
export function isIsolable(name: string): boolean {
  return isLocal(name) || name.includes('@');
}

export class LabelTable {
  /** Local labels are kept by their section or their unit instead. */
  readonly globals = new Map<string, LabelEntry>();

  /** `nearestOnly` leaves out the outer scopes, in which a match could yet be hidden by a label further down. */
  find({ name, scope }: Pick<Reference, 'name' | 'scope'>, nearestOnly = false): LabelEntry | undefined {
    for (let isolation = isIsolable(name) ? scope.localIsolation : undefined; isolation; isolation = isolation.outer) {
      scope.unit.build.spend(2);
      const label = this.findIn(scope, name + isolation.suffix, nearestOnly);
      if (label || nearestOnly) return label;
    }
    return this.findIn(scope, name, nearestOnly);
  }

  private findIn({ unit, section, namespace }: Scope, name: string, nearestOnly: boolean): LabelEntry | undefined {
    if (isLocal(name)) {
      const own = section ? section.locals?.get(name) : unit.locals.get(name);
      return own ?? (nearestOnly ? undefined : (section?.root.locals?.get(name) ?? unit.locals.get(name)));
    }
    const prefix = section?.namespace || namespace;
    if (prefix === '') return this.globals.get(name);
    const own = this.globals.get(prefix + name);
    return own ?? (nearestOnly ? undefined : (this.globals.get(namespace + name) ?? this.globals.get(name)));
  }
}

/** What an unknown name may stand for: a name with a size hint, a field of an array's first element, a global. */
export function otherSpellings(name: string): string[] {
  const parts = name.split('.');
  if (parts.length < 2 || parts.length > MOST_PARTS) return [];
  const spellings = /\.[bwl]$/i.test(name) ? [name.slice(0, -2)] : [];
  // Up to 9.7, `X.field` on an array meant `X.1.field`.
  for (let at = 1; at < parts.length; at++) spellings.push(parts.toSpliced(at, 0, '1').join('.'));
  if (isLocal(parts[1])) spellings.push(parts.slice(1).join('.'));
  return spellings;
}

/** The meaning of a name while assembling. With `certainOnly`, just one that nothing further down can change. */
export function findMeaning(reference: Reference, table: LabelTable, certainOnly: boolean): Meaning {
  if (certainOnly) return table.find(reference, true);
  const { scope, fallback } = reference;
  for (const name of [reference.name, ...otherSpellings(reference.name)]) {
    const meaning = scope.unit.definitionOf(name, scope.namespace) ?? table.find({ name, scope });
    if (meaning !== undefined) return meaning;
  }
  return fallback && findMeaning(fallback, table, false);
}
