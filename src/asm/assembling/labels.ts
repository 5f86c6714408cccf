import { isAnonymous } from '../expressions/value';
import { reportDuplicate, warnOfSharedName } from '../reporting/duplicates';
import type { Site } from '../syntax/cursor';
import type { LabelEntry } from './block';
import { isIsolable, isLocal, LabelTable } from './lookup';
import type { Unit } from './unit';

function depthOf(name: string): number {
  let depth = 0;
  while (name.charCodeAt(depth) === 64) depth++;
  return depth;
}

/** The labels of one unit. */
export class Labels extends LabelTable {
  /** Every label, in source order. */
  readonly entries: LabelEntry[] = [];
  /** Local labels outside sections. */
  readonly locals = new Map<string, LabelEntry>();
  /** From `.sym` and, without a name, `.breakpoint`. */
  readonly marks: LabelEntry[] = [];
  /** The latest label at each depth of `@`. */
  parents: string[] = [];

  constructor(private readonly unit: Unit) {
    super();
  }

  /** `@child` with its parent labels in front. */
  qualifyChild(name: string): string {
    const depth = Math.min(depthOf(name), this.parents.length);
    return depth === 0 ? name : this.parents[depth - 1] + name.slice(depth - 1);
  }

  /** Returns a new label's name with its parents or namespace, and makes it the parent of deeper labels. */
  declareName(written: string): string {
    const { parents } = this;
    const { scope } = this.unit;
    const nested = scope.childDepth > 0 ? '@'.repeat(scope.childDepth) + written : written;
    const depth = Math.min(depthOf(nested), parents.length);
    const prefix = isLocal(nested) ? '' : scope.section?.namespace || scope.namespace;
    const name = depth > 0 ? this.qualifyChild(nested) : prefix + nested;
    if (nested.charCodeAt(0) === 64 && depth === 0) return name;
    parents.length = depth;
    parents.push(name);
    return name;
  }

  /** Adds a label by its full name. */
  add(name: string, offset: number, site: Site): LabelEntry {
    const { unit } = this;
    const { section, localIsolation } = unit.scope;
    const key = localIsolation && isIsolable(name) ? name + localIsolation.suffix : name;
    const entry = this.newEntry(key, offset, site);
    const definition = unit.definitions.entries.get(key);
    if (definition?.site && definition.value !== undefined) warnOfSharedName(unit, key, site, definition.site);
    this.entries.push(entry);
    // The linker reports duplicate global labels, since it may drop their sections first.
    const table = !isLocal(key) ? this.globals : section ? (section.locals ??= new Map()) : this.locals;
    const first = table.get(key);
    if (!first) table.set(key, entry);
    else if (isLocal(key)) reportDuplicate(unit, 'label', name, site, first);
    return entry;
  }

  /** Defines the label that the current statement starts with. */
  define(written: string): void {
    const { unit } = this;
    const site = { source: unit.source, at: unit.statementAt, call: unit.call };
    const { offset } = unit.output;
    if (!isAnonymous(written)) {
      this.add(this.declareName(written), offset, site);
    } else if (written.length === 2 && written[0] === '_' && written !== '__') {
      unit.fail('reserved-name', `'${written}' is reserved for the nearest '__' label.`, 'Choose another name.');
    } else {
      this.entries.push(this.newEntry(written + (unit.scope.anonymousIsolation?.suffix ?? ''), offset, site));
    }
  }

  addMark(name: string): void {
    this.marks.push(this.newEntry(name, this.unit.output.offset, this.unit.site()));
  }

  private newEntry(name: string, offset: number, { source, at, call }: Site): LabelEntry {
    const { output, build } = this.unit;
    const block = output.openBlock();
    build.countRecords(2 + (name.length >> 5));
    return { name, block, offset, source, at, call, base: output.base, size: -1, type: undefined, isMember: false };
  }
}
