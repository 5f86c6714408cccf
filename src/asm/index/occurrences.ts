// Every place where a symbol is named: as the assembler read it or, in source that it passed over, by its spelling.
import { isLabel } from '../expressions/evaluator';
import { forEachReference, isAnonymous, type Reference } from '../expressions/value';
import { isMnemonic, REGISTER_CODES } from '../instructions/forms';
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import { type Catalogue, SIZE_PREFIX, type Sym, unlessRefused } from './catalogue';
import { Meanings, type NamePart } from './meanings';
import { type PassedOver, passedOverIn } from './passed-over';
import { findWritten, type Places, type Spot, spotOf, wordAt } from './places';
import { type Mention, type Recorder, withoutSuffix } from './recorder';
import { byPosition, Kind, type OccurrenceRow, Role } from './source-index';

const BRANCHES = new Set(['call', 'jp', 'jr', 'djnz', 'rst']);
const TAKES_DEFINITION = /^\.(ifn?def|undef(ine)?|redef(ine)?|export|rept|repeat|(ram)?section|include|incbin|f\w+)$/;

const DEFINERS = new Map([
  ...['.define', '.def', '.equ'].map((word): [string, Kind] => [word, Kind.Constant]),
  ['.macro', Kind.Macro],
]);

const qualified = (written: string, parent: string): string => (/^@[^@]/.test(written) ? parent + written : written);

function isBranchOperand({ source, at }: Pick<Site, 'source' | 'at'>): boolean {
  return BRANCHES.has(wordAt(source, source.kinds[at - 1] === Token.Comma ? at - 3 : at - 1));
}

export class Occurrences {
  private readonly rows: OccurrenceRow[] = [];
  /** The last row at each spot. */
  private readonly latest = new Map<number, OccurrenceRow>();
  private readonly meanings: Meanings;

  constructor(
    private readonly recorder: Recorder,
    private readonly catalogue: Catalogue,
    private readonly places: Places,
  ) {
    this.meanings = new Meanings(recorder, catalogue);
  }

  gather(sources: Source[]): OccurrenceRow[] {
    const { recorder, catalogue } = this;
    const passedOver = sources.flatMap((source) => passedOverIn(source, recorder, catalogue.macros));
    for (const mention of recorder.mentions) this.addImplied(mention);
    for (const statement of passedOver) this.addPassedOverDefinition(statement);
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
    const spot = parts.length > 0 ? findWritten(site, written) : undefined;
    for (let index = 0; index < parts.length; index++) {
      const { symbol, fromEnd } = parts[index];
      const isLast = index === parts.length - 1;
      const start = written.length - fromEnd - symbol.name.length;
      if (!spot) {
        const size = site.source.origin ? 1 : site.source.textOf(site.at).length;
        if (isLast) this.add(symbol, spotOf(site), size, Role.Pasted);
        else symbol.uses++;
      } else if (start >= 0 && written.startsWith(symbol.name, start)) {
        const place = { source: spot.source, offset: spot.offset + start };
        this.add(symbol, place, symbol.name.length, isLast ? role : Role.Use, isLast ? value : NaN);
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
    if (instance && directive[0] !== '.') {
      for (let at = instance.source.statementEnd(instance.at) - 1; at > instance.at; at--) {
        const structure = meanings.structureOf(instance.source.textOf(at), scope);
        if (structure) return meanings.fieldsOf(structure, `.${name}`) ?? [];
      }
    }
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

  /** A label or a definition that no assembled source has, so that it can be found from where it is used. */
  private addPassedOverDefinition({ source, start, scope, parent }: PassedOver): void {
    const first = wordAt(source, start);
    const isLabel = first !== '' && source.kinds[start + 1] === Token.Colon && !isAnonymous(first);
    const kind = isLabel ? Kind.Code : DEFINERS.get(first);
    const at = isLabel ? start : start + 1;
    if (kind === undefined || source.kinds[at] !== Token.Name) return;
    const name = qualified(source.textOf(at), parent);
    const known = this.meanings.macroOf(name, scope) ?? this.meanings.partsOf(name, scope).at(-1)?.symbol;
    if (known && known !== this.catalogue.passedOver.get(name)) return;
    const symbol = this.catalogue.addPassedOver(kind, name, { source, at, call: undefined });
    if (name.lastIndexOf('@') > 0) symbol.parent ??= this.meanings.partsOf(parent, scope).at(-1)?.symbol;
  }

  private addPassedOverUses({ source, start, scope, parent, macro }: PassedOver): void {
    const parameters = macro && this.catalogue.of.get(macro)?.members;
    for (let at = start; source.kinds[at] > Token.EndOfFile; at++) {
      const word = wordAt(source, at);
      if (word === '' || word[0] === '.' || REGISTER_CODES.has(word) || isMnemonic(word)) continue;
      if (this.latest.has(this.places.keyOf({ source, offset: source.offsets[at] }))) continue;
      const written = source.textOf(at);
      const symbol = parameters?.get(withoutSuffix(written)) ?? this.meanings.macroOf(written, scope);
      const fromEnd = symbol?.kind === Kind.Parameter ? written.length - symbol.name.length : 0;
      const parts = symbol ? [{ symbol, fromEnd }] : this.meanings.partsOf(qualified(written, parent), scope);
      const isCall = parts.at(-1)?.symbol.kind === Kind.Macro || isBranchOperand({ source, at });
      this.addParts(parts, { source, at, call: undefined }, written, isCall ? Role.Call : Role.Use);
    }
  }
}
