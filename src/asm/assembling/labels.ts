import { isAnonymous } from '../expressions/value';
import type { Site } from '../syntax/cursor';
import type { LabelEntry } from './block';
import { isIsolable, isLocal } from './lookup';
import type { Unit } from './unit';

function depthOf(name: string): number {
  let depth = 0;
  while (name.charCodeAt(depth) === 64) depth++;
  return depth;
}

/** `@child` with the labels that it hangs off in front. */
export function qualifyChild({ parents }: Unit, name: string): string {
  const depth = Math.min(depthOf(name), parents.length);
  return depth === 0 ? name : parents[depth - 1] + name.slice(depth - 1);
}

export function newEntry(unit: Unit, name: string, offset: number, { source, at, call }: Site): LabelEntry {
  const { output } = unit;
  const block = output.openBlock();
  unit.build.record(2 + (name.length >> 5));
  return { name, block, offset, source, at, call, base: output.base, size: -1, type: undefined, isMember: false };
}

export function reportDuplicate(unit: Unit, what: string, name: string, site: Site, first: Site | undefined): void {
  const remedy =
    what !== 'label'
      ? "Rename one, or change a definition's value with '.redefine'."
      : site.call?.macro !== undefined && first?.source === site.source && first.at === site.at
        ? "Each call of the macro defines it again: put '\\@' in its name, or make the macro 'isolated'."
        : "Rename one, or start it with '@' to make it a child of the label before it.";
  unit.build.spend(50);
  unit.build.reporter.error({
    code: `duplicate-${what}`,
    message: `'${name}' is already defined.`,
    remedy,
    site,
    related: first && [{ message: `'${name}' is first defined here.`, site: first }],
  });
}

/** Releases before 10.6 allowed this. */
export function warnOfSharedName(unit: Unit, name: string, site: Site, other: Site): void {
  unit.build.spend(50);
  unit.build.reporter.warning({
    code: 'label-and-definition',
    message: `'${name}' is both a label and a definition; the definition is used.`,
    remedy: 'Rename one of them.',
    site,
    related: [{ message: 'The other is here.', site: other }],
  });
}

/** The name with its parents or namespace. It becomes the parent of deeper labels. */
export function adoptName(unit: Unit, written: string): string {
  const { scope, parents } = unit;
  const nested = unit.childDepth > 0 ? '@'.repeat(unit.childDepth) + written : written;
  const depth = Math.min(depthOf(nested), parents.length);
  const prefix = isLocal(nested) ? '' : scope.section?.namespace || scope.namespace;
  const name = depth > 0 ? qualifyChild(unit, nested) : prefix + nested;
  if (nested.charCodeAt(0) === 64 && depth === 0) return name;
  parents.length = depth;
  parents.push(name);
  return name;
}

/** Adds a label whose name is complete. */
export function addLabel(unit: Unit, name: string, offset: number, site: Site): LabelEntry {
  const { section, localIsolation } = unit.scope;
  const key = localIsolation && isIsolable(name) ? name + localIsolation.suffix : name;
  const entry = newEntry(unit, key, offset, site);
  const definition = unit.definitions.get(key);
  if (definition?.site && definition.value !== undefined) warnOfSharedName(unit, key, site, definition.site);
  unit.entries.push(entry);
  // The linker reports global labels that clash, since it may drop their sections first.
  const table = !isLocal(key) ? unit.labels.globals : section ? (section.locals ??= new Map()) : unit.locals;
  const first = table.get(key);
  if (!first) table.set(key, entry);
  else if (isLocal(key)) reportDuplicate(unit, 'label', name, site, first);
  return entry;
}

/** Defines the label that the current statement starts with. */
export function defineLabel(unit: Unit, written: string): void {
  const site = { source: unit.source, at: unit.statementAt, call: unit.call };
  const { offset } = unit.output;
  if (!isAnonymous(written)) {
    addLabel(unit, adoptName(unit, written), offset, site);
  } else if (written.length === 2 && written[0] === '_' && written !== '__') {
    unit.fail('reserved-name', `'${written}' is kept for reaching the nearest '__' label.`, 'Choose another name.');
  } else {
    unit.entries.push(newEntry(unit, written + (unit.scope.anonymousIsolation?.suffix ?? ''), offset, site));
  }
}
