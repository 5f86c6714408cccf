// The symbol file of WLA-DX's linker, versions 1 to 3. The no$gmb form, a bare list of labels, is a subset of it.
import type { ParsedFile } from './debug-data';

export interface BankedAddress {
  /** Includes `.base`. */
  bank: number;
  address: number;
}

interface SymSection extends BankedAddress {
  /** From the start of the bank. */
  offset: number;
  size: number;
  /** Absent for a RAM section. */
  romOffset?: number;
}

export interface LineRecord {
  romOffset: number;
  bank: number;
  /** These two are absent before version 2. */
  offset?: number;
  address?: number;
  /** A key of `sources`. */
  source: string;
  line: number;
}

export interface WlaSym extends ParsedFile {
  version: number;
  /** Written by our own assembler. */
  ours: boolean;
  labels: (BankedAddress & { name: string })[];
  definitions: { name: string; value: number }[];
  breakpoints: BankedAddress[];
  sections: SymSection[];
  sources: Map<string, { name: string; checksum: number }>;
  romChecksum?: number;
  lines: LineRecord[];
}

type Reader = [pattern: RegExp, add: (file: WlaSym, numbers: number[], name: string) => unknown];

/** In a pattern, `#` is a hexadecimal number and `$` at the end is a name. */
const reader = (pattern: string, add: Reader[1]): Reader => [
  new RegExp(`^${pattern.replaceAll('#', '([0-9a-f]{1,16})').replaceAll(' ', '\\s+').replace('$', '(\\S.*)')}$`, 'i'),
  add,
];

const LABEL = reader('#:# $', (file, [bank, address], name) => file.labels.push({ bank, address, name }));

const READERS = new Map<string, Reader>([
  ['', LABEL],
  ['labels', LABEL],
  ['symbols', LABEL],
  ['definitions', reader('# $', (file, [value], name) => file.definitions.push({ name, value: value | 0 }))],
  ['breakpoints', reader('#:#', (file, [bank, address]) => file.breakpoints.push({ bank, address }))],
  ['rom checksum', reader('#', (file, [checksum]) => (file.romChecksum = checksum))],
  [
    'sections',
    reader('# #:# # #(?: $)?', (file, [romOffset, bank, offset, address, size]) =>
      file.sections.push({ romOffset, bank, offset, address, size }),
    ),
  ],
  [
    'ramsections',
    reader('#:# # #(?: $)?', (file, [bank, offset, address, size]) =>
      file.sections.push({ bank, offset, address, size }),
    ),
  ],
  ['source files', reader('# # $', (file, [id, checksum], name) => file.sources.set(`${id}`, { name, checksum }))],
  [
    'source files v2',
    reader('#:# # $', (file, [object, id, checksum], name) => file.sources.set(`${object}:${id}`, { name, checksum })),
  ],
  [
    'addr-to-line mapping',
    reader('#:# #:#', (file, [bank, romOffset, id, line]) =>
      file.lines.push({ romOffset, bank, source: `${id}`, line }),
    ),
  ],
  [
    'addr-to-line mapping v2',
    reader('# #:# # #:#:#', (file, [romOffset, bank, offset, address, object, id, line]) =>
      file.lines.push({ romOffset, bank, offset, address, source: `${object}:${id}`, line }),
    ),
  ],
]);

/** Keeps whatever can be read. Undefined if the text is not a symbol file at all. */
export function parseWlaSym(text: string): WlaSym | undefined {
  const file: WlaSym = {
    version: 1,
    ours: /^;.*\bMode 4\b/.test(text),
    labels: [],
    definitions: [],
    breakpoints: [],
    sections: [],
    sources: new Map(),
    lines: [],
  };
  let group = '';
  let recognised = false;
  text.split('\n').forEach((written, index) => {
    const line = written.split(';', 1)[0].trim();
    if (line === '') return;
    if (/^\[.*\]$/.test(line)) {
      group = line.slice(1, -1).toLowerCase();
      recognised ||= READERS.has(group) || group === 'information';
    } else if (group === 'information') {
      file.version = Number(/^version (\d+)$/i.exec(line)?.[1] ?? file.version);
    } else if (READERS.has(group)) {
      const [pattern, add] = READERS.get(group)!;
      const fields = pattern.exec(line)?.slice(1);
      // Release 9.12 may write a checksum sign-extended to 16 digits.
      const numbers = fields?.map((field) => parseInt(field?.slice(-8), 16)) ?? [];
      if (fields) add(file, numbers, fields[fields.length - 1]);
      else file.damagedLine ??= index + 1;
      recognised ||= !!fields;
    }
  });
  return recognised || (file.damagedLine === undefined && text.trim() !== '') ? file : undefined;
}
