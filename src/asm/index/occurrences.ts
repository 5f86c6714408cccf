// Every place where a symbol is named: as the assembler resolved it or, in unassembled source, by its spelling.
import { isLabel } from '../expressions/evaluator';
import { forEachReference, isAnonymous, type Reference } from '../expressions/value';
import { unlessOverLimit } from '../reporting/reporter';
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import { type SymbolCatalogue, SIZE_PREFIX, type SymbolInfo } from './catalogue';
import { debugExpressionsIn, type TextRange } from './debug-expressions';
import { NameResolver, type NamePart } from './name-resolver';
import { unassembledIn, type WrittenStatement } from './unassembled';
import { findWritten, type Positions, type TextLocation, locationOf } from './positions';
import { type NameUse, type Recorder, withoutSuffix } from './recorder';
import { byPosition, Kind, type OccurrenceRow, type Position, Role } from './source-index';
import { type TextualName, TextualNames } from './textual-names';

const BRANCHES = new Set(['call', 'jp', 'jr', 'djnz', 'rst']);
const TAKES_DEFINITION = /^\.(ifn?def|undef(ine)?|redef(ine)?|export|rept|repeat|(ram)?section|include|incbin|f\w+)$/;

/** Expressions in a file that is not source, such as a gameplay test. */
export interface OutsideExpressions {
  source: Source;
  ranges: TextRange[];
}

function isBranchOperand({ source, at }: Pick<Site, 'source' | 'at'>): boolean {
  return BRANCHES.has(source.wordAt(source.kinds[at - 1] === Token.Comma ? at - 3 : at - 1));
}

export class Occurrences {
  /** The first position of each name that is matched by spelling and has no symbol. */
  readonly unresolved = new Map<string, Position>();
  private readonly rows: OccurrenceRow[] = [];
  /** The last row at each location. */
  private readonly latest = new Map<number, OccurrenceRow>();
  private readonly resolver: NameResolver;
  private readonly textual: TextualNames;

  constructor(
    private readonly recorder: Recorder,
    private readonly catalogue: SymbolCatalogue,
    private readonly positions: Positions,
  ) {
    this.resolver = new NameResolver(recorder, catalogue);
    this.textual = new TextualNames(catalogue, this.resolver);
  }

  collect(sources: Source[], outside: OutsideExpressions[]): OccurrenceRow[] {
    const { recorder, catalogue } = this;
    const unassembled = sources.flatMap((source) => unassembledIn(source, recorder, catalogue.macros));
    for (const nameUse of recorder.nameUses) this.addImplied(nameUse);
    for (const statement of unassembled) this.textual.define(statement);
    for (const symbol of catalogue.symbols) {
      if (!symbol.isPasted)
        for (const location of symbol.locations) this.add(symbol, location, symbol.name.length, Role.Definition);
    }
    for (const { macro, site } of recorder.calls) {
      const symbol = catalogue.of.get(macro)!;
      const written = site.source.textOf(site.at);
      this.addParts([{ symbol, fromEnd: 0 }], site, written.endsWith(symbol.name) ? written : symbol.name, Role.Call);
    }
    for (const nameUse of recorder.nameUses) this.addNameUse(nameUse);
    this.addReferences();
    for (const statement of unassembled) this.addUnassembledUses(statement);
    this.addDebugExpressions(sources, outside);
    return this.rows.sort(byPosition);
  }

  private add(symbol: SymbolInfo, location: TextLocation, size: number, role: Role, value = NaN): void {
    const key = this.positions.keyOf(location);
    const other = this.latest.get(key);
    if (other?.symbol === symbol.id) {
      if (other.role === Role.Use && role === Role.Call) other.role = role;
      // A macro may also use the label that it defines from its argument.
      return;
    }
    if (other?.role === Role.Definition && role !== Role.Definition) return;
    if (role !== Role.Definition) symbol.uses++;
    const { file, line, column, length } = this.positions.extentOf(location, size);
    const row = { file, line, column, length, symbol: symbol.id, role, value };
    this.rows.push(row);
    this.latest.set(key, row);
  }

  private addParts(parts: NamePart[], site: Site, written: string, role: Role, value = NaN): void {
    if (parts.length === 0) return;
    const location = findWritten(site, written);
    if (location) return this.addWritten(parts, location, written, role, value);
    for (let index = 0; index < parts.length - 1; index++) parts[index].symbol.uses++;
    const size = site.source.origin ? 1 : site.source.textOf(site.at).length;
    this.add(parts.at(-1)!.symbol, locationOf(site), size, Role.Pasted);
  }

  private addWritten(parts: NamePart[], location: TextLocation, written: string, role: Role, value = NaN): void {
    for (let index = 0; index < parts.length; index++) {
      const { symbol, fromEnd } = parts[index];
      const isLast = index === parts.length - 1;
      const start = written.length - fromEnd - symbol.name.length;
      if (start >= 0 && written.startsWith(symbol.name, start)) {
        const place = { source: location.source, offset: location.offset + start };
        const partRole = role === Role.Call && !isLast ? Role.Use : role;
        this.add(symbol, place, symbol.name.length, partRole, isLast ? value : NaN);
      } else if (isLast) this.add(symbol, location, written.length, Role.Pasted);
    }
  }

