import { plural } from '../../base/format';
import { fits, toInteger } from '../expressions/arithmetic';
import type { Numeric, Pending } from '../expressions/value';
import { hex } from '../reporting/wording';
import type { Site } from '../syntax/cursor';
import { Block, type Place } from './block';
import { StatementLog } from './statement-log';
import type { Unit } from './unit';

/** How the linker stores a value. The first four are also their size in bytes. */
export const enum Store {
  Byte = 1,
  Word,
  Long,
  Double,
  /** A byte in an instruction, where a bare label is a distance. */
  Operand,
  /** The operand of `jr` and `djnz`. */
  Jump,
  /** The target of `rst`, which goes into the opcode. */
  Restart,
}

export function sizeOf(store: Store): number {
  return store <= Store.Double ? store : 1;
}

/** Bytes that wait for the linker. */
export interface Fixup extends Site, Place {
  readonly store: Store;
  readonly value: Pending;
}

const SIZE_NAMES = ['', 'a byte', 'a word', 'three bytes'];

export function describeMisfit(text: string, value: number, size: number): [message: string, remedy: string] {
  const subject = text === String(value) ? text : `'${text}' is ${value} (${hex(value, 2)}), which`;
  const range = `${-(1 << (8 * size - 1))} to ${(1 << (8 * size)) - 1}`;
  const remedy = size === 1 ? "for one byte of a larger value, put '<' or '>' in front" : "mask a larger one with '&'";
  return [`${subject} does not fit in ${SIZE_NAMES[size]}.`, `Give a value from ${range}; ${remedy}.`];
}

/** Where one object's bytes go, and what is known about them. */
export class Output {
  bytes = new Uint8Array(1 << 14);
  length = 0;
  bank = 0;
  slot = 0;
  base = 0;
  /** Stale while a block is open; `closeBlock` brings it up to date. */
  org = 0;
  block: Block | undefined = undefined;
  readonly blocks: Block[] = [];
  readonly fixups: Fixup[] = [];
  readonly log = new StatementLog();
  /** Whether the current statement is in the log yet. */
  isLogged = false;
  /** In a `.dstruct`, data goes into a field of bytes that are already there. */
  field: { name: string; size: number; next: number; end: number } | undefined = undefined;

  constructor(private readonly unit: Unit) {}

  /** Where the next byte goes in the current block. */
  get offset(): number {
    const { start } = this.openBlock();
    return (this.field?.next ?? this.length) - start;
  }

  openBlock(): Block {
    if (this.block) return this.block;
    const { unit } = this;
    if (unit.isLibrary) {
      unit.fail('outside-section', 'A library can hold code and labels only in sections.', "Put this in a '.section'.");
    }
    unit.requireMap();
    const block = this.startBlock('fixed');
    block.place(unit.map, this.org);
    this.warnOfHole(block);
    return block;
  }

  /** A RAM section moves `.org` on like any other, so code that runs up to one falls into unused bytes. */
  private warnOfHole({ org, bank }: Block): void {
    const [before, section] = this.blocks.slice(-3);
    if (!section?.isRam || section.length === 0 || before.type !== 'fixed' || before.length === 0) return;
    if (before.bank !== bank || before.org + before.length + section.length !== org) return;
    this.unit.build.reporter.warning({
      code: 'hole-in-code',
      message: `This RAM section leaves ${plural(section.length, 'unused byte')} in the code around it.`,
      remedy: "Add 'returnorg' to it, or move it out from between the code.",
      site: section.site,
    });
  }

  startBlock(type: Block['type']): Block {
    this.closeBlock();
    this.unit.build.record(4);
    this.block = new Block(this.unit, this.unit.site(), type, this.length, this.bank, this.slot, this.base, this.org);
    this.blocks.push(this.block);
    return this.block;
  }

  closeBlock(): void {
    const { block } = this;
    if (!block) return;
    if (!block.isRam) block.length = this.length - block.start;
    this.org += block.length;
    this.block = undefined;
    this.isLogged = false;
  }

  /** The CPU address of the next byte, unless that is up to the linker. */
  pinnedAddress(): number | undefined {
    const { block } = this;
    if (!block) return this.unit.map.slotAddress(this.slot) + this.org;
    return block.isPinned ? block.addressAt(this.offset) : undefined;
  }

  /** Makes room for bytes, and returns where they go in `bytes`, which may have been replaced. */
  reserve(size: number): number {
    if (this.field) return this.reserveInField(size);
    const { unit, length } = this;
    const block = this.block ?? this.openBlock();
    unit.build.produce(size);
    if (!this.isLogged && size > 0) {
      unit.build.record(1);
      this.log.add(block, unit.source, unit.call, unit.statementAt);
      this.isLogged = true;
    }
    this.log.extendTo(length + size);
    if (length + size > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.bytes.length * 2, length + size));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.length += size;
    return length;
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.bytes[at] = value;
  }

  text(text: string): void {
    const at = this.reserve(text.length);
    for (let index = 0; index < text.length; index++) this.bytes[at + index] = text.charCodeAt(index);
  }

  fill(size: number, value: number): void {
    const at = this.reserve(size);
    this.bytes.fill(value, at, at + size);
  }

  /** Adds a value of `size` bytes that was read from the token `from` up to the cursor. */
  value(value: Numeric, size: number, from: number): void {
    const at = this.reserve(size);
    if (typeof value === 'number') this.put(at, value, size, from);
    else this.defer(at, value, size, from);
  }

  /** A value that does not fit is reported, but still takes its room, so that what follows stays in place. */
  put(at: number, value: number, size: number, from: number): void {
    const integer = toInteger(value);
    if (!fits(integer, size)) {
      const { unit } = this;
      unit.error('out-of-range', ...describeMisfit(unit.source.textOf(from, unit.at), integer, size), from);
    }
    for (let index = 0; index < size; index++) this.bytes[at + index] = integer >> (8 * index);
  }

  defer(at: number, value: Pending, store: Store, from: number): void {
    const { source, at: to, call, build } = this.unit;
    const block = this.block!;
    build.record(1);
    this.fixups.push({ block, offset: at - block.start, base: this.base, store, value, source, at: from, to, call });
  }

  private reserveInField(size: number): number {
    const field = this.field!;
    if (field.next + size > field.end) {
      const message = `This is more than field '${field.name}' can hold.`;
      this.unit.fail('field-overflow', message, `Give it at most ${plural(field.size, 'byte')}.`);
    }
    return (field.next += size) - size;
  }
}
