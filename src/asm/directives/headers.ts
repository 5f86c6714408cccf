// The Sega header and the SDSC tag. The linker writes them.
import type { Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { readInRange, readNumber } from '../expressions/readers';
import { LIMITS } from '../limits';
import type { SegaFields } from '../linking/header';
import { Token } from '../syntax/source';
import { openKeywords } from './banks';

const STRING_NAMES = ['AUTHOR', 'NAME', 'NOTES'];
const NO_STRING = 0xffff;

function requestHeader(unit: Unit): void {
  const { header } = unit.build;
  header.checksum ??= unit.site();
  header.signature ??= unit.site();
}

function defineHeader(unit: Unit): void {
  const fields: SegaFields = { product: [0, 0, 0], version: 0, region: 4, reserved: [0, 0] };
  const byte = (): number => readInRange(unit, 'A byte', -128, 255) & 0xff;
  const nibble = (what: string): number => readInRange(unit, what, 0, 15);
  const keywords = {
    productcode: () => void (fields.product = [byte(), byte(), nibble('The last part of a product code')]),
    version: () => void (fields.version = nibble('The version')),
    regioncode: () => void (fields.region = readInRange(unit, 'The region code', 3, 7)),
    reservedspace: () => void (fields.reserved = [byte(), byte()]),
    romsize: () => void (fields.sizeCode = nibble('The size code')),
    checksumsize: () => void (fields.checksumSize = readInRange(unit, 'The size to sum', 0, LIMITS.romBytes)),
    forcechecksum: () => void (fields.checksum = readInRange(unit, 'A checksum', -0x8000, 0xffff)),
    baseaddress: () => void (fields.offset = readInRange(unit, "The header's address", 0, LIMITS.romBytes)),
  };
  requestHeader(unit);
  openKeywords(unit, '.endsms', keywords, () => (unit.build.header.fields = fields));
}

/** The digits after the point are a separate integer: 1.2 and 1.02 are the same version, and 1.20 another. */
function readVersion(unit: Unit): [major: number, minor: number] {
  const { source, at: from, kind } = unit;
  const value = readNumber(unit);
  const written = kind === Token.Real && unit.at === from + 1 ? source.textOf(from) : value.toFixed(2);
  const [major, minor = 0] = written.split('.').map(Number);
  if (major >= 0 && major <= 99 && minor <= 99) return [major, minor];
  return unit.fail('out-of-range', `${written} is not an SDSC version.`, 'Keep both parts from 0 to 99.', from);
}

function defineSdscTag(unit: Unit): void {
  const { header } = unit.build;
  unit.hasMore();
  const version = readVersion(unit);
  const [name, notes, author] = STRING_NAMES.map(() => (unit.hasMore(), unit.parser.read()));
  if (header.sdsc?.unit === unit)
    unit.fail('duplicate-definition', "There is already an '.sdsctag'.", 'Keep only one.');
  requestHeader(unit);
  header.sdsc ??= { unit, site: unit.site(), version, given: [author, name, notes], pointers: [] };
}

/** Gives each string of the tag a section, after all those of the source. */
export function addSdscStrings(unit: Unit): void {
  const { output } = unit;
  const { sdsc } = unit.build.header;
  if (sdsc?.unit !== unit) return;
  sdsc.pointers = sdsc.given.map((value, index) => {
    if (typeof value !== 'string' || value === '') return value === '' ? NO_STRING : value;
    const section = output.startBlock('semifree');
    Object.assign(section, { name: `!__WLA_SDSCTAG_STRING_${STRING_NAMES[index]}`, site: sdsc.site, keep: true });
    Object.assign(section, { bank: 0, slot: 0, base: 0, org: 1 });
    unit.source = sdsc.site.source;
    unit.statementAt = sdsc.site.at;
    output.text(`${value}\0`);
    return section;
  });
}

export const HEADER_DIRECTIVES: Directives = {
  computesmschecksum: (unit) => void (unit.build.header.checksum ??= unit.site()),
  smstag: requestHeader,
  smsheader: defineHeader,
  sdsctag: defineSdscTag,
};
