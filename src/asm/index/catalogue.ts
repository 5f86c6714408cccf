// The symbols of a program. All that one place in the source defines under one name is one symbol.
import type { LabelEntry } from '../assembling/block';
import type { Macro } from '../assembling/calls';
import type { DefinitionEntry, Unit } from '../assembling/unit';
import type { Member, Structure } from '../directives/layout';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { Refusal } from '../reporting/reporter';
import type { DataType, Field } from '../result';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';
import { findWritten, type Places, type Spot, spotOf, wordAt } from './places';
import type { Recorder } from './recorder';
import { Kind, NONE } from './source-index';

export interface Sym {
  id: number;
  kind: Kind;
  /** As written where it is defined, without any `@`. */
  name: string;
  fullName: string;
  /** More than one for a definition that is undefined and made again. */
  spots: Spot[];
  isPasted: boolean;
  parent?: Sym;
  type?: DataType;
  /** The fields of a structure or of a union's branch, or the parameters of a macro. */
  members?: Map<string, Sym>;
  value?: number | string;
  size: number;
  bank: number;
  uses: number;
}

export const SIZE_PREFIX = /^_(sizeof|paddingof)_/;
const RAM_START = 0xc000;

/** After a limit has stopped the build, the assembler refuses all further work. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (fault) {
    if (fault instanceof Refusal) return undefined;
    throw fault;
  }
}

export class Catalogue {
  readonly symbols: Sym[] = [];
  /** By label, definition, macro, structure or function. */
  readonly of = new Map<object, Sym>();
  readonly macros = new Set<Macro>();
  /** By name: what only source that was not assembled would define. */
  readonly passedOver = new Map<string, Sym>();
  private readonly bySpot = new Map<number | string, Sym>();
  private readonly byFields = new Map<Field[], Sym>();

  constructor(
    private readonly recorder: Recorder,
    private readonly places: Places,
  ) {
    unlessRefused(() => recorder.linked?.symbols.measure());
    for (const unit of recorder.units) {
      for (const structure of unit.structures.values()) this.addStructure(structure, unit);
      for (const macro of unit.macros.values()) this.macros.add(macro);
      for (const [name, defined] of unit.functions) {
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

  /** What holds the fields of a symbol. */
  structureOf(symbol: Sym): Sym | undefined {
    if (symbol.kind === Kind.Structure) return symbol;
    const type = symbol.type?.kind === 'array' ? symbol.type.element : symbol.type;
    return type?.kind === 'struct' ? this.byFields.get(type.fields) : undefined;
  }

  /** A name that no directive defines: one from the build's settings, or the index of a loop. */
  implied(entry: DefinitionEntry, name: string, value: number, site?: Site): Sym {
    const symbol = site ? this.add(Kind.Constant, name, site) : this.create(Kind.Constant, name, name);
    if (!site) symbol.value = typeof entry.value === 'string' ? entry.value : value;
    this.of.set(entry, symbol);
    return symbol;
  }

  addPassedOver(kind: Kind, fullName: string, site: Site): Sym {
    const symbol = this.add(kind, fullName, site, this.passedOver.get(fullName));
    this.passedOver.set(fullName, symbol);
    return symbol;
  }

  private create(kind: Kind, name: string, fullName: string): Sym {
    const id = this.symbols.length;
    const symbol = { id, kind, name, fullName, spots: [], isPasted: false, size: NONE, bank: NONE, uses: 0 };
    this.symbols.push(symbol);
    return symbol;
  }

  /** A full name may have a namespace or parents in front of what is written. */
  private locate(fullName: string, site: Site): { spot: Spot; name: string } | undefined {
    const { source, at } = site;
    const written = source.kinds[at] === Token.Name && !source.origin ? source.names[source.values[at]] : '';
    const name = written.replace(/^@+/, '');
    if (name !== '' && fullName.endsWith(name) && (name[0] !== '.' || name === fullName)) {
      return { spot: { source, offset: source.offsets[at] + written.length - name.length }, name };
    }
    for (let tail = fullName; ; tail = tail.replace(/^[^.@]*[.@]/, '')) {
      const spot = findWritten(site, tail);
      if (spot) return { spot, name: tail };
      if (!/[.@]/.test(tail)) return undefined;
    }
  }

  private add(kind: Kind, fullName: string, site: Site, known?: Sym): Sym {
    const found = this.locate(fullName, site);
    if (!found && known) return known;
    const spot = found?.spot ?? spotOf(site.call?.macro === undefined ? site : site.call);
    const key = found ? this.places.keyOf(spot) * 16 + kind : `${this.places.keyOf(spot)} ${fullName}`;
    let symbol = this.bySpot.get(key);
    if (symbol) return symbol;
    symbol = known ?? this.create(kind, found?.name ?? fullName, fullName);
    symbol.spots.push(spot);
    symbol.isPasted ||= !found;
    this.bySpot.set(key, symbol);
    return symbol;
  }

  private addLabels({ entries, output }: Unit): void {
    const { starts, tokens, runs } = output.log;
    const logged = runs.at(-1)?.end ?? 0;
    const byName = new Map<string, Sym>();
    let next = 0;
    for (const label of entries) {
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

  private addLabel(label: LabelEntry, kind: Kind, byName: Map<string, Sym>): Sym {
    // An isolated macro adds a colon and more to the names of its labels.
    const [name] = label.name.split(':', 1);
    const symbol = this.add(kind, name, label);
    symbol.type = label.type;
    if (name.includes('@')) symbol.parent ??= byName.get(name.slice(0, name.lastIndexOf('@')));
    byName.set(name, symbol);
    return symbol;
  }

  private addAnonymous(label: LabelEntry): Sym {
    const [name] = label.name.split(':', 1);
    const spot = spotOf(label);
    const key = this.places.keyOf(spot) * 16 + Kind.Anonymous;
    let symbol = this.bySpot.get(key);
    if (!symbol) this.bySpot.set(key, (symbol = this.create(Kind.Anonymous, name, name)));
    symbol.spots = [spot];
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
      typeof value === 'object' ? unlessRefused(() => this.recorder.linked?.resolver.valueAt(value)) : value;
    return Number.isNaN(result) ? undefined : result;
  }

  private addMacro(macro: Macro): void {
    const { source, at, call } = macro.site;
    const symbol = this.add(Kind.Macro, macro.name, { source, at: at + 1, call });
    this.of.set(macro, symbol);
    symbol.members = new Map();
    for (let token = at + 2; token < macro.start && source.kinds[token] > Token.EndOfFile; token++) {
      if (!/^(?!(args|isolated|isolatelocal|isolateunnamed|childlabels)$)./.test(wordAt(source, token))) continue;
      const parameter = this.add(Kind.Parameter, source.textOf(token), { source, at: token, call });
      parameter.parent = symbol;
      symbol.members.set(parameter.name, parameter);
    }
  }

  private addStructure(structure: Structure, unit: Unit): void {
    // Its size is defined where it is named.
    const site = unit.definitions.get(`_sizeof_${structure.name}`)?.site;
    const symbol = site
      ? this.add(Kind.Structure, structure.name, site)
      : this.create(Kind.Structure, structure.name, structure.name);
    symbol.size = structure.size;
    this.of.set(structure, symbol);
    this.addFields(structure, symbol);
  }

  private addFields({ members, type }: Structure, owner: Sym): void {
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
  private addBranch({ structure, name, site }: Member, owner?: Sym): void {
    if (structure?.type.kind !== 'struct' || this.byFields.has(structure.type.fields)) return;
    const found = this.locate(name, site);
    const key = found && this.places.keyOf(found.spot) * 16;
    owner ??=
      key === undefined ? undefined : (this.bySpot.get(key + Kind.Variable) ?? this.bySpot.get(key + Kind.Constant));
    if (owner) this.addFields(structure, owner);
  }
}
