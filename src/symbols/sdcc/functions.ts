// The functions of a .cdb: how far each reaches, its lines, and its locals.
import { addTo, between, getOrCreate } from '../../base/lists';
import { fileNameOf } from '../../base/paths';
import type { CFunction } from '../c-program';
import type { Emission, SourceFile } from '../debug-data';
import type { Cdb, CdbSymbol } from './cdb';
import { frameOf, parameterSlotsOf, scopeOf, showsOmittedPointer, storageOf, type Body } from './frames';
import type { Layout } from './layout';
import { marksInListing, type LineMark } from './listing';
import { withoutDisplaced, type SourceMark } from './optimised';
import { lengthAt } from './rom-match';
import { hasFunction, hasText, type Sources } from './sources';
import { statementsOf } from './statements';
import type { TypeTable } from './types';

export interface SdccContext {
  cdb: Cdb;
  rom: Uint8Array;
  layout: Layout;
  types: TypeTable;
  sources: Sources;
}

export interface ReadFunction {
  function: CFunction;
  address: number;
  emissions: Emission[];
  /** True if the text of each of its lines is known to be as it was compiled. */
  verified: boolean;
}

/** The compiler's spill slots and other temporaries. */
const isTemporary = (name: string): boolean => /^(sloc|__)\d+$/.test(name);

const within = <T extends { romOffset: number }>(items: readonly T[], from: number, to: number): T[] =>
  between(items, from, to, (item) => item.romOffset);

export class FunctionReader {
  private readonly instructions;
  private readonly lines;
  private readonly locals = new Map<string, CdbSymbol[]>();
  /** The modules that were compiled with --fomit-frame-pointer. */
  private readonly omitPointer = new Set<string>();
  private readonly listings = new Map<string, LineMark[][]>();

  constructor(private readonly context: SdccContext) {
    const { cdb, layout } = context;
    this.instructions = layout.inRom(cdb.instructions);
    // A line that is not at an instruction is damaged, or has no code.
    const starts = new Set(this.instructions.map(({ romOffset }) => romOffset));
    const lines = layout.inRom(cdb.lines.toSorted((a, b) => a.line - b.line));
    this.lines = starts.size > 0 ? lines.filter(({ romOffset }) => starts.has(romOffset)) : lines;
    for (const symbol of cdb.symbols) {
      const { declaredIn, function: owner, name, space } = symbol;
      if (owner && 'BR'.includes(space) && !isTemporary(name)) addTo(this.locals, `${declaredIn}.${owner}`, symbol);
    }
    const inBanks = new Set(cdb.starts.filter(({ address }) => address > 0xffff).map(({ key }) => key));
    for (const { declaredIn, name, key } of cdb.symbols.filter(({ isFunction }) => isFunction)) {
      const locals = this.locals.get(`${declaredIn}.${name}`) ?? [];
      if (showsOmittedPointer(locals, inBanks.has(key))) this.omitPointer.add(declaredIn);
    }
  }

  read(): ReadFunction[] {
    const { cdb, layout, rom } = this.context;
    const records = new Map(cdb.symbols.filter(({ isFunction }) => isFunction).map((each) => [each.key, each]));
    const starts = layout.inRom(cdb.starts);
    const ends = new Map(layout.inRom(cdb.ends).map(({ key, romOffset }) => [key, romOffset]));
    return starts.flatMap(({ key, name, module, romOffset, address }, index) => {
      const record = records.get(key);
      // A .noi file has the linker's records alone.
      if (!record && (cdb.modules.length > 0 || within(this.lines, romOffset, romOffset + 1).length === 0)) return [];
      const limit = starts.find((next, at) => at > index && next.romOffset > romOffset)?.romOffset ?? rom.length;
      const instructions = within(this.instructions, romOffset, limit);
      const listing = instructions[0]?.listing;
      const last =
        instructions.findLast((each) => each.listing === listing)?.romOffset ??
        ends.get(key) ??
        within(this.lines, romOffset, limit).at(-1)?.romOffset;
      if (last === undefined || last < romOffset) return [];
      const body = {
        rom,
        romOffset,
        address: address % 0x10000,
        size: Math.min(limit, last + lengthAt(rom, last)) - romOffset,
      };
      return this.readOne(name, record?.declaredIn ?? module ?? listing ?? '', body, listing, record?.isInterrupt);
    });
  }

