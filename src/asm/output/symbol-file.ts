// Writes WLA-DX's symbol format, version 3, which most emulators with a debugger read.
import { crc32 } from '../../base/crc32';
import { orUndefined } from '../../base/errors';
import { firstIndex } from '../../base/lists';
import type { FileAccess } from '../request';
import type { Assembly, Label, LineMap } from '../result';
import { ramUsageLabels } from './ram-usage';

export interface SymbolFileContext {
  /** The path to write for a source file; readers take it as relative to the ROM. */
  nameOf(path: string): string;
  read: FileAccess['read'];
  /** A quicker CRC-32, where the platform has one. */
  crc32?: (bytes: Uint8Array) => number;
}

const BYTE_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

const hex2 = (value: number): string => BYTE_DIGITS[value] ?? value.toString(16);
const hex4 = (value: number): string => BYTE_DIGITS[(value >> 8) & 0xff] + BYTE_DIGITS[value & 0xff];
const hex8 = (value: number): string => (value >> 16 === 0 ? '0000' : hex4(value >> 16)) + hex4(value);

function labelLine({ bank, address, name }: Pick<Label, 'bank' | 'address' | 'name'>): string {
  return `${hex2(bank)}:${hex4(address)} ${name}`;
}

const RECORD = '00000000 00:0000 0000 0001:0000:00000000\n';
const BATCH = 4 * 64;
/** The two digits of each byte, as a big-endian word of text. */
const DIGIT_PAIRS = Uint16Array.from(BYTE_DIGITS, (digits) => (digits.charCodeAt(0) << 8) | digits.charCodeAt(1));

/** Fills in one batch of records. Each store of four digits is written out, since calls would take most of the time. */
function putRecords(text: DataView, records: Int32Array, from: number, bankStarts: number[]): void {
  const pairs = DIGIT_PAIRS;
  const end = Math.min(from + BATCH, records.length);
  let [bank, bankStart, bankEnd] = [0, 0, 0];
  for (let index = from, at = (from >> 2) * RECORD.length; index < end; index += 4, at += RECORD.length) {
    const romOffset = records[index];
    const address = records[index + 1];
    const file = records[index + 2] + 1;
    const line = records[index + 3];
    if (romOffset < bankStart || romOffset >= bankEnd) {
      bank = bankAt(bankStarts, romOffset);
      bankStart = bankStarts[bank];
      bankEnd = bankStarts[bank + 1];
    }
    const offset = romOffset - bankStart;
    text.setInt32(at, (pairs[(romOffset >> 24) & 0xff] << 16) | pairs[(romOffset >> 16) & 0xff]);
    text.setInt32(at + 4, (pairs[(romOffset >> 8) & 0xff] << 16) | pairs[romOffset & 0xff]);
    text.setInt16(at + 9, pairs[bank & 0xff]);
    text.setInt32(at + 12, (pairs[(offset >> 8) & 0xff] << 16) | pairs[offset & 0xff]);
    text.setInt32(at + 17, (pairs[(address >> 8) & 0xff] << 16) | pairs[address & 0xff]);
    text.setInt32(at + 27, (pairs[(file >> 8) & 0xff] << 16) | pairs[file & 0xff]);
    if (line > 0xffff) text.setInt32(at + 32, (pairs[line >> 24] << 16) | pairs[(line >> 16) & 0xff]);
    text.setInt32(at + 36, (pairs[(line >> 8) & 0xff] << 16) | pairs[line & 0xff]);
  }
}

/** A large program has a record for each of a hundred thousand lines, so their digits go straight into bytes. */
function withMapping(start: string, { records }: LineMap, bankStarts: number[]): Uint8Array {
  const encoder = new TextEncoder();
  const head = encoder.encode(records.length > 0 ? `${start}\n[addr-to-line mapping v2]\n` : start);
  const file = new Uint8Array(head.length + (records.length / 4) * RECORD.length);
  const text = file.subarray(head.length);
  file.set(head);
  encoder.encodeInto(RECORD, text);
  for (let done = RECORD.length; done < text.length; done *= 2) text.copyWithin(done, 0, done);
  const view = new DataView(file.buffer, head.length);
  for (let from = 0; from < records.length; from += BATCH) putRecords(view, records, from, bankStarts);
  return file;
}

function bankAt(bankStarts: number[], romOffset: number): number {
  return firstIndex(bankStarts, (start) => start > romOffset) - 1;
}

/** A breakpoint has the address of the next statement. */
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
export function writeSymbolFile(assembly: Assembly, context: SymbolFileContext): Uint8Array {
  const { sections, lineMap, usage } = assembly;
  const { labels, exports } = assembly.symbolTable;
  const checksumOf = context.crc32 ?? crc32;
  const bankStarts = [...usage.flatMap(({ kind, start }) => (kind === 'rom' ? start : [])), 0x7fffffff];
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
      ...exports.map(({ name, value }) => `${hex8(value as number)} ${name}`),
      ...labels.filter(({ name }) => !name.includes('@')).map(({ name, size }) => `${hex8(size)} _sizeof_${name}`),
    ],
    sections: sectionLines(true),
    ramsections: sectionLines(false),
    'source files v2': lineMap.files.map((path, index) => {
      const bytes = orUndefined(() => context.read(path));
      return `0001:${hex4(index + 1)} ${hex8(bytes ? checksumOf(bytes) : 0)} ${context.nameOf(path)}`;
    }),
    'rom checksum': [hex8(checksumOf(assembly.rom))],
  };
  const texts = Object.entries(groups).flatMap(([name, lines]) =>
    lines.length > 0 ? `[${name}]\n${lines.join('\n')}\n` : [],
  );
  const banner = '; Written by Mode 4, in the symbol format of WLA-DX.\n';
  return withMapping([banner, ...texts].join('\n'), lineMap, bankStarts);
}
