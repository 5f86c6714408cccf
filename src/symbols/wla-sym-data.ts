import { BANK_SIZE, RAM_START } from './debug-info';
import type { DebugData, Emission, Label, SourceFile } from './debug-data';
import type { BankedAddress, LineRecord, WlaSym } from './wla-sym';
import { getOrCreate } from '../base/lists';
import { disassembleRom } from '../core/z80/disassemble';

/** Finds the file that a symbol file names, if it exists and has not changed since the build. */
export type FindSource = (name: string, checksum: number) => SourceFile | undefined;

const SIZEOF = '_sizeof_';

export function debugDataFromWlaSym(file: WlaSym, rom: Uint8Array, findSource: FindSource): DebugData {
  const useLines = hasValidLines(file, rom);
  const romOffsetOf = romLayout(file, useLines, rom.length);
  const sizes = new Map(file.definitions.filter(({ name }) => name.startsWith(SIZEOF)).map((d) => [d.name, d.value]));
  const names = new Set(file.labels.map(({ name }) => name));
  const labels = file.labels
    .filter(({ name }) => !name.startsWith('RAM_USAGE_SLOT_'))
    .map((label): Label => {
      const romOffset = romOffsetOf(label);
      const dot = label.name.indexOf('.');
      return {
        ...label,
        size: Math.max(0, sizes.get(SIZEOF + label.name) ?? 1),
        ...(romOffset !== undefined && { romOffset }),
        ...(romOffset === undefined && dot > 0 && names.has(label.name.slice(0, dot)) && { member: true }),
      };
    });
  return {
    labels,
    definitions: file.definitions.filter(({ name }) => !name.startsWith(SIZEOF)),
    breakpoints: file.breakpoints.flatMap((place) => romOffsetOf(place) ?? []),
    emissions: useLines ? emissionsOf(file, rom, findSource) : [],
  };
}

/**
 * WLA-DX scrambles its line records from release 10.2 on. That is all of its version 3 files, and those of version 2
 * that have records for line 0, for an unlisted file or for a place past the end of the ROM.
 */
export function hasValidLines(file: WlaSym, rom: Uint8Array): boolean {
  if (file.damagedLine !== undefined || (file.version > 2 && !file.ours)) return false;
  return file.lines.every(
    ({ line, source, romOffset }) => line > 0 && file.sources.has(source) && romOffset <= rom.length,
  );
}

/** A label says only its bank and where the CPU sees it. Sections and line records tell how banks lie in the ROM. */
function romLayout(file: WlaSym, useLines: boolean, romSize: number): (place: BankedAddress) => number | undefined {
  const ramSections = file.sections.filter(({ romOffset }) => romOffset === undefined);
  /** For each bank: where it starts in the ROM, and the addresses at which it is known to be seen. */
  const banks = new Map<number, { start: number; bases: Set<number> }>();
  for (const { bank, romOffset, offset, address } of [...file.sections, ...(useLines ? file.lines : [])]) {
    if (romOffset === undefined || offset === undefined || address === undefined || address >= RAM_START) continue;
    getOrCreate(banks, bank, () => ({ start: romOffset - offset, bases: new Set<number>() })).bases.add(
      address - offset,
    );
  }
  const starts = [...banks.values()].map(({ start }) => start);

  // By default, banks have 16 KB, unless bank 0 spills over two slots and bank 1 follows in the third.
  const inSlot = (bank: number, from: number, to: number): boolean =>
    file.labels.some((label) => label.bank === bank && label.address >= from && label.address < to);
  const shift = inSlot(0, BANK_SIZE, 2 * BANK_SIZE) && !inSlot(1, 0, 2 * BANK_SIZE) ? 1 : 0;

  return ({ bank, address }) => {
    const inRam = ramSections.some((s) => s.bank === bank && address >= s.address && address < s.address + s.size);
    const inRom = file.sections.find(
      (s) => s.romOffset !== undefined && s.bank === bank && s.address <= address && address < s.address + s.size,
    );
    if (inRom) return inRom.romOffset! + address - inRom.address;
    if (inRam || address >= RAM_START) return undefined;
    const known = banks.get(bank);
    const base = Math.max(...[...(known?.bases ?? [])].filter((candidate) => candidate <= address));
    let offset = bank === 0 ? address : (bank + shift) * BANK_SIZE + (address % BANK_SIZE);
    if (known && base >= 0) {
      const end = Math.min(romSize, ...starts.filter((start) => start > known.start));
      if (known.start + address - base <= end) offset = known.start + address - base;
    }
    return offset <= romSize ? offset : undefined;
  };
}

