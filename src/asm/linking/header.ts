// The Sega header, its checksum, and the SDSC tag.
import { Block } from '../assembling/block';
import type { Build } from '../assembling/build';
import type { Unit } from '../assembling/unit';
import type { Numeric, Value } from '../expressions/value';
import { hex } from '../reporting/wording';
import type { Site } from '../syntax/cursor';
import { BACKGROUND_TITLE, type Image } from './image';
import type { Resolver } from './references';

/** From `.smsheader`. */
export interface SegaFields {
  product: [number, number, number];
  version: number;
  region: number;
  reserved: [number, number];
  sizeCode?: number;
  checksumSize?: number;
  checksum?: number;
  offset?: number;
}

export interface Header {
  /** The directives that ask for a checksum, and for `TMR SEGA`. */
  checksum?: Site;
  signature?: Site;
  fields?: SegaFields;
  sdsc?: {
    unit: Unit;
    site: Site;
    version: [major: number, minor: number];
    /** Author, name and notes: as given, then with each string in a section. */
    given: Value[];
    pointers: (Numeric | Block)[];
  };
}

const KB = 1024;
const HEADER_SIZE = 16;
const CHECKSUM = 10;
const REGION_AND_SIZE = 15;
const EXPORT_REGION = 4;
/** How many kilobytes each size code stands for. */
const SUMMED_SIZES = new Map([
  [0xa, 8],
  [0xb, 16],
  [0xc, 32],
  [0xd, 48],
  [0xe, 64],
  [0xf, 128],
  [0, 256],
  [1, 512],
  [2, 1024],
]);

const codesOf = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));
const bcd = (value: number): number => Math.floor(value / 10) * 16 + (value % 10);

/** A header is as far into the ROM as the BIOS looks: at the end of the first 32, 16 or 8 KB. */
function usualOffset(size: number): number {
  return (size >= 32 * KB ? 32 : size >= 16 * KB ? 16 : 8) * KB - HEADER_SIZE;
}

export class HeaderWriter {
  private readonly offset: number;
  private readonly sizeCode: number;
  private readonly isWanted: boolean;
  /** Bytes that are written last of all, over whatever is there. */
  private readonly writes: { at: number; bytes: number[] }[] = [];

  constructor(
    private readonly build: Build,
    private readonly image: Image,
  ) {
    const { checksum, fields, sdsc } = build.header;
    const size = image.rom.length;
    this.offset = fields?.offset ?? usualOffset(size);
    this.sizeCode = fields?.sizeCode ?? (size >= 32 * KB ? 0xc : size >= 16 * KB ? 0xb : 0xa);
    const hasRoom = this.offset + HEADER_SIZE <= size && this.offset >= (sdsc ? HEADER_SIZE : 0);
    this.isWanted = checksum !== undefined && hasRoom;
    if (checksum && !hasRoom)
      this.warn(`The ROM has no room for a header at ${hex(this.offset)}.`, 'Make it at least 8 KB.');
  }

  /** Takes the header's bytes, after those outside sections and before any section is placed. */
  reserve(): void {
    if (!this.isWanted) return;
    const { signature, fields, sdsc } = this.build.header;
    const { offset, sizeCode } = this;
    if (sdsc) this.take(offset - HEADER_SIZE, new Array<number>(HEADER_SIZE).fill(0), sdsc.site);
    if (signature) this.take(offset, codesOf('TMR SEGA'), signature);
    if (fields) {
      const { reserved, product, version, region } = fields;
      const rest = [...reserved, 0, 0, product[0], product[1], (product[2] << 4) | version, (region << 4) | sizeCode];
      return this.take(offset + 8, rest, signature!);
    }
    const site = this.build.header.checksum!;
    this.take(offset + CHECKSUM, [0, 0], site, true);
    const last = offset + REGION_AND_SIZE;
    if (!this.image.occupantAt(last)) this.take(last, [(EXPORT_REGION << 4) | sizeCode], site);
  }

  write(resolver: Resolver): void {
    if (!this.isWanted) return;
    for (const { at, bytes } of this.writes) this.image.rom.set(bytes, at);
    this.writeSdscTag(resolver);
    this.writeChecksum();
  }

  /** Hand-written headers have something where the checksum goes, so that is replaced without a word. */
  private take(at: number, bytes: number[], site: Site, isExpected = false): void {
    const { image } = this;
    const other = isExpected ? undefined : bytes.map((_, index) => image.occupantAt(at + index)).find(Boolean)?.owner;
    if (other && other.title !== BACKGROUND_TITLE) {
      const message = `The header at ${hex(at)} overwrites ${other.title}.`;
      const related = [{ message: 'What is overwritten starts here.', site: other.site }];
      this.build.reporter.warning({ code: 'overwrite', message, remedy: 'Keep those bytes free.', site, related });
    }
    image.take(at, at + bytes.length, { title: 'the header', site });
    this.writes.push({ at, bytes });
  }

  private writeSdscTag(resolver: Resolver): void {
    const { sdsc } = this.build.header;
    if (!sdsc) return;
    const { date } = this.build.request;
    const year = date.getUTCFullYear();
    const numbers = [...sdsc.version, date.getUTCDate(), date.getUTCMonth() + 1, year % 100, Math.floor(year / 100)];
    const pointers = sdsc.pointers.flatMap((pointer) => {
      const address = pointer instanceof Block ? pointer.addressAt(0) : resolver.valueOf(pointer, 2);
      if (Number.isNaN(address)) resolver.report(sdsc.site);
      return [address & 0xff, address >> 8];
    });
    this.image.rom.set([...codesOf('SDSC'), ...numbers.map(bcd), ...pointers], this.offset - HEADER_SIZE);
  }

  private writeChecksum(): void {
    const { rom } = this.image;
    const { fields } = this.build.header;
    const declared = (SUMMED_SIZES.get(this.sizeCode) ?? 32) * KB;
    const size = fields?.checksumSize ?? declared;
    if (size > rom.length && fields?.checksum === undefined) {
      const message = `The header asks for a checksum of ${size / KB} KB, more than the ROM has, so there is none.`;
      return this.warn(message, "Remove 'romsize' from '.smsheader', or add banks.");
    }
    // The checksum goes where a ROM of the declared size would have its header.
    const header = fields?.offset ?? (fields?.checksum === undefined ? usualOffset(declared) : this.offset);
    let sum = 0;
    for (let at = 0; at < size; at++) if (at < header || at >= header + HEADER_SIZE) sum += rom[at];
    const checksum = fields?.checksum ?? sum;
    rom[header + CHECKSUM] = checksum;
    rom[header + CHECKSUM + 1] = checksum >> 8;
  }

  private warn(message: string, remedy: string): void {
    this.build.reporter.warning({ code: 'header', message, remedy, site: this.build.header.checksum! });
  }
}
