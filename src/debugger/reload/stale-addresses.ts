// Finds the bytes of the old ROM from which the program may have read an address that the new ROM has changed.
import { hex } from '../../base/format';
import { opcodeIndex, opcodeAt } from '../../core/z80/opcode-table';
import type { Opcode } from '../../core/z80/opcodes';
import type { Definition, Emission } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import type { Layout, Roms } from './layout';
import type { Rebuild } from './relocation';

/** What a value was derived from. Without a label, its new value is unknown. */
export interface StaleAddress {
  name: string;
  label?: Place;
}

export const opcodeIn = (rom: Uint8Array, offset: number): Opcode =>
  opcodeAt(opcodeIndex({ peek: (at) => rom[at] ?? 0 }, offset));

/** Source writes `@loop` for `Main@loop`, and `x` inside the namespace of `Player.x`. */
const lastWordOf = (name: string): string => /\w*$/.exec(name)![0];

export class StaleAddresses {
  /** By old ROM offset: the bytes that hold all or a part of such an address, a bank, a distance or an `.enum` number. */
  readonly sources = new Map<number, StaleAddress>();
  /** By value: what one byte may be a part of, if its history is not known. */
  readonly byByte = new Map<number, StaleAddress>();
  /** The addresses that calls push, and those in jumps, which may have been copied to RAM. */
  readonly codeAddresses = new Map<number, StaleAddress>();
  /** Every address of something that has moved. */
  readonly byAddress = new Map<number, StaleAddress>();

  /** The names whose meaning has moved. */
  private readonly staleNames = new Map<string, StaleAddress>();
  /** Labels that stay, but from which a pointer can walk on into data that has moved. */
  private readonly labelsBeforeMovedData = new Map<string, StaleAddress>();
  /** Definitions that the user has given another value. Their old values may stay in RAM. */
  private readonly editedNames = new Set<string>();
  private readonly reached = new Set<StaleAddress>();

  constructor(
    private readonly layout: Layout,
    private readonly roms: Roms,
    private readonly rebuild: Rebuild,
  ) {
    const changed = this.changedDefinitions();
    if (!layout.hasMoved && !changed.some(({ type }) => type)) return;
    this.nameLabels();
    for (const definition of changed) this.nameDefinition(definition);
    for (const emission of layout.emissions) this.noteAddresses(emission);
    for (const emission of layout.emissions) this.examine(emission);
    this.examineBytesWithoutLines();
    for (const stale of this.reached) this.noteLowBytes(stale);
  }

  get isEmpty(): boolean {
    return this.sources.size === 0 && this.byAddress.size === 0;
  }

  /** For the address of the byte at a ROM offset. */
  at(offset: number): StaleAddress {
    const label = this.rebuild.before.placeBefore('rom', offset);
    return { name: label?.name ?? `ROM ${hex(offset, 4)}`, label };
  }

  private changedDefinitions(): Definition[] {
    const { before, after } = this.rebuild;
    return [...before.constants.values()].filter(({ name, value }) => after.constants.get(name)?.value !== value);
  }

  private nameLabels(): void {
    const { emissions, shifts, movedLabels } = this.layout;
    const add = (names: Map<string, StaleAddress>, label: Place): void => {
      const [word, { name }] = [lastWordOf(label.name), label];
      names.set(word, names.has(word) ? { name } : { name, label });
    };
    for (const label of movedLabels) {
      add(this.staleNames, label);
      this.noteAddress(label.address, { name: label.name, label });
    }
    let movedDataStart = -1;
    for (const { kind, romOffset, size } of emissions.toReversed()) {
      if (kind !== 'data' || (shifts[romOffset] === 0 && romOffset + size !== movedDataStart)) continue;
      movedDataStart = romOffset;
      if (shifts[romOffset] !== 0) continue;
      for (const label of this.rebuild.before.labelsIn('rom', romOffset, romOffset + size))
        add(this.labelsBeforeMovedData, label);
    }
  }

  private nameDefinition({ name, span }: Definition): void {
    const words = span ? this.wordsOn([span]) : [];
    const isEdited = span && words.length > 0 && this.isExplained([span], words) && !mentioned(words, this.staleNames);
    if (isEdited) this.editedNames.add(lastWordOf(name));
    else this.staleNames.set(lastWordOf(name), { name });
  }

  private noteAddress(address: number, stale: StaleAddress): void {
    const other = this.byAddress.get(address);
    const isInOtherBank = other && other.label?.bank !== stale.label?.bank;
    this.byAddress.set(address, isInOtherBank ? { name: stale.name } : stale);
  }

  private noteAddresses({ kind, romOffset, address, size }: Emission): void {
    const { shifts } = this.layout;
    const isCall = kind === 'code' && opcodeIn(this.roms.before, romOffset).flow === 'call';
    if (isCall && (shifts[romOffset] !== 0 || shifts[romOffset + size]))
      this.codeAddresses.set(address + size, { name: this.at(romOffset).name });
    if (shifts[romOffset] === 0) return;
    const stale = this.at(romOffset);
    for (let at = 0; at < (kind === 'data' ? size : 1); at++) this.noteAddress(address + at, stale);
  }

