// The variables and constants that have addresses of their own.
import { lastAtOrBefore } from '../../base/lists';
import type { CFunction, CVariable } from '../c-program';
import type { DataType, Emission, Label } from '../debug-data';
import { BANK_SIZE, MAPPER_REGISTERS, RAM_START, bankOf } from '../debug-info';
import type { CdbName, CdbSymbol, Linked } from './cdb';
import { Declarations, type Declaration } from './declarations';
import type { SdccContext } from './functions';
import { arrayOf, integer } from './types';

export interface Statics {
  variables: CVariable[];
  labels: Label[];
  /** Of tables, and of the values that variables start with. */
  emissions: Emission[];
  types: Map<string, DataType>;
}

/** What else the linker has placed. */
export interface OtherSymbols {
  /** By the linker's name. */
  symbols: Map<string, Linked>;
  /** Where its symbols begin and its areas end. */
  romOffsets: number[];
}

/** The compiler's name for the bytes in ROM that a variable starts with. */
const INITIAL_VALUE = '__xinit_';

/** Of the records that several modules have for one global, the one with the largest type. */
function bestRecords(symbols: CdbSymbol[]): Map<string, CdbSymbol> {
  const best = new Map<string, CdbSymbol>();
  for (const symbol of symbols) {
    if (symbol.type.size > (best.get(symbol.key)?.type.size ?? -1)) best.set(symbol.key, symbol);
  }
  return best;
}

export function readStatics(context: SdccContext, functions: CFunction[], others: OtherSymbols): Statics {
  const { cdb, layout, rom, sources, types } = context;
  const declarations = new Map(
    cdb.modules.map((module) => {
      const path = functions.find((each) => each.module === module && each.source?.file.toLowerCase().endsWith('.c'))
        ?.source?.file;
      const candidates = sources.named(`${module}.c`);
      const source = candidates.find((each) => each.path === path) ?? candidates[0];
      return [module, new Declarations(source, (name) => sources.named(name)[0], types.structsOf(module))];
    }),
  );
  const records = bestRecords(cdb.symbols);
  const started = new Set(cdb.starts.map(({ key }) => key));
  // What a library defines has a type here if the program declares it.
  const declared = [...records.values()].flatMap((record) => {
    const linked = record.module === undefined && !started.has(record.key) && others.symbols.get(`_${record.name}`);
    return linked ? { ...record, ...linked } : [];
  });
  const functionStarts = new Set(functions.map(({ romOffset }) => romOffset));
  const known = new Set([...layout.inRom(cdb.starts).map(({ romOffset }) => romOffset)]);
  const boundaries = [...known, ...others.romOffsets, rom.length].sort((a, b) => a - b);

  const result: Statics = { variables: [], labels: [], emissions: [], types: new Map() };
  for (const each of declarations.values()) for (const [name, type] of each.types) result.types.set(name, type);
  for (const start of [...cdb.starts, ...declared]) {
    const record = records.get(start.key);
    const address = start.address % 0x10000;
    // A variable where the cartridge is must be in its RAM.
    const romOffset = record?.space === 'E' && address >= 2 * BANK_SIZE ? undefined : layout.romOffsetOf(start);
    if (record?.space === 'I' || record?.type.chain[0] === 'DF' || functionStarts.has(romOffset ?? -1)) continue;
    const owner = functions.find(
      ({ name, module }) => name === start.function && (!start.module || module === start.module),
    );
    let type = record && types.typeOf(record.type, record.declaredIn);
    if (romOffset !== undefined) {
      const bankEnd = romOffset < 2 * BANK_SIZE ? 2 * BANK_SIZE : romOffset - (romOffset % BANK_SIZE) + BANK_SIZE;
      const next = boundaries[lastAtOrBefore(boundaries, romOffset, (offset) => offset) + 1];
      const room = Math.min(next, bankEnd) - romOffset;
      const declaration = declarationOf(start, owner, declarations);
      if (!type?.size) type = declaration?.typeIn(room, known.has(next) && next < bankEnd);
      const isSure = type !== undefined || known.has(next);
      type ??= arrayOf(integer(1, false), start.name.startsWith('__') && !isSure ? 1 : room);
      const size = Math.min(type.size, room);
      if (declaration && isSure && size > 0) {
        const { file, line } = declaration;
        result.emissions.push({ kind: 'data', romOffset, address, size, file, line });
      }
    }
    if (!type) continue;

    const inSram = romOffset === undefined && record?.space === 'E' && address < RAM_START;
    const inRam = address >= RAM_START;
    const bank = romOffset === undefined ? 0 : bankOf(romOffset);
    if (romOffset !== undefined || ((inRam || inSram) && address < MAPPER_REGISTERS && type.size > 0)) {
      result.labels.push({ name: start.name, address, bank, romOffset, size: type.size, type, fromC: true });
    }
    if (/^__(str_|xinit_)/.test(start.name)) continue;
    const space = romOffset !== undefined ? 'rom' : inSram ? 'sram' : 'cpu';
    const offset = romOffset ?? (inSram ? address % BANK_SIZE : address);
    const variable: CVariable = {
      name: start.name,
      type,
      storage: { kind: 'static', space, offset, address },
      owner: start.function ?? start.module,
    };
    result.variables.push(variable);
    owner?.locals.push(variable);
  }
  return result;
}

/** A .cdb does not say which module defines a global. */
function declarationOf(
  { name, module }: CdbName,
  owner: CFunction | undefined,
  all: Map<string, Declarations>,
): Declaration | undefined {
  const wanted = name.replace(INITIAL_VALUE, '');
  for (const [each, declarations] of all) {
    const found = !module || each === module ? declarations.find(wanted, owner?.source?.firstLine) : undefined;
    if (found) return found;
  }
  return undefined;
}
