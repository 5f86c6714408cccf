import { hex, plural } from '../../base/format';
import { fits, toInteger } from '../expressions/arithmetic';
import type { Numeric, Pending } from '../expressions/value';
import type { Site } from '../syntax/cursor';
import { Block, type Place } from './block';
import { StatementLog } from './statement-log';
import type { Unit } from './unit';

/** How the linker stores a value. 1 to 4 are plain data of that many bytes. */
export const enum FixupKind {
  Word = 2,
  Double = 4,
  /** A byte in an instruction, where a bare label is a distance. */
  Operand,
  /** The operand of `jr` and `djnz`. */
  Jump,
  /** The target of `rst`, which goes into the opcode. */
  Restart,
}

export function sizeOf(kind: FixupKind): number {
  return kind <= FixupKind.Double ? kind : 1;
}

/** Bytes that the linker fills in. */
export interface Fixup extends Site, Place {
  readonly kind: FixupKind;
  readonly value: Pending;
}

/** An `.assert` that the linker checks. */
interface Assertion {
  condition: Pending;
  isFatal: boolean;
  message: string;
  site: Site;
  place: Place | undefined;
}

const SIZE_NAMES = ['', 'a byte', 'a word', 'three bytes'];

export function describeOutOfRange(text: string, value: number, size: number): [message: string, remedy: string] {
  const subject = text === String(value) ? text : `'${text}' is ${value} (${hex(value, 2)}), which`;
  const range = `${-(1 << (8 * size - 1))} to ${(1 << (8 * size)) - 1}`;
  const remedy = size === 1 ? "for one byte of a larger value, put '<' or '>' in front" : "mask a larger one with '&'";
  return [`${subject} does not fit in ${SIZE_NAMES[size]}.`, `Give a value from ${range}; ${remedy}.`];
}

/** One object's output: its bytes, blocks and fixups. */
export class Output {
  bytes = new Uint8Array(1 << 16);
  length = 0;
  bank = 0;
  slot = 0;
  base = 0;
  /** Stale while a block is open; `closeBlock` brings it up to date. */
  org = 0;
  block: Block | undefined = undefined;
  readonly blocks: Block[] = [];
  readonly fixups: Fixup[] = [];
  readonly sections = new Map<string, Block>();
  readonly assertions: Assertion[] = [];
  /** Expressions that write no bytes, but keep the sections that they refer to from being discarded. */
  readonly unstoredValues: { value: Pending; section: Block | undefined }[] = [];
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
    this.warnOfGap(block);
    return block;
  }

  /** A RAM section advances `.org` like any other, so code just before one would run into unused bytes. */
  private warnOfGap({ org, bank }: Block): void {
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
    this.unit.build.countRecords(4);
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

  /** The CPU address of the next byte, unless the linker decides it. */
  fixedAddress(): number | undefined {
    const { block } = this;
    if (!block) return this.unit.map.slotAddress(this.slot) + this.org;
    return block.hasFixedAddress ? block.addressAt(this.offset) : undefined;
  }

  /** Makes room for bytes, and returns where they go in `bytes`, which may have been replaced. */
  reserve(size: number): number {
    if (this.field) return this.reserveInField(size);
    const { unit, length, log } = this;
    const block = this.block ?? this.openBlock();
    const isNew = !this.isLogged && size > 0;
    const end = length + size;
    unit.build.countBytes(size, isNew ? 1 : 0);
    if (isNew) {
      log.add(block, unit, end);
      this.isLogged = true;
    } else log.extendTo(end);
    if (end > this.bytes.length) this.grow(end);
    this.length = end;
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

  /** A value that does not fit is reported, but is still written, so that later addresses do not shift. */
  put(at: number, value: number, size: number, from: number): void {
    const integer = toInteger(value);
    if (!fits(integer, size)) {
      const { unit } = this;
      unit.error('out-of-range', ...describeOutOfRange(unit.source.textOf(from, unit.at), integer, size), from);
    }
    for (let index = 0; index < size; index++) this.bytes[at + index] = integer >> (8 * index);
  }

  defer(at: number, value: Pending, kind: FixupKind, from: number): void {
    const { source, at: to, call, build } = this.unit;
    const block = this.block!;
    build.countRecords(1);
    this.fixups.push({ block, offset: at - block.start, base: this.base, kind, value, source, at: from, to, call });
  }

  private grow(size: number): void {
    const { bytes } = this;
    (this.bytes = new Uint8Array(Math.max(bytes.length * 2, size))).set(bytes);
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
