// Assigns a bank and an offset to every block.
import { deepEqual } from '../../base/equal';
import { hex, plural } from '../../base/format';
import { type Block, type Piece, SECTION_TYPES, type SectionType } from '../assembling/block';
import type { Build } from '../assembling/build';
import { mod } from '../expressions/arithmetic';
import type { Site } from '../syntax/cursor';
import { BACKGROUND_TITLE, type Image } from './image';
import { legacyPlacementHint } from './legacy-placement';
import { addTo } from '../../base/lists';
import type { Allocation, BankSpace } from './bank-space';

const RAM_ORDER: readonly SectionType[] = ['force', 'semisubfree', 'semifree', 'free'];
const MAX_ALLOCATIONS_NAMED = 3;

export class Placer {
  /** Sections in the order of placement, which is also the order of writing. */
  readonly placed: Block[] = [];
  private readonly followers = new Map<Block, Block[]>();
  /** Where the last search ended. A section with the same constraints starts there, which keeps placement linear. */
  private latest: { section: Block; banks: number[]; index: number; offset: number } | undefined = undefined;
  private readonly banksBySize = new Map<number, number[]>();

  constructor(
    private readonly build: Build,
    private readonly image: Image,
  ) {
    image.map.bankSizes.forEach((size, bank) => addTo(this.banksBySize, size, bank));
  }

  /** Bytes outside sections go where they were written, even over each other. */
  placeFixed(block: Block): void {
    const space = this.image.spaceOf(block, block.bank);
    const { org: from, unit } = block;
    const to = Math.min(from + block.length, space.size);
    block.place(this.image.map, from);
    if (block.length === 0) return;
    if (to < from + block.length && !unit.map.isGuessed) {
      const over = plural(from + block.length - space.size, 'byte');
      const message = `This runs past the end of bank ${block.bank}, which is ${over} over its ${hex(space.size, 4)}.`;
      const remedy =
        legacyPlacementHint(block) ??
        "Move something to another bank. '.org' counts from the start of the bank, and stays as it was at '.bank'.";
      this.build.reporter.error({ code: 'bank-overflow', message, remedy, site: siteOfByte(block, space.size - from) });
    }
    if (from < to && !space.isFree(from, to) && !unit.map.isGuessed) this.warnOfOverwrite(block, space, to);
    space.take(from, to, block);
  }

  /** Places either the RAM or the ROM sections, which are sorted by `byPriority`. `first` is the link file's order. */
  placeSections(sections: Block[], targets: Map<Block, Block>, isRam: boolean, first: SectionType[]): void {
    const order = [...first, ...(isRam ? RAM_ORDER : SECTION_TYPES)];
    const leaders: Block[] = [];
    for (const section of sections.filter((each) => each.isRam === isRam)) {
      const target = targets.get(section)?.root;
      if (!target || target.isDropped) leaders.push(section);
      else addTo(this.followers, target, section);
    }
    const rank = ({ type }: Block): number =>
      order.indexOf(order.includes(type as SectionType) ? (type as SectionType) : 'free');
    for (const leader of leaders.sort((a, b) => rank(a) - rank(b))) {
      this.build.limitSite = () => leader.site;
      this.placeLeader(leader);
      const chain = [leader];
      for (const section of chain) {
        for (const follower of this.followers.get(section) ?? []) chain.push(this.placeFollower(follower, section));
      }
    }
  }

  private warnOfOverwrite(block: Block, space: BankSpace, to: number): void {
    if (!this.build.reporter.wantsWarnings) return;
    this.build.countSteps(space.allocations.length);
    const { from, owner } = space.allocationIn(block.org, to)!;
    if (owner.title === BACKGROUND_TITLE) return;
    const offset = Math.max(from - block.org, 0);
    this.build.reporter.warning({
      code: 'overwrite',
      message: `This overwrites ${owner.title}, at ${hex(block.addressAt(offset), 4)} in bank ${block.bank}.`,
      remedy: "Check the '.org' of each, or put the code in sections.",
      site: siteOfByte(block, offset),
      related: [{ message: 'What is overwritten starts here.', site: owner.site }],
    });
  }

