// Finds the label or definition that a name refers to.
import type { Resolved } from '../expressions/evaluator';
import type { Reference, Scope } from '../expressions/value';
import type { LabelEntry } from './block';

const MAX_NAME_PARTS = 8;

export function isLocal(name: string): boolean {
  return name.charCodeAt(0) === 95;
}

/** Whether an isolated macro keeps this label private. */
export function isIsolable(name: string): boolean {
  return isLocal(name) || name.includes('@');
}

/** A name in the namespace hides the same name outside it. */
export function inNamespace<T>(table: Map<string, T>, name: string, namespace: string): T | undefined {
  return (namespace === '' ? undefined : table.get(namespace + name)) ?? table.get(name);
}

export class LabelTable {
  /** Local labels are kept by their section or their unit instead. */
  readonly globals = new Map<string, LabelEntry>();

  /** `nearestOnly` skips the outer scopes, where a match could still be hidden by a later label. */
  find({ name, scope }: Pick<Reference, 'name' | 'scope'>, nearestOnly = false): LabelEntry | undefined {
    for (let isolation = isIsolable(name) ? scope.localIsolation : undefined; isolation; isolation = isolation.outer) {
      scope.unit.build.countSteps(2);
      const label = this.findIn(scope, name + isolation.suffix, nearestOnly);
      if (label || nearestOnly) return label;
    }
    return this.findIn(scope, name, nearestOnly);
  }

  private findIn({ unit, section, namespace }: Scope, name: string, nearestOnly: boolean): LabelEntry | undefined {
    if (isLocal(name)) {
      const own = section ? section.locals?.get(name) : unit.labels.locals.get(name);
      return own ?? (nearestOnly ? undefined : (section?.root.locals?.get(name) ?? unit.labels.locals.get(name)));
    }
    const prefix = section?.namespace || namespace;
    if (prefix === '') return this.globals.get(name);
    const own = this.globals.get(prefix + name);
    return own ?? (nearestOnly ? undefined : (this.globals.get(namespace + name) ?? this.globals.get(name)));
  }
}

/** Other names to try for an unknown one: without a size hint, an array's first element's field, or a local label. */
export function alternativeNames(name: string): string[] {
  const parts = name.split('.');
  if (parts.length < 2 || parts.length > MAX_NAME_PARTS) return [];
  const spellings = /\.[bwl]$/i.test(name) ? [name.slice(0, -2)] : [];
  // Up to 9.7, `X.field` on an array meant `X.1.field`.
  for (let at = 1; at < parts.length; at++) spellings.push(parts.toSpliced(at, 0, '1').join('.'));
  if (isLocal(parts[1])) spellings.push(parts.slice(1).join('.'));
  return spellings;
}

/** Resolves a name before linking. With `certainOnly`, only if later source cannot change the result. */
export function resolveEarly(reference: Reference, table: LabelTable, certainOnly: boolean): Resolved {
  if (certainOnly) return table.find(reference, true);
  const { scope, fallback } = reference;
  for (const name of [reference.name, ...alternativeNames(reference.name)]) {
    const resolved = scope.unit.definitions.lookUp(name, scope.namespace) ?? table.find({ name, scope });
    if (resolved !== undefined) return resolved;
  }
  return fallback && resolveEarly(fallback, table, false);
}