  private addImplied(nameUse: NameUse): void {
    const { source, at, name, macro, scope, value, statementAt } = nameUse;
    const isIndex = statementAt !== undefined && source.wordAt(at - 1) === 'index';
    const entry = isIndex ? scope.unit.definitions.entries.get(name) : nameUse.entry;
    if (!entry || macro || entry.isMember || SIZE_PREFIX.test(name)) return;
    if (!this.catalogue.of.has(entry))
      this.catalogue.implied(entry, withoutSuffix(name), value, isIndex ? nameUse : undefined);
  }

  private addNameUse(nameUse: NameUse): void {
    const { name, entry, macro, scope, statementAt } = nameUse;
    const parameters = macro && this.catalogue.of.get(macro)?.members;
    const stem = withoutSuffix(name);
    const symbol = macro ? (parameters?.get(name) ?? parameters?.get(stem)) : entry && this.catalogue.of.get(entry);
    const parts =
      statementAt !== undefined && !macro
        ? this.operandParts(nameUse, statementAt)
        : symbol
          ? [{ symbol, fromEnd: name.endsWith(symbol.name) ? 0 : name.length - stem.length }]
          : this.resolver.partsOf(name, scope);
    const value = macro ? NaN : Number.isNaN(nameUse.value) ? this.resolver.addressOf(name, scope) : nameUse.value;
    this.addParts(parts, nameUse, name, isBranchOperand(nameUse) ? Role.Call : Role.Use, value);
  }

  private operandParts({ source, name, scope, instance }: NameUse, statementAt: number): NamePart[] {
    const { resolver } = this;
    const directive = source.wordAt(statementAt);
    if (directive === '.export') return resolver.partsOf(name, scope);
    const field = instance && directive[0] !== '.' && this.textual.fieldOf(instance.source, instance.at, name, scope);
    if (field) return field;
    const symbol = TAKES_DEFINITION.test(directive) ? resolver.definitionOf(name, scope) : undefined;
    const named = /section$/.test(directive)
      ? undefined
      : (resolver.structureOf(name, scope) ?? resolver.macroOf(name, scope));
    const found = symbol ?? named ?? resolver.definitionOf(name, scope);
    return found ? [{ symbol: found, fromEnd: 0 }] : [];
  }

  private addReferences(): void {
    const { recorder, resolver } = this;
    const targets = new Set<Reference>();
    for (const fixup of [...recorder.units].flatMap((unit) => unit.output.fixups)) {
      const isBranch = isBranchOperand(fixup);
      forEachReference(fixup.value, (reference) => {
        if (isBranch) targets.add(reference);
        if (!isAnonymous(reference.name)) return;
        const label = unlessOverLimit(() => recorder.linked?.symbols.find(reference, fixup));
        const symbol = isLabel(label) && this.catalogue.of.get(label);
        if (symbol) this.add(symbol, locationOf(reference), reference.written.length, Role.Use);
      });
    }
    for (const reference of recorder.references) {
      const { name, written, scope, fallback } = reference;
      if (isAnonymous(name)) continue;
      let parts = resolver.partsOf(name, scope);
      if (parts.length === 0 && fallback) parts = resolver.partsOf(fallback.name, fallback.scope);
      const value = parts.at(-1)?.symbol.kind === Kind.Field ? resolver.addressOf(name, scope) : NaN;
      this.addParts(parts, reference, written, targets.has(reference) ? Role.Call : Role.Use, value);
    }
  }

  private addUnassembledUses(statement: WrittenStatement): void {
    for (const name of this.textual.inStatement(statement)) {
      if (this.latest.has(this.positions.keyOf(name.location))) continue;
      const { at, parts } = name;
      const isCall = parts.at(-1)?.symbol.kind === Kind.Macro || (!!at && isBranchOperand({ ...name.location, at }));
      this.addTextual(name, isCall ? Role.Call : Role.Use);
    }
  }

  private addDebugExpressions(sources: Source[], outside: OutsideExpressions[]): void {
    const { recorder, catalogue, textual } = this;
    for (const expression of debugExpressionsIn(sources, recorder, catalogue.macros)) {
      for (const name of textual.inExpression(expression.statement, expression)) this.addTextual(name, expression.role);
    }
    const [unit] = recorder.units;
    for (const { source, ranges } of unit ? outside : []) {
      const context = { source, scope: unit.globalScope, parent: '', macro: undefined };
      for (const name of ranges.flatMap((range) => textual.inExpression(context, range)))
        this.addTextual(name, Role.Assertion);
    }
  }

  private addTextual({ location, written, parts }: TextualName, role: Role): void {
    if (parts.length > 0) this.addWritten(parts, location, written, role);
    else if (!this.unresolved.has(written)) this.unresolved.set(written, this.positions.positionOf(location));
  }
}
