// The symbols of a program. A name defined at one place in the source is one symbol, however often that is assembled.
import type { LabelEntry } from '../assembling/block';
import type { Macro } from '../assembling/call-stack';
import type { DefinitionEntry } from '../assembling/definitions';
import type { Unit } from '../assembling/unit';
import type { Member, Structure } from '../directives/layout';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { unlessOverLimit } from '../reporting/reporter';
import type { DataType, Field } from '../result';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';
import { findWritten, type Positions, type TextLocation, locationOf } from './positions';
import type { Recorder } from './recorder';
import { Kind, NONE } from './source-index';

export interface SymbolInfo {
  id: number;
  kind: Kind;
  /** As written where it is defined, without any `@`. */
  name: string;
  fullName: string;
  /** More than one for a definition that is undefined and made again. */
  locations: TextLocation[];
  isPasted: boolean;
  parent?: SymbolInfo;
  type?: DataType;
  /** The fields of a structure or of a union's branch, or the parameters of a macro. */
  members?: Map<string, SymbolInfo>;
  value?: number | string;
  size: number;
  bank: number;
  uses: number;
}

export const SIZE_PREFIX = /^_(sizeof|paddingof)_/;
const RAM_START = 0xc000;

export class SymbolCatalogue {
  readonly symbols: SymbolInfo[] = [];
  /** The symbol of each label, definition, macro, structure and function. */
  readonly of = new Map<object, SymbolInfo>();
  readonly macros = new Set<Macro>();
  /** Symbols that only unassembled source defines, by name. */
  readonly unassembled = new Map<string, SymbolInfo>();
  private readonly byLocation = new Map<number | string, SymbolInfo>();
  private readonly byFields = new Map<Field[], SymbolInfo>();

  constructor(
    private readonly recorder: Recorder,
    private readonly positions: Positions,
  ) {
    unlessOverLimit(() => recorder.linked?.symbols.measure());
    for (const unit of recorder.units) {
      for (const structure of unit.structures.values()) this.addStructure(structure, unit);
      for (const macro of unit.macros.values()) this.macros.add(macro);
      for (const [name, defined] of unit.parser.functions) {
        let at = defined.at;
        while (at > 0 && defined.source.kinds[at - 1] !== Token.End) at--;
        this.of.set(defined, this.add(Kind.Function, name, { source: defined.source, at, call: undefined }));
      }
      this.addLabels(unit);
    }
    for (const { macro } of recorder.calls) this.macros.add(macro);
    for (const macro of this.macros) this.addMacro(macro);
    for (const { entry, name, site } of recorder.definitions) this.addDefinition(entry, name, site);
    for (const member of recorder.layouts.flat()) this.addBranch(member);
  }

  /** The structure that has a symbol's fields. */
  structureOf(symbol: SymbolInfo): SymbolInfo | undefined {
    if (symbol.kind === Kind.Structure) return symbol;
    const type = symbol.type?.kind === 'array' ? symbol.type.element : symbol.type;
    return type?.kind === 'struct' ? this.byFields.get(type.fields) : undefined;
  }

  /** A name that no directive defines: one from the build's settings, or the index of a loop. */
  implied(entry: DefinitionEntry, name: string, value: number, site?: Site): SymbolInfo {
    const symbol = site ? this.add(Kind.Constant, name, site) : this.create(Kind.Constant, name, name);
    if (!site) symbol.value = typeof entry.value === 'string' ? entry.value : value;
    this.of.set(entry, symbol);
    return symbol;
  }

  addUnassembled(kind: Kind, fullName: string, site: Site): SymbolInfo {
    const symbol = this.add(kind, fullName, site, this.unassembled.get(fullName));
    this.unassembled.set(fullName, symbol);
    return symbol;
  }

  private create(kind: Kind, name: string, fullName: string): SymbolInfo {
    const id = this.symbols.length;
    const symbol = { id, kind, name, fullName, locations: [], isPasted: false, size: NONE, bank: NONE, uses: 0 };
    this.symbols.push(symbol);
    return symbol;
  }

  /** A full name may have a namespace or parents in front of what is written. */
  private locate(fullName: string, site: Site): { location: TextLocation; name: string } | undefined {
    const { source, at } = site;
    const written = source.kinds[at] === Token.Name && !source.origin ? source.names[source.values[at]] : '';
    const name = written.replace(/^@+/, '');
    if (name !== '' && fullName.endsWith(name) && (name[0] !== '.' || name === fullName)) {
      return { location: { source, offset: source.offsets[at] + written.length - name.length }, name };
    }
    for (let tail = fullName; ; tail = tail.replace(/^[^.@]*[.@]/, '')) {
      const location = findWritten(site, tail);
      if (location) return { location, name: tail };
      if (!/[.@]/.test(tail)) return undefined;
    }
  }

  private add(kind: Kind, fullName: string, site: Site, known?: SymbolInfo): SymbolInfo {
    const found = this.locate(fullName, site);
    if (!found && known) return known;
    const location = found?.location ?? locationOf(site.call?.macro === undefined ? site : site.call);
    const key = found ? this.positions.keyOf(location) * 16 + kind : `${this.positions.keyOf(location)} ${fullName}`;
    let symbol = this.byLocation.get(key);
    if (symbol) return symbol;
    symbol = known ?? this.create(kind, found?.name ?? fullName, fullName);
    symbol.locations.push(location);
    symbol.isPasted ||= !found;
    this.byLocation.set(key, symbol);
    return symbol;
  }

