// Writes WLA-DX's symbol format, version 3, which most emulators with a debugger read.
import { crc32 } from '../../core/crc32';
import type { Assembly, Label } from '../result';
import { ramUsageLabels } from './ram-usage';

export interface SymbolFileContext {
  /** The path to write for a source file; readers take it as relative to the ROM. */
  nameOf(path: string): string;
  read(path: string): Uint8Array | string;
}

const BYTE_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

const hex2 = (value: number): string => BYTE_DIGITS[value] ?? value.toString(16);
const hex4 = (value: number): string => BYTE_DIGITS[(value >> 8) & 0xff] + BYTE_DIGITS[value & 0xff];
const hex8 = (value: number): string => hex4(value >> 16) + hex4(value);

function labelLine({ bank, address, name }: Pick<Label, 'bank' | 'address' | 'name'>): string {
  return `${hex2(bank)}:${hex4(address)} ${name}`;
}

/** Gives the bank of an offset in the ROM, and the offset in that bank, as the format writes them. */
function bankFinder({ usage }: Assembly): (romOffset: number) => string {
  const banks = usage.filter(({ kind }) => kind === 'rom');
  let index = 0;
  return (romOffset) => {
    while (index > 0 && banks[index].start > romOffset) index--;
    while (index < banks.length - 1 && banks[index + 1].start <= romOffset) index++;
    return `${hex2(index)}:${hex4(romOffset - banks[index].start)}`;
  };
}

function breakpointLines({ breakpoints, emissions }: Assembly, bankOf: (romOffset: number) => string): string[] {
  const wanted = new Set(breakpoints);
  const addresses = new Map<number, number>();
  if (wanted.size > 0)
    for (const { romOffset, address } of emissions) if (wanted.has(romOffset)) addresses.set(romOffset, address);
  return breakpoints.map((offset) => {
    const [bank, inBank] = bankOf(offset).split(':');
    return `${bank}:${addresses.has(offset) ? hex4(addresses.get(offset)!) : inBank}`;
  });
}

/** Code from a macro is mapped to its line in the macro's body. Records are in the order of the ROM. */
export function writeSymbolFile(assembly: Assembly, context: SymbolFileContext): string {
  const { labels, sections } = assembly;
  const bankOf = bankFinder(assembly);
  const fileNumbers = new Map<string, string>();
  const mapping = assembly.emissions
    .toSorted((a, b) => a.romOffset - b.romOffset)
    .map(({ romOffset, address, file, line }) => {
      let number = fileNumbers.get(file);
      if (number === undefined) fileNumbers.set(file, (number = `0001:${hex4(fileNumbers.size + 1)}`));
      return `${hex8(romOffset)} ${bankOf(romOffset)} ${hex4(address)} ${number}:${hex8(line)}`;
    });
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
    breakpoints: breakpointLines(assembly, bankOf),
    definitions: [
      ...exported.map(({ name, value }) => `${hex8(value as number)} ${name}`),
      ...labels.filter(({ name }) => !name.includes('@')).map(({ name, size }) => `${hex8(size)} _sizeof_${name}`),
    ],
    sections: sectionLines(true),
    ramsections: sectionLines(false),
    'source files v2': [...fileNumbers].map(([path, number]) => {
      const bytes = context.read(path);
      return `${number} ${hex8(typeof bytes === 'string' ? 0 : crc32(bytes))} ${context.nameOf(path)}`;
    }),
    'rom checksum': [hex8(crc32(assembly.rom))],
    'addr-to-line mapping v2': mapping,
  };
  const texts = Object.entries(groups).flatMap(([name, lines]) =>
    lines.length > 0 ? `[${name}]\n${lines.join('\n')}\n` : [],
  );
  return ['; Written by Mode 4, in the symbol format of WLA-DX.\n', ...texts].join('\n');
}
