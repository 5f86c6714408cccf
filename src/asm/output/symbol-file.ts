// Writes WLA-DX's symbol format, version 3, which most emulators with a debugger read.
import { crc32 } from '../../core/crc32';
import { firstIndex } from '../lists';
import type { Assembly, Label, LineMap } from '../result';
import { ramUsageLabels } from './ram-usage';

export interface SymbolFileContext {
  /** The path to write for a source file; readers take it as relative to the ROM. */
  nameOf(path: string): string;
  read(path: string): Uint8Array | string;
  /** A quicker CRC-32, where the platform has one. */
  crc32?: (bytes: Uint8Array) => number;
}

const BYTE_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

const hex2 = (value: number): string => BYTE_DIGITS[value] ?? value.toString(16);
const hex4 = (value: number): string => BYTE_DIGITS[(value >> 8) & 0xff] + BYTE_DIGITS[value & 0xff];
const hex8 = (value: number): string => hex4(value >> 16) + hex4(value);

function labelLine({ bank, address, name }: Pick<Label, 'bank' | 'address' | 'name'>): string {
  return `${hex2(bank)}:${hex4(address)} ${name}`;
}

const RECORD = '00000000 00:0000 0000 0001:0000:00000000\n';
const DIGITS = Uint8Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));

function putHex(text: Uint8Array, last: number, value: number): void {
  for (let at = last; value > 0; value >>>= 4) text[at--] = DIGITS[value & 15];
}

/** A large program has a record for each of a hundred thousand lines, so their digits go straight into bytes. */
function mappingText({ records }: LineMap, bankStarts: number[]): string[] {
  if (records.length === 0) return [];
  const text = new Uint8Array((records.length / 4) * RECORD.length);
  text.set(new TextEncoder().encode(RECORD));
  for (let done = RECORD.length; done < text.length; done *= 2) text.copyWithin(done, 0, done);
  let bank = 0;
  for (let index = 0, at = 0; index < records.length; index += 4, at += RECORD.length) {
    const romOffset = records[index];
    if (romOffset < bankStarts[bank] || romOffset >= bankStarts[bank + 1]) bank = bankAt(bankStarts, romOffset);
    putHex(text, at + 7, romOffset);
    putHex(text, at + 10, bank & 0xff);
    putHex(text, at + 15, (romOffset - bankStarts[bank]) & 0xffff);
    putHex(text, at + 20, records[index + 1] & 0xffff);
    putHex(text, at + 30, (records[index + 2] + 1) & 0xffff);
    putHex(text, at + 39, records[index + 3]);
  }
  return [new TextDecoder().decode(text.subarray(0, -1))];
}

function bankAt(bankStarts: number[], romOffset: number): number {
  return firstIndex(bankStarts, (start) => start > romOffset) - 1;
}

/** A breakpoint has the address of the statement that it stands before. */
function breakpointLines({ breakpoints, lineMap: { records } }: Assembly, bankStarts: number[]): string[] {
  if (breakpoints.length === 0) return [];
  const addresses = new Map<number, number>();
  for (let index = 0; index < records.length; index += 4) addresses.set(records[index], records[index + 1]);
  return breakpoints.map((offset) => {
    const bank = bankAt(bankStarts, offset);
    return `${hex2(bank)}:${hex4(addresses.get(offset) ?? offset - bankStarts[bank])}`;
  });
}

/** Code from a macro is mapped to its line in the macro's body. */
export function writeSymbolFile(assembly: Assembly, context: SymbolFileContext): string {
  const { labels, sections, lineMap, usage } = assembly;
  const checksumOf = context.crc32 ?? crc32;
  const bankStarts = [...usage.flatMap(({ kind, start }) => (kind === 'rom' ? start : [])), 0x7fffffff];
  const exported = assembly.definitions.filter(
    (definition) => definition.exported && typeof definition.value === 'number',
  );
  const sectionLines = (isRom: boolean): string[] =>
    sections.flatMap(({ name, bank, offset, address, size, romOffset }) => {
      const line = `${hex2(bank)}:${hex4(offset)} ${hex4(address)} ${hex8(size)} ${name}`;
      return isRom !== (romOffset !== undefined) ? [] : isRom ? `${hex8(romOffset!)} ${line}` : line;
    });
  const groups = {
    information: ['version 3', 'wlasymbol true'],
    labels: [...labels, ...ramUsageLabels(sections)].map(labelLine),
    symbols: assembly.symbols.map(labelLine),
    breakpoints: breakpointLines(assembly, bankStarts),
    definitions: [
      ...exported.map(({ name, value }) => `${hex8(value as number)} ${name}`),
      ...labels.filter(({ name }) => !name.includes('@')).map(({ name, size }) => `${hex8(size)} _sizeof_${name}`),
    ],
    sections: sectionLines(true),
    ramsections: sectionLines(false),
    'source files v2': lineMap.files.map((path, index) => {
      const bytes = context.read(path);
      return `0001:${hex4(index + 1)} ${hex8(typeof bytes === 'string' ? 0 : checksumOf(bytes))} ${context.nameOf(path)}`;
    }),
    'rom checksum': [hex8(checksumOf(assembly.rom))],
    'addr-to-line mapping v2': mappingText(lineMap, bankStarts),
  };
  const texts = Object.entries(groups).flatMap(([name, lines]) =>
    lines.length > 0 ? `[${name}]\n${lines.join('\n')}\n` : [],
  );
  return ['; Written by Mode 4, in the symbol format of WLA-DX.\n', ...texts].join('\n');
}
