// What SDCC's linker writes with or without --debug: the .noi list of symbols, the .map, and the program as Intel hex.
import type { Linked } from './cdb';
import type { ParsedFile } from '../debug-data';

/** A part of the program that the linker places whole, such as `_CODE`, `_DATA` or `_BANK2`. */
export interface Area {
  name: string;
  address: number;
  size: number;
  /** A map cuts long names short. */
  symbols: Linked[];
}

export interface Noi extends ParsedFile {
  symbols: Linked[];
}

/** Undefined if the text is not a .noi file. */
export function parseNoi(text: string): Noi | undefined {
  const noi: Noi = { symbols: [] };
  text.split('\n').forEach((written, index) => {
    const line = written.trim();
    const [, symbol, address] = /^DEFS?\s+(\S+)\s+0x([\da-f]{1,8})$/i.exec(line) ?? [];
    if (symbol) noi.symbols.push({ symbol, address: parseInt(address, 16) });
    else if (!/^((LOAD|FILE|LINE|S?FUNC|ENDF)\b.*)?$/i.test(line)) noi.damagedLine ??= index + 1;
  });
  return noi.symbols.length > 0 ? noi : undefined;
}

/** The areas in the order of linking. Undefined if the text is not a map of SDCC's. */
export function parseSdccMap(text: string): Area[] | undefined {
  const areas = new Map<string, Area>();
  let area: Area | undefined;
  for (const line of text.split('\n')) {
    const [, name, address, size] = /^(\S+|\.\s+\.ABS\.)\s+([\da-f]{4,8})\s+([\da-f]{4,8}) =/i.exec(line) ?? [];
    if (name) {
      // An area's heading comes again on each page.
      area = areas.get(name) ?? { name, address: parseInt(address, 16), size: parseInt(size, 16), symbols: [] };
      areas.set(name, area);
    } else if (/^(Files Linked|User Base Address)/.test(line)) {
      area = undefined;
    } else {
      // Without -w, a line has several symbols with bars between them.
      for (const [, value, symbol] of line.matchAll(/(?:^|\|)\s+(?:\w:)?\s*([\da-f]{4,8})\s+([^\s|]+)/gi)) {
        area?.symbols.push({ symbol, address: parseInt(value, 16) });
      }
    }
  }
  return areas.size > 0 ? [...areas.values()] : undefined;
}

/** The areas as a .noi file has them: `s__CODE` is where `_CODE` starts, and `l__CODE` its length. */
export function areasAmong(symbols: Linked[]): Area[] {
  const values = new Map(symbols.map(({ symbol, address }) => [symbol, address]));
  return symbols.flatMap(({ symbol, address }) => {
    const size = symbol.startsWith('s_') ? values.get(`l${symbol.slice(1)}`) : undefined;
    return size === undefined ? [] : { name: symbol.slice(2), address, size, symbols: [] };
  });
}

export interface HexRecord {
  address: number;
  bytes: number[];
}

const [DATA_RECORD, UPPER_ADDRESS_RECORD] = [0, 4];

/** The data of an Intel hex file, without any line whose checksum is wrong. */
export function parseIntelHex(text: string): HexRecord[] {
  const records: HexRecord[] = [];
  let upper = 0;
  for (const [, digits] of text.matchAll(/^\s*:([\da-f]{10,520})\s*$/gim)) {
    const all = digits.match(/../g)!.map((pair) => parseInt(pair, 16));
    if (all.reduce((sum, byte) => sum + byte) % 256 !== 0) continue;
    const [, high, low, kind, ...bytes] = all.slice(0, -1);
    if (kind === UPPER_ADDRESS_RECORD) upper = (bytes[0] * 256 + bytes[1]) * 0x10000 || 0;
    if (kind === DATA_RECORD) records.push({ address: upper + high * 256 + low, bytes });
  }
  return records;
}