  private addLabels({ labels, output }: Unit): void {
    const { starts, tokens, runs } = output.log;
    const logged = runs.at(-1)?.end ?? 0;
    const byName = new Map<string, SymbolInfo>();
    let next = 0;
    for (const label of labels.entries) {
      if (label.isMember) continue;
      const start = label.block.start + label.offset;
      while (next < logged && starts[next] < start) next++;
      const kind = label.block.isRam ? Kind.Variable : next < logged && tokens[next] & 1 ? Kind.Code : Kind.Data;
      const symbol = isAnonymousEntry(label) ? this.addAnonymous(label) : this.addLabel(label, kind, byName);
      this.of.set(label, symbol);
      if (symbol.value !== undefined) continue;
      symbol.size = label.size;
      if (!this.recorder.linked || !isPlaced(label)) continue;
      symbol.value = label.block.addressAt(label.offset);
      symbol.bank = label.block.bankAt(label.offset) + label.base;
    }
  }

  private addLabel(label: LabelEntry, kind: Kind, byName: Map<string, SymbolInfo>): SymbolInfo {
    // An isolated macro adds a colon and more to the names of its labels.
    const [name] = label.name.split(':', 1);
    const symbol = this.add(kind, name, label);
    symbol.type = label.type;
    if (name.includes('@')) symbol.parent ??= byName.get(name.slice(0, name.lastIndexOf('@')));
    byName.set(name, symbol);
    return symbol;
  }

  private addAnonymous(label: LabelEntry): SymbolInfo {
    const [name] = label.name.split(':', 1);
    const location = locationOf(label);
    const key = this.positions.keyOf(location) * 16 + Kind.Anonymous;
    let symbol = this.byLocation.get(key);
    if (!symbol) this.byLocation.set(key, (symbol = this.create(Kind.Anonymous, name, name)));
    symbol.locations = [location];
    return symbol;
  }

  private addDefinition(entry: DefinitionEntry, name: string, site: Site): void {
    if (entry.isMember || SIZE_PREFIX.test(name)) return;
    const value = this.valueOf(entry);
    const isVariable = entry.type !== undefined && typeof value === 'number' && value >= RAM_START;
    const symbol = this.add(isVariable ? Kind.Variable : Kind.Constant, name, site, this.of.get(entry));
    symbol.type = entry.type;
    symbol.value = value;
    symbol.size = entry.type?.size ?? NONE;
    this.of.set(entry, symbol);
  }

  private valueOf({ value }: DefinitionEntry): number | string | undefined {
    const result =
      typeof value === 'object' ? unlessOverLimit(() => this.recorder.linked?.resolver.valueAt(value)) : value;
    return Number.isNaN(result) ? undefined : result;
  }

  private addMacro(macro: Macro): void {
    const { source, at, call } = macro.site;
    const symbol = this.add(Kind.Macro, macro.name, { source, at: at + 1, call });
    this.of.set(macro, symbol);
    symbol.members = new Map();
    for (let token = at + 2; token < macro.start && source.kinds[token] > Token.EndOfFile; token++) {
      if (!/^(?!(args|isolated|isolatelocal|isolateunnamed|childlabels)$)./.test(source.wordAt(token))) continue;
      const parameter = this.add(Kind.Parameter, source.textOf(token), { source, at: token, call });
      parameter.parent = symbol;
      symbol.members.set(parameter.name, parameter);
    }
  }

  private addStructure(structure: Structure, unit: Unit): void {
    // Its size is defined where it is named.
    const site = unit.definitions.entries.get(`_sizeof_${structure.name}`)?.site;
    const symbol = site
      ? this.add(Kind.Structure, structure.name, site)
      : this.create(Kind.Structure, structure.name, structure.name);
    symbol.size = structure.size;
    this.of.set(structure, symbol);
    this.addFields(structure, symbol);
  }

  private addFields({ members, type }: Structure, owner: SymbolInfo): void {
    if (type.kind === 'struct') this.byFields.set(type.fields, owner);
    owner.members = new Map();
    for (const member of members) {
      if (member.name === '') continue;
      const field = this.add(Kind.Field, member.name, member.site);
      owner.members.set(member.name, field);
      if (field.parent) continue;
      Object.assign(field, { parent: owner, type: member.type, value: member.offset, size: member.size });
      field.fullName = `${owner.fullName}.${member.name}`;
      this.addBranch(member, field);
    }
  }

  /** The named branch of a union is a structure that only its member has. */
  private addBranch({ structure, name, site }: Member, owner?: SymbolInfo): void {
    if (structure?.type.kind !== 'struct' || this.byFields.has(structure.type.fields)) return;
    const found = this.locate(name, site);
    const key = found && this.positions.keyOf(found.location) * 16;
    owner ??=
      key === undefined
        ? undefined
        : (this.byLocation.get(key + Kind.Variable) ?? this.byLocation.get(key + Kind.Constant));
    if (owner) this.addFields(structure, owner);
  }
}
