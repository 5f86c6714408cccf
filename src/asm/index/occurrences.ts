// Every place where a symbol is named: as the assembler read it or, in source that it passed over, by its spelling.
import { isLabel } from '../expressions/evaluator';
import { forEachReference, isAnonymous, type Reference } from '../expressions/value';
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import { type Catalogue, SIZE_PREFIX, type Sym, unlessRefused } from './catalogue';
import { debugExpressionsIn, type TextRange } from './debug-expressions';
import { Meanings, type NamePart } from './meanings';
import { passedOverIn, type WrittenStatement } from './passed-over';
import { findWritten, type Places, type Spot, spotOf, wordAt } from './places';
import { type Mention, type Recorder, withoutSuffix } from './recorder';
import { byPosition, Kind, type OccurrenceRow, type Position, Role } from './source-index';
import { type SpeltName, SpeltNames } from './spelt-names';

const BRANCHES = new Set(['call', 'jp', 'jr', 'djnz', 'rst']);
const TAKES_DEFINITION = /^\.(ifn?def|undef(ine)?|redef(ine)?|export|rept|repeat|(ram)?section|include|incbin|f\w+)$/;

/** Expressions in a file that is not source, such as a gameplay test. */
export interface OutsideExpressions {
  source: Source;
  ranges: TextRange[];
}

function isBranchOperand({ source, at }: Pick<Site, 'source' | 'at'>): boolean {
  return BRANCHES.has(wordAt(source, source.kinds[at - 1] === Token.Comma ? at - 3 : at - 1));
}

export class Occurrences {
  /** Where each name is first written that is matched by its spelling, and that no symbol has. */
  readonly unresolved = new Map<string, Position>();
  private readonly rows: OccurrenceRow[] = [];
  /** The last row at each spot. */
  private readonly latest = new Map<number, OccurrenceRow>();
  private readonly meanings: Meanings;
  private readonly spelt: SpeltNames;

  constructor(
    private readonly recorder: Recorder,
    private readonly catalogue: Catalogue,
    private readonly places: Places,
  ) {
    this.meanings = new Meanings(recorder, catalogue);
    this.spelt = new SpeltNames(catalogue, this.meanings);
  }

  gather(sources: Source[], outside: OutsideExpressions[]): OccurrenceRow[] {
    const { recorder, catalogue } = this;
    const passedOver = sources.flatMap((source) => passedOverIn(source, recorder, catalogue.macros));
    for (const mention of recorder.mentions) this.addImplied(mention);
    for (const statement of passedOver) this.spelt.define(statement);
    for (const symbol of catalogue.symbols) {
      if (!symbol.isPasted)
        for (const spot of symbol.spots) this.add(symbol, spot, symbol.name.length, Role.Definition);
    }
    for (const { macro, site } of recorder.calls) {
      const symbol = catalogue.of.get(macro)!;
      const written = site.source.textOf(site.at);
      this.addParts([{ symbol, fromEnd: 0 }], site, written.endsWith(symbol.name) ? written : symbol.name, Role.Call);
    }
    for (const mention of recorder.mentions) this.addMention(mention);
    this.addReferences();
    for (const statement of passedOver) this.addPassedOverUses(statement);
    this.addDebugExpressions(sources, outside);
    return this.rows.sort(byPosition);
  }

  private add(symbol: Sym, spot: Spot, size: number, role: Role, value = NaN): void {
    const key = this.places.keyOf(spot);
    const other = this.latest.get(key);
    if (other?.symbol === symbol.id) {
      if (other.role === Role.Use && role === Role.Call) other.role = role;
      // A macro may also use the label that it defines from its argument.
      return;
    }
    if (other?.role === Role.Definition && role !== Role.Definition) return;
    if (role !== Role.Definition) symbol.uses++;
    const { file, line, column, length } = this.places.extentOf(spot, size);
    const row = { file, line, column, length, symbol: symbol.id, role, value };
    this.rows.push(row);
    this.latest.set(key, row);
  }

  private addParts(parts: NamePart[], site: Site, written: string, role: Role, value = NaN): void {
    if (parts.length === 0) return;
    const spot = findWritten(site, written);
    if (spot) return this.addWritten(parts, spot, written, role, value);
    for (let index = 0; index < parts.length - 1; index++) parts[index].symbol.uses++;
    const size = site.source.origin ? 1 : site.source.textOf(site.at).length;
    this.add(parts.at(-1)!.symbol, spotOf(site), size, Role.Pasted);
  }

  private addWritten(parts: NamePart[], spot: Spot, written: string, role: Role, value = NaN): void {
    for (let index = 0; index < parts.length; index++) {
      const { symbol, fromEnd } = parts[index];
      const isLast = index === parts.length - 1;
      const start = written.length - fromEnd - symbol.name.length;
      if (start >= 0 && written.startsWith(symbol.name, start)) {
        const place = { source: spot.source, offset: spot.offset + start };
        this.add(
          symbol,
          place,
          symbol.name.length,
          role === Role.Call && !isLast ? Role.Use : role,
          isLast ? value : NaN,
        );
      } else if (isLast) this.add(symbol, spot, written.length, Role.Pasted);
    }
  }

