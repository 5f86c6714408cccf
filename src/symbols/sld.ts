// sjasmplus's source-level debugging data: a record for each label and each instruction, with its page.
import { addTo } from '../base/lists';
import type { DebugData, Definition, Emission, Expansion, SourceFile, ParsedFile } from './debug-data';
import { BANK_SIZE, RAM_START, bankOf } from './debug-info';
import { withSizes, type BareLabel } from './sized-labels';
import type { SourceLine } from './line-map';
import { disassembleRom } from '../core/z80/disassemble';

interface SldPlace {
  page: number;
  address: number;
}

interface SldInstruction extends SldPlace, SourceLine {
  /** For a macro's code, the line in its body. */
  body?: SourceLine;
}

export interface Sld extends ParsedFile {
  pageSize: number;
  labels: (SldPlace & { name: string })[];
  definitions: Definition[];
  instructions: SldInstruction[];
}

const RECORD = /^([^|]+)\|(\d+)[\d:]*\|([^|]*)\|(\d+)[\d:]*\|(-?\d{1,4})\|(-?\d{1,10})\|(\w)\|(.*)$/;
/** The pseudo-instructions that sjasmplus expands into others. */
const FAKE_INSTRUCTION = /\b(ex[ad]|sli|ld[id]\s+[\w(]|(sub|sbc|adc|add)\s+(hl|de)|(rl|rr|s[lr][al])\s+(bc|de|hl))/i;

/** Keeps whatever can be read. Undefined if the text is not an SLD file. */
export function parseSld(text: string): Sld | undefined {
  if (!text.trimStart().startsWith('|SLD.data.version|')) return undefined;
  const sld: Sld = { pageSize: BANK_SIZE, labels: [], definitions: [], instructions: [] };
  text.split('\n').forEach((written, index) => {
    const record = written.trim();
    if (record === '' || record.startsWith('|')) return;
    const [, file, line, bodyFile, bodyLine, page, value, kind, data] = RECORD.exec(record) ?? [];
    const place = { page: Number(page), address: Number(value) & 0xffff };
    if (!kind) sld.damagedLine ??= index + 1;
    else if (kind === 'Z') sld.pageSize = Number(/pages\.size:(\d{1,5})/.exec(data)?.[1]) || BANK_SIZE;
    else if (kind === 'T') {
      const body = Number(bodyLine) > 0 ? { file: bodyFile || file, line: Number(bodyLine) } : undefined;
      sld.instructions.push({ ...place, file, line: Number(line), body });
    } else if (kind === 'L' && !/\+(module|endmod|macro|struct_def)/.test(data)) {
      const name = data.split(',', 3).filter(Boolean).join('.');
      if (place.page < 0 || data.includes('+equ')) sld.definitions.push({ name, value: Number(value) | 0 });
      else sld.labels.push({ ...place, name });
    }
  });
  return sld;
}

/**
 * sjasmplus has no Master System device, so a page may be a bank or just what the device has in that slot. Each page is
 * put where the ROM has the instructions that its lines name. `unplaced` has the files for which that fails.
 */
export function debugDataFromSld(
  sld: Sld,
  rom: Uint8Array,
  find: (name: string) => SourceFile | undefined,
): { data: DebugData; unplaced: string[] } {
  const keyOf = ({ page, address }: SldPlace): string => `${page}:${Math.floor(address / sld.pageSize)}`;
  const byPage = ({ page, address }: SldPlace): number => page * sld.pageSize + (address % sld.pageSize);
  const byAddress = ({ address }: SldPlace): number => address;
  const layouts = new Map<string, typeof byPage>();
  const likeliest = ({ address }: SldPlace): (typeof byPage)[] =>
    address < 2 * BANK_SIZE || rom.length <= RAM_START ? [byAddress, byPage] : [byPage, byAddress];
  const isAt = (instruction: SldInstruction, offset: number): boolean => {
    const { file, line } = instruction.body ?? instruction;
    const text = find(file)?.lines[line - 1]?.toLowerCase() ?? '';
    const names =
      text.split(/\W+/).includes(disassembleRom(rom, offset).text.split(' ')[0]) || FAKE_INSTRUCTION.test(text);
    return names && offset >= 0 && offset + disassembleRom(rom, offset).length <= rom.length;
  };

  const pages = new Map<string, SldInstruction[]>();
  for (const each of sld.instructions) {
    if (each.address < RAM_START && find(each.file) && find(each.body?.file ?? each.file))
      addTo(pages, keyOf(each), each);
  }
  const emissions: Emission[] = [];
  const unplaced = new Set<string>();
  for (const [key, instructions] of pages) {
    const misses = (layout: typeof byPage): number => instructions.filter((each) => !isAt(each, layout(each))).length;
    const [layout] = likeliest(instructions[0]).sort((a, b) => misses(a) - misses(b));
    layouts.set(key, layout);
    let call: Expansion | undefined;
    for (const instruction of instructions) {
      const { address, line, body } = instruction;
      const [romOffset, file] = [layout(instruction), find(instruction.file)!];
      const source = body ? { file: find(body.file)!.path, line: body.line } : { file: file.path, line };
      if (!isAt(instruction, romOffset)) unplaced.add(source.file);
      const macro = /^(?:\S*)\s+([\w.]+)/.exec(file.lines[line - 1] ?? '')?.[1] ?? 'macro';
      if (!body || call?.line !== line || call.file !== file.path) call = body && { macro, file: file.path, line };
      emissions.push({
        kind: 'code',
        romOffset,
        address,
        size: disassembleRom(rom, romOffset).length,
        ...source,
        expansion: call,
      });
    }
  }

  const labels = sld.labels.flatMap((label): BareLabel[] => {
    const { name, address } = label;
    if (address >= RAM_START) return [{ name, address, bank: 0 }];
    const romOffset = (layouts.get(keyOf(label)) ?? likeliest(label)[0])(label);
    return romOffset < rom.length ? [{ name, address, romOffset, bank: bankOf(romOffset) }] : [];
  });
  const placed = emissions.filter(
    ({ file, expansion }) => !unplaced.has(file) && !unplaced.has(expansion?.file ?? file),
  );
  const data = { emissions: placed, labels: withSizes(labels), definitions: sld.definitions, breakpoints: [] };
  return { data, unplaced: [...unplaced] };
}