  private placeLeader(section: Block): void {
    const { type, size } = section;
    if (section.placementFailed) return;
    if (type === 'force' && section.isRam) {
      return this.placeAt(section, this.aligned(section, section.bank, 0), false);
    }
    if (type === 'force' || type === 'overwrite') return this.placeAt(section, section.org, type === 'overwrite');
    const banks = this.candidateBanks(section);
    const resumed =
      this.latest && hasSameConstraints(this.latest.section, section) && deepEqual(this.latest.banks, banks)
        ? this.latest
        : undefined;
    for (let index = resumed?.index ?? 0; index < banks.length; index++) {
      const from = index === resumed?.index ? resumed.offset : 0;
      const offset = size === 0 ? (type === 'semifree' ? section.org : 0) : this.findSpace(section, banks[index], from);
      if (offset === undefined) continue;
      this.latest = { section, banks, index, offset };
      section.bank = banks[index];
      return this.placeAt(section, offset, false);
    }
    this.reportNoSpace(section, banks);
  }

  private placeFollower(section: Block, leader: Block): Block {
    const end = leader.pieces?.at(-1) ?? { ...leader, length: leader.size };
    section.bank = end.bank;
    section.slot = end.slot;
    section.placementFailed ||= leader.placementFailed;
    if (!section.placementFailed)
      this.placeAt(section, end.offset + end.length + section.alignmentOffset, leader.type === 'overwrite');
    return section;
  }

  private candidateBanks({ type, isRam, span, banks, bank, slot }: Block): number[] {
    const { map } = this.image;
    if (span) return [span[0].bank];
    if (type === 'semisuperfree' && banks) return banks;
    if (type !== 'superfree' || isRam) return [bank];
    return this.banksBySize.get(map.slotSize(slot)) ?? [];
  }

  /** Splits a section that starts at `offset` into banks. The last piece may run past its bank's end. */
  private piecesFrom(section: Block, bank: number, offset: number): Piece[] {
    const { size, span = [{ bank, slot: undefined }] } = section;
    const pieces: Piece[] = [];
    for (let from = 0, index = 0; index === 0 || from < size; index++, offset = 0) {
      const entry = span[index];
      const room = index === span.length - 1 ? Infinity : Math.max(this.image.map.bankSize(entry.bank) - offset, 0);
      const length = Math.min(size - from, room);
      pieces.push({ from, length, bank: entry.bank, slot: entry.slot ?? section.slot, offset });
      from += length;
    }
    return pieces;
  }

  private isFree(section: Block, { bank, offset, length }: Piece): boolean {
    return this.image.spaceOf(section, bank).isFree(offset, offset + length);
  }

  /** In ROM, the offset in the file is aligned. In RAM, WLA-DX adds the misalignment of the start. */
  private aligned(section: Block, bank: number, from: number): number {
    const { map } = this.image;
    const { alignment, alignmentOffset, isRam, slot, type } = section;
    const start = type === 'force' || type === 'semifree' ? section.org : 0;
    const lead = isRam ? start + ((map.slotAddress(slot) + start) % alignment) : mod(-map.bankStart(bank), alignment);
    const phase = lead + alignmentOffset;
    return Math.max(from + mod(phase - from, alignment), phase);
  }

  /** The first offset from `from` on that suits the section's alignment and bit window. */
  private firstSuitableOffset(section: Block, bank: number, from: number): number {
    const { bitWindow, size, slot } = section;
    const offset = this.aligned(section, bank, from);
    if (bitWindow === 0) return offset;
    const page = 2 ** bitWindow;
    const inPage = (at: number): number => (this.image.map.slotAddress(slot) + at) % page;
    if (inPage(offset) + size <= page) return offset;
    const next = this.aligned(section, bank, offset - inPage(offset) + page);
    return inPage(next) + size <= page ? next : Infinity;
  }

  private findSpace(section: Block, bank: number, start: number): number | undefined {
    const { type, org, size, window, span, alignmentOffset } = section;
    const space = this.image.spaceOf(section, bank);
    const slotAddress = this.image.map.slotAddress(section.slot);
    const lowest = Math.max(type === 'semifree' ? org + alignmentOffset : 0, window ? window.from - slotAddress : 0);
    const highest = Math.min(
      type === 'semisubfree' ? org - 1 : Infinity,
      window ? window.to - slotAddress - size : Infinity,
    );
    const first = space.gapAfter(Math.max(start, lowest));
    for (let index = first; index < space.gaps.length; index++) {
      const gap = space.gaps[index];
      if ((index - first) % 16 === 0) this.build.countSteps(1);
      if (gap.to - gap.from < size && !span) continue;
      const offset = this.firstSuitableOffset(section, bank, Math.max(gap.from, lowest));
      if (offset > highest) return undefined;
      const fits = span
        ? offset < gap.to && this.piecesFrom(section, bank, offset).every((piece) => this.isFree(section, piece))
        : offset + size <= gap.to;
      if (fits) return offset;
    }
    return undefined;
  }