  private readOne(name: string, module: string, body: Body, listing?: string, isInterrupt = false): ReadFunction {
    const { romOffset, size, address } = body;
    const marks = this.marksOf(body, listing);
    const frame = frameOf(body, isInterrupt);
    const records = this.locals.get(`${module}.${name}`) ?? [];
    const locals = records.map((local) => ({
      name: local.name,
      type: this.context.types.typeOf(local.type, module),
      storage: storageOf(local, frame, this.omitPointer.has(module)),
      scope: scopeOf(local, records, marks, romOffset + size),
    }));
    const { source, placed } = this.inSource(name, marks) ?? {};
    const { emissions = [], bodyOffset = romOffset } =
      source && placed
        ? statementsOf(body, { marks: placed, lastLine: source.lastLine, slots: parameterSlotsOf(records) })
        : {};
    const framePointer = frame.usesIx ? frame.saved : undefined;
    const verified = marks.some(({ text }) => text !== undefined);
    return {
      function: { name, module, romOffset, size, bodyOffset, framePointer, source, locals },
      address,
      emissions,
      verified,
    };
  }

  /** From the module's assembly file if it exists and matches the .cdb, and else from the .cdb. */
  private marksOf({ romOffset, size }: Body, listing?: string): LineMark[] {
    const all = within(this.lines, romOffset, romOffset + size);
    // The end of a function with no return of its own lies at the start of the next.
    const closing = all.reduce((a, b) => (b.romOffset > a.romOffset && b.line < a.line ? a : b), all[0]);
    const recorded = all
      .filter(({ file, block }) => file === closing.file && block >= closing.block)
      .map((each): LineMark => ({ romOffset: each.romOffset, file: each.file, line: each.line, nesting: each }));
    for (const marks of listing === undefined ? [] : this.listingsNamed(listing)) {
      const listed = within(marks, romOffset, romOffset + size);
      const agrees = (mark: LineMark): boolean =>
        listed.some((each) => each.romOffset === mark.romOffset && each.line === mark.line);
      if (listed[0]?.romOffset === romOffset && recorded.every(agrees)) return listed;
    }
    if (recorded.length === 0 || recorded[0].romOffset === romOffset) return withoutDisplaced(recorded);
    return [{ ...recorded.reduce((a, b) => (b.line < a.line ? b : a)), romOffset }, ...withoutDisplaced(recorded)];
  }

  private listingsNamed(name: string): LineMark[][] {
    return getOrCreate(this.listings, name, () => {
      const own = this.instructions.filter(({ listing }) => listing === name);
      const offsets = new Map(own.map(({ line, romOffset }) => [line, romOffset]));
      const files = this.context.sources.named(`${name}.asm`);
      const inOrder = (file: SourceFile): LineMark[] =>
        marksInListing(file.lines, offsets).sort((a, b) => a.romOffset - b.romOffset);
      return files.map(inOrder);
    });
  }

  /** Finds the file of each mark. Inlined lines whose file cannot be used count as the line that calls them. */
  private inSource(name: string, marks: LineMark[]): { source: CFunction['source']; placed: SourceMark[] } | undefined {
    if (marks.length === 0) return undefined;
    const { sources } = this.context;
    const [{ file: written, line: firstLine }] = marks;
    const inFile = (mark: LineMark): boolean => cdbSpelling(mark.file) === cdbSpelling(written);
    const lastLine = marks.reduce(
      (last, mark) => (mark.nesting && inFile(mark) ? Math.max(last, mark.line) : last),
      firstLine,
    );
    const isOwn = (mark: LineMark): boolean => inFile(mark) && mark.line >= firstLine && mark.line <= lastLine;
    const own = marks.filter(isOwn);
    const quoted = own.some(({ text }) => text !== undefined);
    const file = sources.choose(written, (each) =>
      quoted ? own.every((mark) => hasText(each, mark)) : hasFunction(each, name, firstLine, lastLine),
    );
    if (!file) return undefined;
    const placed = marks.flatMap((mark): SourceMark[] => {
      if (isOwn(mark)) return [{ ...mark, file: file.path, text: file.lines[mark.line - 1] }];
      const other = sources.choose(mark.file, (each) => hasText(each, mark));
      if (!other) return [];
      const inlined = functionNameAbove(other, mark.line);
      return [{ ...mark, file: other.path, text: other.lines[mark.line - 1], inlined }];
    });
    return { source: { file: file.path, firstLine, lastLine }, placed };
  }
}

const cdbSpelling = (path: string): string => fileNameOf(path).replace(/\W/g, '_');

function functionNameAbove({ lines }: SourceFile, line: number): string {
  const heading = lines.slice(0, line).findLast((text) => /\binline\b/.test(text));
  return /(\w+)\s*\(/.exec(heading ?? '')?.[1] ?? 'function';
}
