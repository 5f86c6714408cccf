// Symbol files that are a list of `name = value`: z88dk's .map and .sym, and sjasmplus's .sym and .exp.
import type { DebugData, Definition, ParsedFile } from './debug-data';
import { BANK_SIZE, MAPPER_REGISTERS, RAM_START } from './debug-info';
import { cNameOf, withSizes, type BareLabel } from './sized-labels';

interface ListedName {
  name: string;
  value: number;
  /** z88dk says whether it is an address, and in which section. */
  kind?: string;
  section?: string;
}

export interface LabelList extends ParsedFile {
  names: ListedName[];
}

const ENTRY =
  /^(?:DEFC\s+)?([^\s:=;]+)(?::?\s+EQU\s+|\s*=\s*)(?:(?:\$|0x|#)([\da-f]{1,16})|([\da-f]{1,16})h)\s*(?:;(.*))?$/i;

/** Keeps whatever can be read. Undefined if the text is not such a list. */
export function parseLabelList(text: string): LabelList | undefined {
  const list: LabelList = { names: [] };
  text.split('\n').forEach((written, index) => {
    const line = written.trim();
    const [, name, prefixed, suffixed, notes = ''] = ENTRY.exec(line) ?? [];
    const [kind, , , , section] = notes.split(',').map((note) => note.trim());
    if (name) list.names.push({ name, value: parseInt((prefixed ?? suffixed).slice(-8), 16), kind, section });
    else if (line !== '' && !line.startsWith(';')) list.damagedLine ??= index + 1;
  });
  return list.names.length > 0 ? list : undefined;
}

/** z88dk's marks for lines and types, and the labels that its compilers make for jumps. */
const isCompilerInternal = (name: string): boolean => /^(__(C|ASM)_LINE_|__CDBINFO__|i_\d+$|l_\w+_\d{5}$)/.test(name);

/** z88dk has the bank in a section's name, in hexadecimal, or above the address's sixteenth bit. */
function bankOf({ value, section = '' }: ListedName): number | undefined {
  const [, hexadecimal, decimal] = /^(?:BANK_([\da-f]{2})|(?:CODE|RODATA)_(\d+))$/i.exec(section) ?? [];
  if (value > 0xffff) return Math.floor(value / 0x10000);
  return hexadecimal ? parseInt(hexadecimal, 16) : decimal ? Number(decimal) : undefined;
}

/**
 * An object's own .sym, unlike the linker's .map, counts each section from 0. That shows as several sections that
 * begin there, or as a variable that lies in ROM.
 */
export function isUnlinked({ names }: LabelList): boolean {
  const addresses = names.filter(({ kind, section }) => kind === 'addr' && section);
  const isLinkerMap = names.some(({ name }) => /^__\w*(head|tail)$/.test(name));
  const atZero = new Set(addresses.filter(({ value }) => value === 0).map(({ section }) => section));
  return (
    !isLinkerMap &&
    (atZero.size > 1 || addresses.some(({ section, value }) => /^bss/i.test(section!) && value < 0x8000))
  );
}

export function debugDataFromLabelList({ names }: LabelList, romSize: number): DebugData {
  const labels: BareLabel[] = [];
  const definitions: Definition[] = [];
  const ends: { address: number }[] = [];
  const isC = names.some(({ name }) => name === '_main');
  for (const listed of names.filter(({ name }) => !isCompilerInternal(name))) {
    const { value, kind } = listed;
    const address = value % 0x10000;
    const name = isC ? cNameOf(listed.name) : { name: listed.name };
    // Where the list does not say, a name in capitals with a small value is a constant, such as a port.
    const isConstant = kind ? kind === 'const' : value > 0xffff || (value < 0x100 && !/[a-z]/.test(listed.name));
    // Past the first 32 KB of a larger ROM, an address could be in any bank.
    const bank =
      bankOf(listed) ?? (address < 2 * BANK_SIZE || romSize <= RAM_START ? Math.floor(address / BANK_SIZE) : Infinity);
    const romOffset = bank * BANK_SIZE + (address % BANK_SIZE);
    if (/^__\w*(head|tail|size)$/.test(listed.name)) {
      if (listed.name.endsWith('tail') && address >= RAM_START) ends.push({ address });
    } else if (isConstant || address >= MAPPER_REGISTERS) definitions.push({ name: listed.name, value: value | 0 });
    else if (address >= RAM_START) labels.push({ ...name, address, bank: 0 });
    else if (romOffset < romSize) labels.push({ ...name, address, bank, romOffset });
    else definitions.push({ name: name.name, value: address });
  }
  return { emissions: [], labels: withSizes(labels, ends), definitions, breakpoints: [] };
}
