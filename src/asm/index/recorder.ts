// Records what each name resolved to in one build. The assembler calls it only if the request has one.
import type { Macro } from '../assembling/call-stack';
import type { DefinitionEntry } from '../assembling/definitions';
import type { Unit } from '../assembling/unit';
import type { Member } from '../directives/layout';
import type { Reference, Scope } from '../expressions/value';
import type { Linked } from '../linking/link';
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';

/** A name that was read as a value, or as the operand of a directive. */
export interface NameUse extends Site {
  name: string;
  scope: Scope;
  /** The definition that it had at that moment, and its value. */
  entry: DefinitionEntry | undefined;
  value: number;
  /** The macro that it was a parameter of. */
  macro: Macro | undefined;
  /** For a directive's operand: the statement's first token, and the start of the `.dstruct` that it is in. */
  statementAt?: number;
  instance?: Site;
}

/** A loop can use names without limit. */
const MAX_RECORDS = 1_000_000;

/** Removes a size hint or `.length`. */
export const withoutSuffix = (name: string): string => name.replace(/\.([bw]|length(_utf8)?)$/i, '');

interface TokenRecords {
  assembled: Uint8Array;
  failed: Set<number>;
  /** What each token last resolved to, so that a macro or a loop does not record it again. */
  lastResolved: Map<number, unknown>;
}

export class Recorder {
  readonly units = new Set<Unit>();
  readonly nameUses: NameUse[] = [];
  readonly references: Reference[] = [];
  readonly definitions: { entry: DefinitionEntry; name: string; site: Site }[] = [];
  readonly calls: { macro: Macro; site: Site }[] = [];
  readonly layouts: Member[][] = [];
  readonly files: { site: Site; path: string }[] = [];
  /** Absent if a limit stopped the build. */
  linked: Linked | undefined = undefined;
  private readonly records = new Map<Source, TokenRecords>();
  private unit: Unit | undefined = undefined;
  private source: Source | undefined = undefined;
  private current!: TokenRecords;

  /** For each token, 1 if a statement was assembled from it. */
  assembledIn(source: Source): Uint8Array {
    return this.recordsOf(source).assembled;
  }

  /** The first tokens of statements that stopped at an error, so that some of their names were not read. */
  failedIn(source: Source): Set<number> {
    return this.recordsOf(source).failed;
  }

  failure({ source, statementAt }: Unit): void {
    const written = source.origin?.source ?? source;
    let start = source.origin?.from ?? statementAt;
    while (start > 0 && written.kinds[start - 1] !== Token.End) start--;
    this.recordsOf(written).failed.add(start);
  }

  statement(unit: Unit): void {
    if (unit !== this.unit) this.units.add((this.unit = unit));
    this.recordsOf(unit.source).assembled[unit.at] = 1;
  }

  value(unit: Unit, name: string, at: number): void {
    if (unit.parser.parameters?.has(name)) return;
    const entry = entryOf(unit, name) ?? (name.includes('.') ? entryOf(unit, withoutSuffix(name)) : undefined);
    // Any other name becomes a reference.
    if (entry) this.nameUse(unit, name, at, entry);
  }

  functionCall(unit: Unit, name: string, at: number): void {
    this.nameUse(unit, name, at, undefined);
  }

  operand(unit: Unit, name: string, at: number): void {
    const nameUse = this.nameUse(unit, name, at, entryOf(unit, name));
    if (!nameUse) return;
    nameUse.statementAt = unit.statementAt;
    if (unit.open.body?.takesData) nameUse.instance = unit.open.body.site;
  }

  reference(reference: Reference): void {
    if (this.references.length < MAX_RECORDS) this.references.push(reference);
  }

  definition(entry: DefinitionEntry, name: string, site: Site): void {
    if (entry.value === undefined && this.definitions.length < MAX_RECORDS)
      this.definitions.push({ entry, name, site });
  }

  call(unit: Unit, macro: Macro): void {
    if (!this.isRepeated(unit, unit.statementAt, macro)) this.calls.push({ macro, site: unit.site() });
  }

  private nameUse(unit: Unit, name: string, at: number, entry: DefinitionEntry | undefined): NameUse | undefined {
    if (this.isRepeated(unit, at, entry ?? name) || this.nameUses.length >= MAX_RECORDS) return undefined;
    const { source, call, scope } = unit;
    const value = typeof entry?.value === 'number' ? entry.value : NaN;
    const nameUse = { source, at, call, name, scope, entry, value, macro: entry && unit.calls.ownerOf(entry) };
    this.nameUses.push(nameUse);
    return nameUse;
  }

  private isRepeated({ source, calls, open }: Unit, at: number, resolved: unknown): boolean {
    if ((!calls.invocation && open.loops.length === 0) || source.kinds[at] === Token.Argument) return false;
    const { lastResolved } = this.recordsOf(source);
    if (lastResolved.get(at) === resolved) return true;
    lastResolved.set(at, resolved);
    return false;
  }

  private recordsOf(source: Source): TokenRecords {
    if (source === this.source) return this.current;
    let records = this.records.get(source);
    if (!records) {
      records = { assembled: new Uint8Array(source.kinds.length), failed: new Set(), lastResolved: new Map() };
      this.records.set(source, records);
    }
    this.source = source;
    return (this.current = records);
  }
}

function entryOf({ definitions }: Unit, name: string): DefinitionEntry | undefined {
  const entry = definitions.entries.get(definitions.fullName(name));
  return entry?.value === undefined ? undefined : entry;
}