  private addImplied(mention: Mention): void {
    const { source, at, name, macro, scope, value, statementAt } = mention;
    const isIndex = statementAt !== undefined && wordAt(source, at - 1) === 'index';
    const entry = isIndex ? scope.unit.definitions.get(name) : mention.entry;
    if (!entry || macro || entry.isMember || SIZE_PREFIX.test(name)) return;
    if (!this.catalogue.of.has(entry))
      this.catalogue.implied(entry, withoutSuffix(name), value, isIndex ? mention : undefined);
  }

  private addMention(mention: Mention): void {
    const { name, entry, macro, scope, statementAt } = mention;
    const parameters = macro && this.catalogue.of.get(macro)?.members;
    const stem = withoutSuffix(name);
    const symbol = macro ? (parameters?.get(name) ?? parameters?.get(stem)) : entry && this.catalogue.of.get(entry);
    const parts =
      statementAt !== undefined && !macro
        ? this.operandParts(mention, statementAt)
        : symbol
          ? [{ symbol, fromEnd: name.endsWith(symbol.name) ? 0 : name.length - stem.length }]
          : this.meanings.partsOf(name, scope);
    const value = macro ? NaN : Number.isNaN(mention.value) ? this.meanings.addressOf(name, scope) : mention.value;
    this.addParts(parts, mention, name, isBranchOperand(mention) ? Role.Call : Role.Use, value);
  }

  private operandParts({ source, name, scope, instance }: Mention, statementAt: number): NamePart[] {
    const { meanings } = this;
    const directive = wordAt(source, statementAt);
    if (directive === '.export') return meanings.partsOf(name, scope);
    const field = instance && directive[0] !== '.' && this.spelt.fieldOf(instance.source, instance.at, name, scope);
    if (field) return field;
    const symbol = TAKES_DEFINITION.test(directive) ? meanings.definitionOf(name, scope) : undefined;
    const named = /section$/.test(directive)
      ? undefined
      : (meanings.structureOf(name, scope) ?? meanings.macroOf(name, scope));
    const found = symbol ?? named ?? meanings.definitionOf(name, scope);
    return found ? [{ symbol: found, fromEnd: 0 }] : [];
  }

  private addReferences(): void {
    const { recorder, meanings } = this;
    const targets = new Set<Reference>();
    for (const fixup of [...recorder.units].flatMap((unit) => unit.output.fixups)) {
      const isBranch = isBranchOperand(fixup);
      forEachReference(fixup.value, (reference) => {
        if (isBranch) targets.add(reference);
        if (!isAnonymous(reference.name)) return;
        const label = unlessRefused(() => recorder.linked?.symbols.find(reference, fixup));
        const symbol = isLabel(label) && this.catalogue.of.get(label);
        if (symbol) this.add(symbol, spotOf(reference), reference.written.length, Role.Use);
      });
    }
    for (const reference of recorder.references) {
      const { name, written, scope, fallback } = reference;
      if (isAnonymous(name)) continue;
      let parts = meanings.partsOf(name, scope);
      if (parts.length === 0 && fallback) parts = meanings.partsOf(fallback.name, fallback.scope);
      const value = parts.at(-1)?.symbol.kind === Kind.Field ? meanings.addressOf(name, scope) : NaN;
      this.addParts(parts, reference, written, targets.has(reference) ? Role.Call : Role.Use, value);
    }
  }

  private addPassedOverUses(statement: WrittenStatement): void {
    for (const name of this.spelt.inStatement(statement)) {
      if (this.latest.has(this.places.keyOf(name.spot))) continue;
      const { at, parts } = name;
      const isCall = parts.at(-1)?.symbol.kind === Kind.Macro || (!!at && isBranchOperand({ ...name.spot, at }));
      this.addSpelt(name, isCall ? Role.Call : Role.Use);
    }
  }

  private addDebugExpressions(sources: Source[], outside: OutsideExpressions[]): void {
    const { recorder, catalogue, spelt } = this;
    for (const expression of debugExpressionsIn(sources, recorder, catalogue.macros)) {
      for (const name of spelt.inExpression(expression.statement, expression)) this.addSpelt(name, expression.role);
    }
    const [unit] = recorder.units;
    for (const { source, ranges } of unit ? outside : []) {
      const context = {
        source,
        scope: { ...unit.scope, section: undefined, namespace: '' },
        parent: '',
        macro: undefined,
      };
      for (const name of ranges.flatMap((range) => spelt.inExpression(context, range)))
        this.addSpelt(name, Role.Assertion);
    }
  }

  private addSpelt({ spot, written, parts }: SpeltName, role: Role): void {
    if (parts.length > 0) this.addWritten(parts, spot, written, role);
    else if (!this.unresolved.has(written)) this.unresolved.set(written, this.places.positionOf(spot));
  }
}