/** The statement on a line, without its label. */
const statementOn = (line: string): string => line.replace(/^\s*([^\s:;"]+:)?\s*/, '');

const isData = (line: string): boolean =>
  /^([^\s;]+\s+)?\.[a-z]/i.test(statementOn(line)) || /^\./.test(statementOn(line));

/**
 * Release 9.12 writes no records for macro calls and repeats, and leaves their bytes out of the offsets, so whatever
 * follows one in its section is shifted. Such a line shows as a statement with no record.
 */
function withoutShifted(records: LineRecord[], sourceOf: (record: LineRecord) => SourceFile | undefined): LineRecord[] {
  const recorded = new Set(records.map(({ source, line }) => `${source}:${line}`));
  const hasSkipped = (source: string, lines: string[], from: number, step: number): boolean | undefined => {
    for (let line = from + step; line > 0 && line <= lines.length && !recorded.has(`${source}:${line}`); line += step) {
      const statement = statementOn(lines[line - 1]);
      if (/^\.(section|ends)\b/i.test(statement)) return false;
      if (/^(\.rep|[a-z_])/i.test(statement)) return true;
    }
    return undefined;
  };
  let shifted = false;
  return records.filter((record, index) => {
    const previous = records[index - 1];
    // An included file may end with a call.
    if (previous && previous.source !== record.source) {
      shifted ||= hasSkipped(previous.source, sourceOf(previous)?.lines ?? [], previous.line, 1) ?? !sourceOf(previous);
    }
    shifted = hasSkipped(record.source, sourceOf(record)?.lines ?? [], record.line, -1) ?? shifted;
    return !shifted;
  });
}

function emissionsOf(file: WlaSym, rom: Uint8Array, findSource: FindSource): Emission[] {
  const found = new Map<string, SourceFile | undefined>();
  const sourceOf = ({ source }: LineRecord): SourceFile | undefined => {
    const { name, checksum } = file.sources.get(source)!;
    return getOrCreate(found, source, () => findSource(name, checksum));
  };
  const textOf = (record: LineRecord): string | undefined => sourceOf(record)?.lines[record.line - 1];
  // A RAM section leaves a record too, at offset 0.
  const isRam = (record: LineRecord): boolean =>
    (record.address ?? 0) >= RAM_START || /^\.ramsection\b/i.test(statementOn(textOf(record) ?? ''));
  const trusted = file.version > 1 ? file.lines : withoutShifted(file.lines, sourceOf);
  const records = trusted
    .filter((record) => record.romOffset > 0 || !isRam(record))
    .sort((a, b) => a.romOffset - b.romOffset);

  /** Version 1 has no addresses, but a bank's labels show its slot. */
  const slots = new Map(
    file.labels.filter(({ address }) => address < RAM_START).map((l) => [l.bank, l.address - (l.address % BANK_SIZE)]),
  );
  const sectionEnds = file.sections.flatMap(({ romOffset, size }) => (romOffset === undefined ? [] : romOffset + size));

  return records.flatMap((record, index): Emission[] => {
    const { romOffset, bank, line } = record;
    const text = textOf(record);
    const room = (records[index + 1]?.romOffset ?? rom.length) - romOffset;
    if (text === undefined || room <= 0) return [];
    const kind = isData(text) ? 'data' : 'code';
    const address = record.address ?? (bank === 0 ? romOffset : (slots.get(bank) ?? 0) + (romOffset % BANK_SIZE));
    const extent =
      kind === 'code'
        ? disassembleRom(rom, romOffset).length
        : sectionEnds.reduce((least, end) => (end > romOffset ? Math.min(least, end - romOffset) : least), room);
    return [{ kind, romOffset, address, size: Math.min(room, extent), file: sourceOf(record)!.path, line }];
  });
}
