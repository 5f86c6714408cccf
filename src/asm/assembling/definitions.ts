import type { Value } from '../expressions/value';
import { REGISTER_CODES } from '../instructions/forms';
import { reportDuplicate, warnOfSharedName } from '../reporting/duplicates';
import type { DataType } from '../result';
import type { Site } from '../syntax/cursor';
import type { Unit } from './unit';

export interface DefinitionEntry {
  /** Absent while the name is not defined. */
  value: Value | undefined;
  /** Absent for one from the request, and for a macro's named argument. */
  site: Site | undefined;
  type: DataType | undefined;
  isMember: boolean;
  isExported: boolean;
}

/** The names of one unit that have a value: from `.define`, `.enum`, a macro's parameters and the like. */
export class Definitions {
  readonly entries = new Map<string, DefinitionEntry>();
  readonly exports = new Map<string, Site>();
  /** Definitions that are spelt like a register, until a warning has been given. */
  readonly registerNames = new Set<string>();

  constructor(private readonly unit: Unit) {}

  lookUp(name: string, namespace = this.unit.scope.namespace): Value | undefined {
    const own = namespace === '' ? undefined : this.entries.get(namespace + name)?.value;
    return own ?? this.entries.get(name)?.value;
  }

  isDefined(name: string): boolean {
    return this.lookUp(name) !== undefined || (this.unit.calls.invocation !== undefined && name === 'NARGS');
  }

  /** The full name of the definition that `name` refers to in the current namespace. */
  fullName(name: string): string {
    const { namespace } = this.unit.scope;
    return namespace !== '' && this.entries.get(namespace + name)?.value !== undefined ? namespace + name : name;
  }

  /** The entry for a name, which has no value yet if it is new. */
  entryFor(name: string): DefinitionEntry {
    let entry = this.entries.get(name);
    if (!entry) {
      this.unit.build.countRecords(3 + (name.length >> 5));
      entry = { value: undefined, site: undefined, type: undefined, isMember: false, isExported: false };
      this.entries.set(name, entry);
    }
    return entry;
  }

  /** Gives a name a value, whether or not it had one. */
  assign(name: string, value: Value, site = this.unit.site()): DefinitionEntry {
    const entry = this.entryFor(name);
    this.unit.build.recorder?.definition(entry, name, site);
    if (entry.value === undefined) entry.site = site;
    entry.value = value;
    return entry;
  }

  /** Defines a name that must be new. */
  define(name: string, value: Value, site = this.unit.site()): DefinitionEntry {
    const existing = this.entries.get(name);
    const label = this.unit.labels.globals.get(name);
    if (label) warnOfSharedName(this.unit, name, site, label);
    if (name.length <= 2 && REGISTER_CODES.has(name.toLowerCase())) this.registerNames.add(name);
    if (existing?.value === undefined) return this.assign(name, value, site);
    reportDuplicate(this.unit, 'definition', name, site, existing.site);
    return existing;
  }
}
