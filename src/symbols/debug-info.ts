import { addTo, between, lastAtOrBefore } from '../base/lists';
import { CProgram } from './c-program';
import type { DebugData, Definition, Label } from './debug-data';
import { LineMap } from './line-map';

export type LabelSpace = 'rom' | 'ram' | 'sram';

/** A name for a place in memory: a label, or a definition whose value is an address in RAM. */
export interface Place extends Omit<Label, 'romOffset'> {
  space: LabelSpace;
  offset: number;
}

export const RAM_START = 0xc000;
/** The last four addresses, which RAM shadows. */
export const MAPPER_REGISTERS = 0xfffc;
const RAM_SIZE = 0x2000;
export const BANK_SIZE = 0x4000;
export const bankOf = (romOffset: number): number => Math.floor(romOffset / BANK_SIZE);

function placeOfLabel(label: Label): Place {
  const { romOffset, address, bank } = label;
  if (romOffset !== undefined) return { ...label, space: 'rom', offset: romOffset };
  if (address >= RAM_START) return { ...label, space: 'ram', offset: address % RAM_SIZE };
  return { ...label, space: 'sram', offset: (bank & 1) * BANK_SIZE + (address % BANK_SIZE) };
}

/** Many programs lay out RAM with `.enum` or `.define`, and nothing but the value says that it is an address. */
function placeOfDefinition(definition: Definition): Place[] {
  const { value: address, type } = definition;
  if (typeof address !== 'number' || !Number.isInteger(address)) return [];
  if (address < RAM_START || address >= (type ? MAPPER_REGISTERS : RAM_START + RAM_SIZE)) return [];
  return [{ ...definition, space: 'ram', offset: address % RAM_SIZE, address, bank: 0, size: type?.size ?? 1 }];
}

/** `TilesEnd`, `tiles_end` or `EndOfTiles`: it belongs to the bytes before it. */
const MARKS_AN_END = /(?:[a-z\d]End|[_.@](?:end|End|END))$|^(?:end|End|END)_?(?:of|Of|OF)/;

/** Sorts names at one offset: a member after its structure, a `.define` after a declared name, and an end last. */
const rank = ({ member, space, type, name }: Place): number =>
  (member ? 1 : 0) + (space === 'rom' || type ? 0 : 2) + (MARKS_AN_END.test(name) ? 4 : 0);

/** The one model of a program's lines and names, whichever tool they came from. */
export class DebugInfo {
  readonly lines: LineMap;
  /** Absent unless the program has C with debug information. */
  readonly c?: CProgram;
  /** The definitions that are not RAM addresses. */
  readonly constants = new Map<string, Definition>();
  private readonly placesByName = new Map<string, Place[]>();
  private readonly placesBySpace: Record<LabelSpace, Place[]> = { rom: [], ram: [], sram: [] };

  constructor(readonly data: DebugData) {
    this.lines = new LineMap(data.emissions);
    this.c = data.c && new CProgram(data.c);
    const places = data.labels.map(placeOfLabel);
    for (const definition of data.definitions) {
      const [place] = placeOfDefinition(definition);
      if (place) places.push(place);
      else this.constants.set(definition.name, definition);
    }
    for (const place of places.sort((a, b) => a.offset - b.offset || rank(a) - rank(b))) {
      addTo(this.placesByName, place.name, place);
      if (place.namespace) addTo(this.placesByName, `${place.namespace}.${place.name}`, place);
      this.placesBySpace[place.space].push(place);
    }
  }

  get names(): string[] {
    return [...this.placesByName.keys(), ...this.constants.keys()];
  }

  /** Local labels can share a name. What C calls `x` is also known as the linker knows it, `_x`. */
  placesNamed(name: string): readonly Place[] {
    const inC = name.startsWith('_') ? this.placesByName.get(name.slice(1)) : undefined;
    return this.placesByName.get(name) ?? inC?.filter((place) => place.fromC) ?? [];
  }

  /** What is in RAM and cartridge RAM, in order of address, without the members of structures. */
  get variables(): Place[] {
    const places = [...this.placesBySpace.ram, ...this.placesBySpace.sram].filter((place) => !place.member);
    // Most programs define $C000 as the VDP's command to write colours, and also have a variable there.
    const declared = new Set(places.flatMap(({ type, address }) => (type ? address : [])));
    return places.filter((place) => place.type || !('value' in place && declared.has(place.address)));
  }

  /** The names from offset `from` up to, but not including, `to`. */
  labelsIn(space: LabelSpace, from: number, to: number): Place[] {
    return between(this.placesBySpace[space], from, to, (place) => place.offset);
  }

  /** The nearest name at or before an offset and in the same bank; of several there, the first that `accept` takes. */
  placeBefore(space: LabelSpace, offset: number, accept: (place: Place) => boolean = () => true): Place | undefined {
    const places = this.placesBySpace[space];
    const bankStart = offset < 2 * BANK_SIZE ? 0 : offset - (offset % BANK_SIZE);
    let found: Place | undefined;
    for (let index = lastAtOrBefore(places, offset, (place) => place.offset); index >= 0; index--) {
      const place = places[index];
      if (place.offset < (found?.offset ?? bankStart)) break;
      if (accept(place)) found = place;
    }
    return found;
  }

  /**
   * The label of the routine that a ROM offset is in. Where there is a choice, it skips `_local` and `@child` labels,
   * and labels inside a macro's code unless they are at `entry`, the address that was called.
   */
  routineAt(romOffset: number, entry?: number): Place | undefined {
    const inC = this.c?.functionAt(romOffset);
    if (inC) return this.placeBefore('rom', inC.romOffset, ({ name }) => name === inC.name);
    const isRoutine = ({ name, inMacro, offset, address }: Place): boolean => {
      if (name.includes('@') || /^_[a-z]/.test(name)) return false;
      return !inMacro || address === entry || !this.lines.at(offset - 1)?.expansion;
    };
    const place = this.placeBefore('rom', romOffset, isRoutine) ?? this.placeBefore('rom', romOffset);
    // C's functions and tables have known ends, so code past one is not a part of it.
    return place && (place.fromC || this.c) && romOffset >= place.offset + place.size ? undefined : place;
  }

  /** `name` or `name+3` for a byte inside something named. */
  describe(space: LabelSpace, offset: number): string | undefined {
    const nearest = this.placeBefore(space, offset);
    const together = nearest ? this.labelsIn(space, nearest.offset, nearest.offset + 1) : [];
    // Of labels in a row, only the last has the size of what follows. In RAM, each has its own.
    const reach = ({ size }: Place): number =>
      Math.max(1, ...(space === 'rom' ? together.map((each) => each.size) : [size]));
    const place = together.find((each) => offset < each.offset + reach(each));
    if (!place) return undefined;
    return offset === place.offset ? place.name : `${place.name}+${offset - place.offset}`;
  }
}
