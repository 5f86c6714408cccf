import type { DataType } from '../result';
import type { Site } from '../syntax/cursor';
import type { MemoryMap } from './memory-map';
import type { Unit } from './unit';

export const SECTION_TYPES = [
  'force',
  'semisuperfree',
  'semisubfree',
  'semifree',
  'free',
  'superfree',
  'overwrite',
] as const;
export type SectionType = (typeof SECTION_TYPES)[number];

export interface Place {
  readonly block: Block;
  readonly offset: number;
  /** The value of `.base` at that place. */
  readonly base?: number;
}

export interface LabelEntry extends Site, Place {
  /** The full name, with its namespace and the suffix of an isolated macro. */
  readonly name: string;
  base: number;
  /** The declared size, or -1 until the linker has measured it. */
  size: number;
  type: DataType | undefined;
  isMember: boolean;
}

export interface SpanEntry {
  bank: number;
  slot: number | undefined;
}

/** The part of a section that lies in one bank. */
export interface Piece {
  /** Where it starts in the section. */
  from: number;
  length: number;
  bank: number;
  slot: number;
  /** From the start of the bank. */
  offset: number;
}

/** Bytes that stay together: a section, or a run outside sections, whose type is `fixed`. */
export class Block {
  name = '';
  isRam = false;
  /** Ends with a dot, or is empty. */
  namespace = '';
  /** How many bytes were assembled or, in RAM, declared. */
  length = 0;
  declaredSize: number | undefined = undefined;
  priority = 0;
  alignment = 1;
  alignmentOffset = 0;
  window: { from: number; to: number } | undefined = undefined;
  bitWindow = 0;
  banks: number[] | undefined = undefined;
  span: SpanEntry[] | undefined = undefined;
  appendTo: string | undefined = undefined;
  after: string | undefined = undefined;
  keep = false;
  /** For RAM: true if its bank comes from an earlier `.bank`, which was meant for ROM. */
  hasInheritedBank = false;
  locals: Map<string, LabelEntry> | undefined = undefined;

  // The rest is for the linker.
  /** The outermost section that this one is appended to, or itself. */
  root: Block = this;
  rootOffset = 0;
  /** Includes the sections that are appended to it. */
  size = 0;
  isDropped = false;
  /** Set when it could not be placed, so that errors which depend on its address are not reported. */
  placementFailed = false;
  /** From the start of the bank or, in RAM, of the slot. */
  offset = 0;
  pieces: Piece[] | undefined = undefined;
  private address = 0;
  private romOffset = 0;
  private map: MemoryMap | undefined = undefined;

  constructor(
    readonly unit: Unit,
    public site: Site,
    public type: SectionType | 'fixed',
    /** Where its bytes start in the unit's output. */
    readonly start: number,
    public bank: number,
    public slot: number,
    public base: number,
    public org: number,
  ) {}

  /** Whether the source alone decides its address. */
  get hasFixedAddress(): boolean {
    const hasAddress = this.type === 'fixed' || this.type === 'force' || this.type === 'overwrite';
    return hasAddress && this.appendTo === undefined && this.after === undefined && !this.span && !this.unit.isLibrary;
  }

  get isBankHeader(): boolean {
    return this.name === 'BANKHEADER';
  }

  get title(): string {
    if (this.type === 'fixed') return `the bytes from line ${this.site.source.lineOf(this.site.at)}`;
    return `${this.isRam ? 'RAM section' : 'section'} "${this.name}"`;
  }

  place(map: MemoryMap, offset: number): void {
    this.map = map;
    this.offset = offset;
    this.address = map.slotAddress(this.slot) + offset;
    this.romOffset = map.bankStart(this.bank) + offset;
  }

  addressAt(offset: number): number {
    const { root } = this;
    const piece = root.pieces && this.pieceAt(offset);
    const start = piece ? root.map!.slotAddress(piece.slot) + piece.offset - piece.from : root.address;
    return start + this.rootOffset + offset;
  }

  romOffsetAt(offset: number): number {
    const { root } = this;
    const piece = root.pieces && this.pieceAt(offset);
    const start = piece ? root.map!.bankStart(piece.bank) + piece.offset - piece.from : root.romOffset;
    return start + this.rootOffset + offset;
  }

  bankAt(offset: number): number {
    return (this.pieceAt(offset) ?? this.root).bank;
  }

  slotAt(offset: number): number {
    return (this.pieceAt(offset) ?? this.root).slot;
  }

  private pieceAt(offset: number): Piece | undefined {
    const { pieces } = this.root;
    return pieces && lastStartedBy(pieces, this.rootOffset + offset);
  }
}

function lastStartedBy(pieces: Piece[], offset: number): Piece | undefined {
  return pieces.findLast((piece) => piece.from <= offset);
}
