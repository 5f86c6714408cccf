// Combines SDCC's files into the debug data of one program.
import { addTo } from '../../base/lists';
import type { DebugData, Definition, Emission, Label } from '../debug-data';
import { MAPPER_REGISTERS, RAM_START, bankOf } from '../debug-info';
import { cNameOf, withSizes, type BareLabel } from '../sized-labels';
import { addLinked, emptyCdb, type Cdb, type Linked } from './cdb';
import { FunctionReader, type SdccContext } from './functions';
import { CRT0_SIZE, Layout } from './layout';
import { areasAmong, type Area } from './linker-files';
import { lengthAt } from './rom-match';
import { Sources, type FindFiles } from './sources';
import { readStatics } from './statics';
import { TypeTable } from './types';
import { disassembleRom } from '../../core/z80/disassemble';
import { lineSpan } from '../line-map';

/** Any of them may be missing. */
export interface SdccFiles {
  cdb?: Cdb;
  noi?: Linked[];
  map?: Area[];
}

export interface SdccData {
  data: DebugData;
  /** The names of sources that are not there, and the paths of those that have been edited. */
  missing: string[];
  changed: string[];
  /** The paths of sources that cannot be checked for edits. */
  unverified: string[];
}

const RET = 0xc9;

/** The linker's own symbols: the start and the length of an area, and the bank of a function. */
const isLinkerInternal = (symbol: string): boolean => /^([sl]_[_.]|b_|\.__\.)/.test(symbol);

/** Built with --debug, a .noi file has the lines and the functions too, though no types. */
export function cdbWithin(symbols: Linked[]): Cdb | undefined {
  const cdb = emptyCdb();
  for (const linked of symbols) if (linked.symbol.includes('$')) addLinked(cdb, linked);
  return cdb.lines.length > 0 ? cdb : undefined;
}

export const layoutOf = ({ map }: SdccFiles, rom: Uint8Array): Layout => new Layout(rom.length, map ?? []);

/** The lines of modules that were written in assembly, and assembled with -y. */
function assemblyLines(
  { cdb, layout, rom, sources }: SdccContext,
  isC: (listing: string, romOffset: number) => boolean,
): Emission[] {
  const byListing = new Map<string, (Cdb['instructions'][number] & { romOffset: number })[]>();
  for (const each of layout.inRom(cdb.instructions)) addTo(byListing, each.listing, each);
  return [...byListing].flatMap(([listing, instructions]) => {
    if (instructions.some(({ romOffset }) => isC(listing, romOffset))) return [];
    const decoded = instructions.map((each) => ({ ...each, ...disassembleRom(rom, each.romOffset) }));
    const file = [...sources.named(`${listing}.s`), ...sources.named(`${listing}.asm`)].find(({ lines }) =>
      decoded.every(({ line, text }) => lines[line - 1]?.toLowerCase().split(/\W+/).includes(text.split(' ')[0])),
    );
    if (!file) return [];
    return decoded.map(({ romOffset, address, length, line }): Emission => {
      return { kind: 'code', romOffset, address: address % 0x10000, size: length, file: file.path, line };
    });
  });
}

/** The linker's symbols that C has not described: as labels, or as definitions if they are not in ROM or RAM. */
function linkerNames(
  symbols: Linked[],
  areas: Area[],
  layout: Layout,
  described: Label[],
): Pick<DebugData, 'labels' | 'definitions'> {
  const taken = new Set(described.map(({ name, address }) => `_${name} ${address}`));
  const absolute = new Set(areas.find(({ name }) => name.endsWith('.ABS.'))?.symbols.map(({ symbol }) => symbol));
  const labels: BareLabel[] = [];
  const definitions: Definition[] = [];
  for (const linked of symbols) {
    const address = linked.address % 0x10000;
    if (isLinkerInternal(linked.symbol) || taken.has(`${linked.symbol} ${address}`)) continue;
    const name = cNameOf(linked.symbol);
    const romOffset = absolute.has(linked.symbol) ? undefined : layout.romOffsetOf(linked);
    if (romOffset !== undefined) labels.push({ ...name, address, romOffset, bank: bankOf(romOffset) });
    else if (address >= RAM_START && address < MAPPER_REGISTERS) labels.push({ ...name, address, bank: 0 });
    else definitions.push({ name: name.name, value: address });
  }
  return { labels: withSizes(labels, [...described, ...endsOf(areas, layout)]), definitions };
}

