// Listens to one build and notes what each name meant. The assembler calls it only if the request has one.
import type { Macro } from '../assembling/calls';
import type { DefinitionEntry, Unit } from '../assembling/unit';
import type { Member } from '../directives/layout';
import type { Reference, Scope } from '../expressions/value';
import type { Linked } from '../linking/link';
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';

/** A name that was read as a value, or as the operand of a directive. */
export interface Mention extends Site {
  name: string;
  scope: Scope;
  /** The definition that it had at that moment, and its value. */
  entry: DefinitionEntry | undefined;
  value: number;
  /** The macro of which it was a parameter. */
  macro: Macro | undefined;
  /** For a directive's operand: the statement's first token, and the start of the `.dstruct` that it is in. */
  statementAt?: number;
  instance?: Site;
}

/** A loop can mention names without end. */
const MOST_RECORDS = 1_000_000;

/** A size hint, or the length of a string. */
export const withoutSuffix = (name: string): string => name.replace(/\.([bw]|length(_utf8)?)$/i, '');

interface Marks {
  assembled: Uint8Array;
  failed: Set<number>;
  /** What each token last meant, so that a macro or a loop does not record the same again. */
  meant: Map<number, unknown>;
}

export class Recorder {
  readonly units = new Set<Unit>();
  readonly mentions: Mention[] = [];
  readonly references: Reference[] = [];
  readonly definitions: { entry: DefinitionEntry; name: string; site: Site }[] = [];
  readonly calls: { macro: Macro; site: Site }[] = [];
  readonly layouts: Member[][] = [];
  readonly files: { site: Site; path: string }[] = [];
  /** Absent if a limit stopped the build. */
  linked: Linked | undefined = undefined;
  private readonly marks = new Map<Source, Marks>();
  private unit: Unit | undefined = undefined;
  private source: Source | undefined = undefined;
  private current!: Marks;

  /** For each token, 1 if a statement was assembled from it. */
  assembledIn(source: Source): Uint8Array {
    return this.marksOf(source).assembled;
  }

  /** The first tokens of the statements that were left at an error, so that some of their names were not read. */
  failedIn(source: Source): Set<number> {
    return this.marksOf(source).failed;
  }

  failure({ source, statementAt }: Unit): void {
    const written = source.origin?.source ?? source;
    let start = source.origin?.from ?? statementAt;
    while (start > 0 && written.kinds[start - 1] !== Token.End) start--;
    this.marksOf(written).failed.add(start);
  }

  statement(unit: Unit): void {
    if (unit !== this.unit) this.units.add((this.unit = unit));
    this.marksOf(unit.source).assembled[unit.at] = 1;
  }

  value(unit: Unit, name: string, at: number): void {
    if (unit.parameters?.has(name)) return;
    const entry = entryOf(unit, name) ?? (name.includes('.') ? entryOf(unit, withoutSuffix(name)) : undefined);
    // Any other name becomes a reference.
    if (entry) this.mention(unit, name, at, entry);
  }

  functionCall(unit: Unit, name: string, at: number): void {
    this.mention(unit, name, at, undefined);
  }

  operand(unit: Unit, name: string, at: number): void {
    const mention = this.mention(unit, name, at, entryOf(unit, name));
    if (!mention) return;
    mention.statementAt = unit.statementAt;
    if (unit.body?.takesData) mention.instance = unit.body.site;
  }

  reference(reference: Reference): void {
    if (this.references.length < MOST_RECORDS) this.references.push(reference);
  }

  definition(entry: DefinitionEntry, name: string, site: Site): void {
    if (entry.value === undefined && this.definitions.length < MOST_RECORDS)
      this.definitions.push({ entry, name, site });
  }

  call(unit: Unit, macro: Macro): void {
    if (!this.isRepeated(unit, unit.statementAt, macro)) this.calls.push({ macro, site: unit.site() });
  }

  private mention(unit: Unit, name: string, at: number, entry: DefinitionEntry | undefined): Mention | undefined {
    if (this.isRepeated(unit, at, entry ?? name) || this.mentions.length >= MOST_RECORDS) return undefined;
    const { source, call, scope } = unit;
    const value = typeof entry?.value === 'number' ? entry.value : NaN;
    const mention = { source, at, call, name, scope, entry, value, macro: entry && ownerOf(unit, entry) };
    this.mentions.push(mention);
    return mention;
  }

  private isRepeated({ source, invocation, loops }: Unit, at: number, meaning: unknown): boolean {
    if ((!invocation && loops.length === 0) || source.kinds[at] === Token.Argument) return false;
    const { meant } = this.marksOf(source);
    if (meant.get(at) === meaning) return true;
    meant.set(at, meaning);
    return false;
  }

  private marksOf(source: Source): Marks {
    if (source === this.source) return this.current;
    let marks = this.marks.get(source);
    if (!marks)
      this.marks.set(
        source,
        (marks = { assembled: new Uint8Array(source.kinds.length), failed: new Set(), meant: new Map() }),
      );
    this.source = source;
    return (this.current = marks);
  }
}

function entryOf({ definitions, scope: { namespace } }: Unit, name: string): DefinitionEntry | undefined {
  const own = namespace === '' ? undefined : definitions.get(namespace + name);
  const entry = own?.value === undefined ? definitions.get(name) : own;
  return entry?.value === undefined ? undefined : entry;
}

/** A macro also sees the parameters of those that called it. */
function ownerOf({ invocation, frames }: Unit, entry: DefinitionEntry): Macro | undefined {
  if (!invocation || invocation.macro.parameters.includes(entry)) return invocation?.macro;
  return frames.findLast((frame) => frame.invocation?.macro.parameters.includes(entry))?.invocation?.macro;
}