  private examine(emission: Emission): void {
    const { romOffset, size, kind } = emission;
    const { before, after } = this.roms;
    const now = this.layout.counterparts.get(emission);
    const differs = (at: number): boolean =>
      at >= 0 && at < size && (now?.size !== size || before[romOffset + at] !== after[now.romOffset + at]);
    const indices = Array.from({ length: size }, (_, at) => at);
    const hasChanged = indices.some(differs);
    if (!hasChanged && this.labelsBeforeMovedData.size === 0) return;
    const chain = [emission, ...expansionsOf(emission)];
    const words = this.wordsOn(chain);
    const head = mentioned(words, this.labelsBeforeMovedData);
    const stale = (hasChanged ? this.causeOfChange(emission, chain, words) : undefined) ?? head;
    if (!stale) return;
    // A jump's operand reaches no register, unless its code is copied to RAM.
    const isJump = kind === 'code' && !this.rebuild.before.c && !!opcodeIn(before, romOffset).flow;
    if (!isJump) this.reached.add(stale);
    else if (size === 3) this.codeAddresses.set(before[romOffset + 1] | (before[romOffset + 2] << 8), stale);
    for (const at of indices) {
      // The other byte of a word goes with it.
      if (head || differs(at - 1) || differs(at) || differs(at + 1)) this.sources.set(romOffset + at, stale);
      if (!isJump && differs(at)) this.byByte.set(before[romOffset + at], stale);
    }
  }

  /** Undefined if the user has only edited a number. */
  private causeOfChange(emission: Emission, chain: SourceLine[], words: string[]): StaleAddress | undefined {
    const { romOffset, size, kind } = emission;
    const { before } = this.roms;
    const endsInWord = kind === 'code' ? opcodeIn(before, romOffset).encoding.includes('nn') : size === 2;
    const byValue = endsInWord
      ? this.byAddress.get(before[romOffset + size - 2] | (before[romOffset + size - 1] << 8))
      : undefined;
    const named = mentioned(words, this.staleNames);
    // A line of C can hold an address that it does not name, such as a string's.
    if (!named && !byValue && !this.rebuild.before.c && this.isExplained(chain, words)) return undefined;
    // Of several labels on a line, the value tells which one these bytes are for.
    if (named)
      return byValue && words.includes(lastWordOf(byValue.name))
        ? byValue
        : { name: named.name, label: this.onlyLabelIn(words) };
    return { name: byValue?.name ?? `a value from ${this.at(romOffset).name}` };
  }

  private onlyLabelIn(words: string[]): Place | undefined {
    const named = new Set(words.flatMap((word) => this.staleNames.get(word) ?? []));
    return named.size === 1 ? [...named][0].label : undefined;
  }

  private isExplained(chain: SourceLine[], words: string[]): boolean {
    const isEditedInput = (word: string): boolean => this.editedNames.has(word) || word.toLowerCase() === 'incbin';
    return chain.some((line) => this.rebuild.isEdited(line)) || words.some(isEditedInput);
  }

  /** Without a line, any byte that has changed may be an address. */
  private examineBytesWithoutLines(): void {
    const { before, after } = this.roms;
    const hasLine = new Uint8Array(before.length);
    for (const { romOffset, size } of this.layout.emissions) hasLine.fill(1, romOffset, romOffset + size);
    // Our own build has lines for all but its header and its empty space.
    const isDescribed = this.layout.emissions.length > 0 && !this.rebuild.isFromOutside;
    const stale = { name: 'something with no source lines' };
    for (let offset = 0; offset < before.length; offset++) {
      const now = after[offset + this.layout.shifts[offset]];
      if (hasLine[offset] || (before[offset] === now && before[offset] === after[offset])) continue;
      this.sources.set(offset, stale);
      if (!isDescribed) this.byByte.set(before[offset], stale);
    }
  }

  /** A pointer that began at a label may by now be anywhere in the data that follows it. */
  private noteLowBytes(stale: StaleAddress): void {
    const { lines } = this.rebuild.before;
    const { label } = stale;
    if (!label) return;
    this.byByte.set(label.address & 0xff, stale);
    let emission = lines.at(label.offset);
    for (
      ;
      emission?.kind === 'data' && this.byByte.size < 0x100;
      emission = lines.at(emission.romOffset + emission.size)
    ) {
      if (this.layout.shifts[emission.romOffset] === 0) continue;
      for (let at = 0; at <= Math.min(emission.size, 0x100); at++)
        this.byByte.set((emission.address + at) & 0xff, stale);
    }
  }

  /** Without the comment, and without a label that the line itself defines. */
  private wordsOn(chain: SourceLine[]): string[] {
    const code = (line: SourceLine): string =>
      (this.rebuild.textBefore(line) ?? '').replace(/"[^"]*"|'.'|;.*/g, '').replace(/^\s*[\w@.]+:/, '');
    return chain.flatMap((line) => code(line).match(/[A-Za-z_]\w*/g) ?? []);
  }
}

function mentioned(words: string[], names: Map<string, StaleAddress>): StaleAddress | undefined {
  return words.map((word) => names.get(word)).find((stale) => stale);
}