  private placeAt(section: Block, offset: number, mayOverwrite: boolean): void {
    const pieces = this.piecesFrom(section, section.bank, offset);
    if (section.span) section.pieces = pieces;
    section.place(this.image.map, offset);
    this.placed.push(section);
    for (const piece of pieces) {
      const space = this.image.spaceOf(section, piece.bank);
      const end = piece.offset + piece.length;
      if (end > space.size) this.reportOverflow(section, piece, end - space.size);
      else if (!mayOverwrite && !this.isFree(section, piece)) this.reportOverlap(section, piece, space);
      space.take(piece.offset, Math.min(end, space.size), section);
    }
  }

  private report(section: Block, code: string, cause: string, remedy: string, other?: Allocation): void {
    if (section.unit.map.isGuessed) return;
    const message = cause[0].toUpperCase() + cause.slice(1);
    const related = other && [{ message: 'The other is here.', site: other.owner.site }];
    this.build.reporter.error({ code, message, remedy, site: section.site, related });
  }

  private placeName({ isRam, slot }: Block, bank: number): string {
    return isRam ? `RAM bank ${bank} of slot ${this.image.map.slotTitle(slot)}` : `bank ${bank}`;
  }

  private reportOverflow(section: Block, { bank }: Piece, over: number): void {
    const message = `${section.title} runs ${plural(over, 'byte')} past the end of ${this.placeName(section, bank)}.`;
    this.report(section, 'bank-overflow', message, legacyPlacementHint(section) ?? 'Start it earlier, or split it.');
  }

  private reportOverlap(section: Block, { from, offset, length, bank }: Piece, space: BankSpace): void {
    const other = space.allocationIn(offset, offset + length)!;
    const start = Math.max(offset, other.from);
    const shared = plural(Math.min(offset + length, other.to) - start, 'byte');
    const where = `${hex(section.addressAt(from + start - offset), 4)} in ${this.placeName(section, bank)}`;
    const message = `${section.title} overlaps ${other.owner.title} by ${shared}, from ${where}.`;
    const hint = legacyPlacementHint(section) ?? legacyPlacementHint(other.owner);
    this.report(section, 'overlap', message, hint ?? "Move or shorten one of them, or make one 'free'.", other);
  }

  private reportNoSpace(section: Block, banks: number[]): void {
    const { size, type } = section;
    const subject = `${section.title} (${plural(size, 'byte')})`;
    section.placementFailed = true;
    if (banks.length === 0) {
      const message = `${subject} can go only in a bank as large as slot ${section.slot}, and there is none.`;
      return this.report(section, 'bank-overflow', message, 'Choose a slot that has the size of a bank.');
    }
    const spaces = banks.map((bank) => ({ bank, space: this.image.spaceOf(section, bank) }));
    const { bank, space } = spaces.reduce((best, next) =>
      next.space.largestGap > best.space.largestGap ? next : best,
    );
    const place = this.placeName(section, bank);
    const state =
      size > space.free
        ? `which would be ${plural(size - space.free, 'byte')} over`
        : size > space.largestGap
          ? `whose largest gap is ${plural(size - space.largestGap, 'byte')} too small`
          : 'where no gap fits its position and alignment';
    const message = `${subject} does not fit in ${banks.length > 1 ? `any bank; the emptiest is ${place}` : place}, ${state}.`;
    const largest = space.allocations
      .toSorted((a, b) => b.to - b.from - (a.to - a.from))
      .slice(0, MAX_ALLOCATIONS_NAMED);
    const contents = largest.map(({ owner, from, to }) => `${owner.title} (${plural(to - from, 'byte')})`).join(', ');
    const action = section.isRam
      ? 'Use less RAM'
      : type === 'superfree'
        ? 'Add a bank or split it'
        : "Move something to another bank, or make it 'superfree'";
    this.build.countSteps(space.allocations.length);
    const remedy = `${action}.${contents && ` Its largest contents: ${contents}.`}`;
    this.report(section, 'bank-overflow', message, remedy);
  }
}

function hasSameConstraints(a: Block, b: Block): boolean {
  const isPlain = ({ type, window, span }: Block): boolean =>
    type !== 'semifree' && type !== 'semisubfree' && !window && !span;
  const keys = ['size', 'isRam', 'slot', 'alignment', 'alignmentOffset', 'bitWindow'] as const;
  return isPlain(a) && isPlain(b) && keys.every((key) => a[key] === b[key]);
}

/** The statement that wrote the byte at `offset` in the block. */
function siteOfByte(block: Block, offset: number): Site {
  return block.unit.output.log.siteOf(block.start + Math.max(offset, 0));
}
