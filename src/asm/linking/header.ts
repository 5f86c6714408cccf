// The Sega header, its checksum, and the SDSC tag.
import { hex } from '../../base/format';
import { encodeUtf8 } from '../../base/text';
import { bcd, CHECKED_SIZES, RegionCode, sumOfBytes } from '../../core/cartridge/header';
import { Block } from '../assembling/block';
import type { Build } from '../assembling/build';
import type { Unit } from '../assembling/unit';
import type { Numeric, Value } from '../expressions/value';
import type { Site } from '../syntax/cursor';
import { BACKGROUND_TITLE, type Image } from './image';
import type { Resolver } from './references';
import type { Allocation } from './bank-space';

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
    /** Author, name and notes as given. In `pointers`, each string is replaced by its section. */
    given: Value[];
    pointers: (Numeric | Block)[];
  };
}

const KB = 1024;
const HEADER_SIZE = 16;
const SIGNATURE = 'TMR SEGA';
const CHECKSUM = 10;
const REGION_AND_SIZE = 15;

/** The BIOS looks for a header at the end of the first 32, 16 or 8 KB. This is the last of those that fits. */
function usualOffset(size: number): number {
  return (size >= 32 * KB ? 32 : size >= 16 * KB ? 16 : 8) * KB - HEADER_SIZE;
}

export class HeaderWriter {
  private readonly offset: number;
  private readonly isWanted: boolean;

  constructor(
    private readonly build: Build,
    private readonly image: Image,
  ) {
    const { checksum, fields, sdsc } = build.header;
    this.offset = fields?.offset ?? usualOffset(image.rom.length);
    const hasRoom = this.offset + HEADER_SIZE <= image.rom.length && this.offset >= (sdsc ? HEADER_SIZE : 0);
    this.isWanted = checksum !== undefined && hasRoom;
    if (checksum && !hasRoom) {
      this.warn(`The ROM has no room for a header at ${hex(this.offset, 4)}.`, 'Make it at least 8 KB.');
    }
  }

  /** Reserves the header's bytes. Call after placing the bytes outside sections, and before placing any section. */
  reserve(): void {
    if (!this.isWanted) return;
    const { signature, fields, sdsc, checksum } = this.build.header;
    const { offset, image } = this;
    const size = image.rom.length;
    const sizeCode = fields?.sizeCode ?? (size >= 32 * KB ? 0xc : size >= 16 * KB ? 0xb : 0xa);
    const owner = { title: 'the header', site: checksum! };
    if (sdsc) this.take(offset - HEADER_SIZE, offset, sdsc.site);
    if (signature) this.take(offset, offset + SIGNATURE.length, signature);
    if (fields) {
      // Bytes outside sections are written later, and so overwrite these.
      const { reserved, product, version, region } = fields;
      const codes = [product[0], product[1], (product[2] << 4) | version, (region << 4) | sizeCode];
      image.rom.set([...reserved, 0, 0, ...codes], offset + SIGNATURE.length);
      return image.take(offset + SIGNATURE.length, offset + HEADER_SIZE, owner);
    }
    const last = offset + REGION_AND_SIZE;
    image.take(offset + CHECKSUM, offset + CHECKSUM + 2, owner);
    if (image.allocationAt(last)) return;
    image.take(last, last + 1, owner);
    image.rom[last] = (RegionCode.SmsExport << 4) | sizeCode;
  }

  /** Writes the parts that replace bytes outside sections, but that an `overwrite` section may replace. */
  writeBeforeSections(resolver: Resolver): void {
    if (!this.isWanted) return;
    this.image.rom.set([0, 0], this.offset + CHECKSUM);
    this.writeSdscTag(resolver);
  }

  writeLast(): void {
    if (!this.isWanted) return;
    if (this.build.header.signature) this.image.rom.set(encodeUtf8(SIGNATURE), this.offset);
    this.writeChecksum();
  }

  private take(from: number, to: number, site: Site): void {
    const { image } = this;
    let other: Allocation | undefined;
    for (let at = from; at < to; at++) other ??= image.allocationAt(at);
    if (other && other.owner.title !== BACKGROUND_TITLE) {
      const message = `The header at ${hex(from, 4)} overwrites ${other.owner.title}.`;
      const related = [{ message: 'What is overwritten starts here.', site: other.owner.site }];
      this.build.reporter.warning({ code: 'overwrite', message, remedy: 'Keep those bytes free.', site, related });
    }
    image.take(from, to, { title: 'the header', site });
  }

  private writeSdscTag(resolver: Resolver): void {
    const { sdsc } = this.build.header;
    if (!sdsc) return;
    const { date } = this.build.request;
    const year = date.getUTCFullYear();
    const numbers = [...sdsc.version, date.getUTCDate(), date.getUTCMonth() + 1, year % 100, Math.floor(year / 100)];
    const pointers = sdsc.pointers.flatMap((pointer) => {
      const address = pointer instanceof Block ? pointer.addressAt(0) : resolver.valueAt(pointer, 2);
      if (Number.isNaN(address)) resolver.report(sdsc.site);
      return [address & 0xff, address >> 8];
    });
    this.image.rom.set([...encodeUtf8('SDSC'), ...numbers.map(bcd), ...pointers], this.offset - HEADER_SIZE);
  }

  /** The size code in the ROM decides what is summed, even if the source wrote it directly. */
  private writeChecksum(): void {
    const { rom } = this.image;
    const { fields } = this.build.header;
    const sizeCode = rom[this.offset + REGION_AND_SIZE] & 0xf;
    const declared = (CHECKED_SIZES[sizeCode] ?? Infinity) * KB;
    const size = fields?.checksumSize ?? declared;
    if (size > rom.length && fields?.checksum === undefined) {
      const message = `No checksum is written, because the header's size code, ${hex(sizeCode, 1)}, does not match the size of this ROM.`;
      return this.warn(message, 'Use $A for 8 KB, $B for 16 KB, or $C for 32 KB and more.');
    }
    // The checksum goes where a ROM of the declared size would have its header.
    const isMoved = fields?.offset === undefined && fields?.checksum === undefined && declared < rom.length;
    const header = isMoved ? usualOffset(declared) : this.offset;
    const summed = rom.subarray(0, size);
    const sum = sumOfBytes(summed) - sumOfBytes(summed.subarray(header, header + HEADER_SIZE));
    const checksum = fields?.checksum ?? sum;
    rom.set([checksum, checksum >> 8], header + CHECKSUM);
  }

  private warn(message: string, remedy: string): void {
    this.build.reporter.warning({ code: 'header', message, remedy, site: this.build.header.checksum! });
  }
}
