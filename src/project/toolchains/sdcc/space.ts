// What fills a C program's ROM and RAM, from the linker's map. SDCC's linker lets any area overflow without a word.
import type { Usage } from '../../../asm/result';
import { fileError, type Diagnostic } from '../../../base/diagnostic';
import { hex, listOf, plural, withCommas } from '../../../base/format';
import { BANK_SIZE, RAM_START } from '../../../symbols/debug-info';
import type { Area } from '../../../symbols/sdcc/linker-files';
import { usageReport } from '../wla-dx/usage-report';
import type { MadeRom } from './make-rom';
import type { SdccPlan } from './plan';

const SLOT_2 = 2 * BANK_SIZE;
const HEADER = 0x7ff0;
const RAM_SIZE = 0x2000;
/** Start-up code puts the stack here, below the mapper's registers. */
const STACK_TOP = 0xdff0;
const NAMES_SHOWN = 6;
/** Those that the linker puts one after another from --code-loc. */
const FIXED_AREAS = /^_(CODE|HOME|INITIALIZER|GSINIT|GSFINAL)$/;

/** Areas that share a limit. */
interface Region {
  title: string;
  areas: Area[];
  start: number;
  end: number;
  limit: number;
  remedy: string;
}

/** `_name` is a global, and `Fmodule$name$...` is a static. */
const nameInMap = (symbol: string): string | undefined => /^(?:_|F\w+\$)(\w+)(?:\$|$)/.exec(symbol)?.[1];

/** The largest functions and variables. Each reaches to the next. */
function largestIn(areas: Area[]): string {
  const sizes = areas.flatMap(({ name: areaName, symbols, address, size }) => {
    const starts = new Map<number, string>();
    for (const each of symbols.toSorted((a, b) => a.address - b.address)) {
      const name = nameInMap(each.symbol);
      if (name && (!starts.has(each.address) || each.symbol.startsWith('_'))) starts.set(each.address, name);
    }
    if (areaName === '_INITIALIZER') return [{ name: "variables' first values", size }];
    const ends = [...starts.keys(), address + size].slice(1);
    return [...starts].map(([start, name], index) => ({ name, size: ends[index] - start }));
  });
  const largest = sizes.sort((a, b) => b.size - a.size).slice(0, NAMES_SHOWN);
  return listOf(
    largest.map(({ name, size }) => `${name} (${withCommas(size)})`),
    'and',
  );
}

function regionsOf(map: Area[]): Region[] {
  const areas = map.filter(({ size }) => size > 0);
  const regionOf = (title: string, own: Area[], limit: number, remedy: string): Region => {
    const start = Math.min(...own.map(({ address }) => address));
    return {
      title,
      areas: own,
      start,
      end: Math.max(...own.map(({ address, size }) => address + size)),
      limit,
      remedy,
    };
  };
  const fixed = areas.filter(({ name }) => FIXED_AREAS.test(name));
  const others = areas.filter((area) => !fixed.includes(area));
  const ram = others.filter(({ address }) => address >= RAM_START && address < 0x10000);
  const banks = others.filter((area) => !ram.includes(area) && [BANK_SIZE, SLOT_2].includes(area.address % 0x10000));
  const firstSlot = Math.min(RAM_START, ...banks.map(({ address }) => address % 0x10000));
  const toBank = "Move data or code to a bank, as with '#pragma constseg BANK3' at the top of a file.";
  return [
    regionOf('The code outside banks', fixed, firstSlot, toBank),
    ...banks.map((area) => {
      const title = area.name.replace(/^_BANK(?=\d)/, 'Bank ').replace(/^_/, 'The area ');
      return regionOf(title, [area], area.address + BANK_SIZE, 'Move some of them to another bank.');
    }),
    regionOf('RAM', ram, STACK_TOP, "Make variables smaller, or 'const' if they never change."),
  ].filter((region) => region.areas.length > 0);
}

/** The Sega header and the SDSC tag are constants at fixed addresses, which the code can run into. */
function firstFixedAddress(map: Area[], plan: SdccPlan): number | undefined {
  const symbols = map.flatMap((area) => area.symbols).filter(({ symbol }) => /^_+(SMS|SG)__(SEGA|SDSC)_/.test(symbol));
  const addresses = [...symbols.map(({ address }) => address), ...(plan.rom.addHeader ? [HEADER] : [])];
  return addresses.length > 0 ? Math.min(...addresses) : undefined;
}

export function overflowDiagnostics(map: Area[], plan: SdccPlan): Diagnostic[] {
  const header = firstFixedAddress(map, plan) ?? Infinity;
  return regionsOf(map).flatMap(({ title, areas, start, end, limit, remedy }): Diagnostic | [] => {
    const overlapsHeader = start < header && header < end && end <= limit;
    const last = overlapsHeader ? header : limit;
    if (end <= last) return [];
    const cause = overlapsHeader ? `, as the ROM's header is at ${hex(header, 4)}` : '';
    const message = `${title} is ${plural(end - last, 'byte')} too large: there is room for ${withCommas(last - start)}${cause}. The largest parts, in bytes, are ${largestIn(areas)}.`;
    // A script's own tools let the header overwrite whatever is there.
    const severity = overlapsHeader && !plan.rom.addHeader ? 'warning' : 'error';
    return {
      ...fileError(plan.origin, title === 'RAM' ? 'ram-overflow' : 'bank-overflow', { message, remedy }),
      severity,
    };
  });
}

function bankUsage(used: Uint8Array, bank: number): Usage {
  const own = used.subarray(bank * BANK_SIZE, (bank + 1) * BANK_SIZE);
  let [free, largestGap] = [0, 0];
  for (let start = own.indexOf(0); start >= 0;) {
    const next = own.indexOf(1, start);
    const gap = (next < 0 ? BANK_SIZE : next) - start;
    free += gap;
    largestGap = Math.max(largestGap, gap);
    start = own.indexOf(0, start + gap);
  }
  return { kind: 'rom', bank, start: bank * BANK_SIZE, size: BANK_SIZE, free, largestGap };
}

/** The table of free space, and then the largest things in each part. */
export function spaceReport(map: Area[], { used }: MadeRom): string {
  const regions = regionsOf(map);
  const banks = Array.from({ length: used.length / BANK_SIZE }, (_, bank) => bankUsage(used, bank));
  const free = RAM_START + RAM_SIZE - (regions.find(({ title }) => title === 'RAM')?.end ?? RAM_START);
  const ram: Usage = { kind: 'ram', bank: 0, start: RAM_START, size: RAM_SIZE, free, largestGap: free };
  const largest = regions.map(({ title, areas }) => `${title}: ${largestIn(areas)}.\n`);
  return `${usageReport([...banks, ram])}The stack uses the free RAM.\n\nThe largest parts, in bytes\n${largest.join('')}`;
}