function endsOf(areas: Area[], layout: Layout): Pick<Label, 'romOffset' | 'address'>[] {
  return areas.flatMap(({ address, size, symbols: [first] }) => {
    const start = first?.address === address ? first : { symbol: '', address };
    const romOffset = layout.romOffsetOf(start);
    if (size === 0 || (romOffset === undefined && address % 0x10000 < RAM_START)) return [];
    return { address: (address % 0x10000) + size, romOffset: romOffset === undefined ? undefined : romOffset + size };
  });
}

/** The linker knows few of crt0's labels, so the code after one's `ret` is seldom its own. */
function endedAtReturn(label: Label, rom: Uint8Array): Label {
  const { romOffset = CRT0_SIZE, size } = label;
  let length = 0;
  while (romOffset < CRT0_SIZE && length < size && rom[romOffset + length] !== RET)
    length += lengthAt(rom, romOffset + length);
  return romOffset < CRT0_SIZE && length < size ? { ...label, size: length + 1 } : label;
}

export function debugDataFromSdcc(files: SdccFiles, rom: Uint8Array, find: FindFiles): SdccData {
  const layout = layoutOf(files, rom);
  const all = files.noi ?? files.map?.flatMap((area) => area.symbols) ?? [];
  const symbols = all.filter(({ symbol }) => !symbol.includes('$'));
  const areas = files.map ?? areasAmong(symbols);
  const { cdb } = files;
  if (!cdb) {
    const data = { emissions: [], breakpoints: [], ...linkerNames(symbols, areas, layout, []) };
    return { data, missing: [], changed: [], unverified: [] };
  }

  const sources = new Sources(find);
  const context: SdccContext = { cdb, rom, layout, sources, types: new TypeTable(cdb.structs) };
  const read = new FunctionReader(context).read();
  const functions = read.map((each) => each.function);
  const places = symbols.filter(({ symbol }) => !isLinkerInternal(symbol));
  const statics = readStatics(context, functions, {
    symbols: new Map(places.map((each) => [each.symbol, each])),
    romOffsets: [...layout.inRom(places), ...endsOf(areas, layout)].flatMap(({ romOffset }) => romOffset ?? []),
  });
  const described = read.map(({ function: { name, romOffset, size, source }, address }): Label => {
    const span = source && lineSpan({ file: source.file, line: source.firstLine });
    return { name, address, romOffset, size, bank: bankOf(romOffset), fromC: true, span };
  });
  described.push(...statics.labels);
  const linked = linkerNames(symbols, areas, layout, described);
  const entries = new Set(functions.map(({ romOffset }) => romOffset));
  const emissions = [
    ...read.flatMap((each) => each.emissions),
    ...statics.emissions,
    ...assemblyLines(context, (listing, romOffset) => entries.has(romOffset) || cdb.modules.includes(listing)),
  ];

  // One edit may shift only a part of a file, but it is better to trust none of it.
  const isUnchanged = ({ file, expansion }: Emission): boolean =>
    !sources.changed.has(file) && !sources.changed.has(expansion?.file ?? file);
  const unverified = read.flatMap(({ function: { source }, verified }) => (source && !verified ? source.file : []));
  const variableNames = new Set(statics.variables.map(({ name }) => name));
  return {
    data: {
      emissions: emissions.filter(isUnchanged),
      labels: [...described, ...linked.labels.map((label) => endedAtReturn(label, rom))],
      definitions: linked.definitions.filter(({ name }) => !variableNames.has(name)),
      breakpoints: [],
      c: { functions, statics: statics.variables, types: statics.types },
    },
    missing: [...sources.missing],
    changed: [...sources.changed],
    unverified: [...new Set(unverified)].filter((path) => !sources.changed.has(path)),
  };
}
