// Every place where a symbol is named: as the assembler read it or, in source that it passed over, by its spelling.
import type { Macro } from '../assembling/calls';
import type { Unit } from '../assembling/unit';
import { isLabel } from '../expressions/evaluator';
import { forEachReference, isAnonymous, type Reference, type Scope } from '../expressions/value';
import { isMnemonic, REGISTER_CODES } from '../instructions/forms';
import { addTo } from '../lists';
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import { type Catalogue, SIZE_PREFIX, type Sym, unlessRefused } from './catalogue';
import { Meanings, type NamePart } from './meanings';
import { findWritten, type Places, type Spot, spotOf, wordAt } from './places';
import type { Mention, Recorder } from './recorder';
import { byPosition, Kind, type OccurrenceRow, Role } from './source-index';

const BRANCHES = new Set(['call', 'jp', 'jr', 'djnz', 'rst']);
const TAKES_DEFINITION = /^\.(ifn?def|undef(ine)?|redef(ine)?|export|rept|repeat|(ram)?section|include|incbin|f\w+)$/;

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
    for (const mention of recorder.mentions) this.addImplied(mention);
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
    const [unit] = recorder.units;
    const macros = new Map<Source, Macro[]>();
    for (const macro of catalogue.macros) addTo(macros, macro.site.source, macro);
    if (unit) for (const source of sources) this.addUnassembled(source, unit, macros.get(source) ?? []);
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
    if (!this.catalogue.of.has(entry)) this.catalogue.implied(entry, name, value, isIndex ? mention : undefined);
  }

  private addMention(mention: Mention): void {
    const { name, entry, macro, scope, statementAt } = mention;
    const symbol = macro ? this.catalogue.of.get(macro)?.members?.get(name) : entry && this.catalogue.of.get(entry);
    const parts =
      statementAt !== undefined && !macro
        ? this.operandParts(mention, statementAt)
        : symbol
          ? [{ symbol, fromEnd: 0 }]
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

  /** Inactive branches, macros that nothing calls, and the calls of functions. */
  private addUnassembled(source: Source, unit: Unit, macros: Macro[]): void {
    const { kinds, names, values, offsets } = source;
    const assembled = this.recorder.assembledIn(source);
    let scope: Scope = { ...unit.scope, section: undefined, namespace: '' };
    let parent = '';
    for (let start = 0, end = 0; kinds[start] !== Token.EndOfFile; start = end + 1) {
      end = source.statementEnd(start);
      const first = wordAt(source, start);
      if (first === '.section') {
        const name = kinds[start + 1] >= Token.Name ? names[values[start + 1]] : '';
        scope = { ...scope, section: unit.sections.get(name) };
      } else if (first === '.ends') scope = { ...scope, section: undefined };
      else if (first !== '' && first[0] !== '@' && kinds[start + 1] === Token.Colon) parent = names[values[start]];
      const isPassedOver = !assembled[start] || first === '.function';
      if (!isPassedOver && unit.functions.size === 0) continue;
      const macro = isPassedOver ? macros.find((each) => each.start <= start && start < each.end) : undefined;
      const parameters = macro && this.catalogue.of.get(macro)?.members;
      for (let at = start; at < end; at++) {
        const word = wordAt(source, at);
        if (word === '' || word[0] === '.' || REGISTER_CODES.has(word) || isMnemonic(word)) continue;
        const written = names[values[at]];
        const isKnown = this.latest.has(this.places.keyOf({ source, offset: offsets[at] }));
        if (isKnown || !(isPassedOver || (unit.functions.has(written) && kinds[at + 1] === Token.Open))) continue;
        const symbol = parameters?.get(written) ?? this.meanings.macroOf(written, scope);
        const name = /^@[^@]/.test(written) ? parent + written : written;
        const parts = symbol ? [{ symbol, fromEnd: 0 }] : this.meanings.partsOf(name, scope);
        const isCall = symbol?.kind === Kind.Macro || isBranchOperand({ source, at });
        this.addParts(parts, { source, at, call: undefined }, written, isCall ? Role.Call : Role.Use);
      }
    }
  }
}
