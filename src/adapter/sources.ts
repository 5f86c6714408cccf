import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UserError } from '../base/errors';
import { hex } from '../base/format';
import { basename, dirname, extname, isAbsolute, stemOf } from '../base/paths';
import { Listing, listingText, type Row } from '../debugger/code/listing';
import type { CodePoint } from '../debugger/code/locator';
import type { Engine } from '../debugger/engine';
import { BANK_SIZE } from '../debugger/memory';
import type { SourceMap } from '../debugger/source/source-map';
import type { Host } from '../host/host';
import { Spellings } from '../host/spellings';
import type { ProgramRequest } from '../project/program';
import type { SourceLine } from '../symbols/line-map';
import { integer, parseArguments, text } from '../base/arguments';
import type { ArgumentsOf, ClientSource } from './request-schemas';

export interface Location {
  source: Dap.Source;
  line: number;
  column: number;
}

/** A text that is in no file: a disassembly, or a file as it was built. */
interface Document {
  source: Dap.Source;
  text: string;
  /** The row that each line of a disassembly shows. */
  lines: Row[];
  current: boolean;
}

/** Code outside ROM is listed for this many bytes on either side. */
const RAM_LISTING_REACH = 0x100;

const AS_BUILT = 'the running build';

function pathOfUri(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    throw new UserError(`'${uri}' names no file on this system. Give a path, or a file: URI of one.`);
  }
}

/** Converts paths and lines to and from the client's. Code that has no source is shown as a disassembly. */
export class Sources {
  private firstLine = 1;
  firstColumn = 1;
  private usesUris = false;
  private readonly spellings: Spellings;
  private readonly documents: Document[] = [];

  constructor(
    host: Host,
    private readonly map: SourceMap,
  ) {
    this.spellings = new Spellings(host);
  }

  initialize(args: ArgumentsOf<'initialize'>): void {
    this.firstLine = Number(args.linesStartAt1);
    this.firstColumn = Number(args.columnsStartAt1);
    this.usesUris = args.pathFormat === 'uri';
  }

  addRoots({ searchRoot, program }: ProgramRequest): void {
    if (searchRoot) this.spellings.addRoot(searchRoot);
    this.spellings.addFolder(dirname(program));
  }

  onNewBuild(): void {
    for (const disassembly of this.documents) disassembly.current = false;
  }

  lineFrom(line: number): number {
    return parseArguments({ line: integer(this.firstLine) }, { line }).line - this.firstLine + 1;
  }

  clientLine(line: number): number {
    return line - 1 + this.firstLine;
  }

  pathFrom(source: ClientSource): string {
    const given = parseArguments({ path: text }, source).path;
    const path = /^file:/i.test(given) ? pathOfUri(given) : given;
    if (isAbsolute(path)) this.spellings.addFile(path);
    return path;
  }

  /** A place in the running build, where the user sees it. */
  at(file: string, line: number, column = 1): Location {
    return this.locationOf(file, this.map.view().fromBuild({ file, line }).line, column);
  }

  /** A place in a file on disk, such as that of a build's error, where the user sees it. */
  onDisk(file: string, line: number, column = 1): Location {
    return this.locationOf(file, this.map.view().fromDisk({ file, line }).line, column);
  }

  /** Makes a function that places lines of the build, for one batch of them. A deleted line is shown as it was built. */
  placer(): (line: SourceLine) => Location {
    const view = this.map.view();
    return ({ file, line }) => {
      const moved = view.fromBuild({ file, line });
      const isGone = moved.fate === 'removed' || view.shown(file).text === undefined;
      const text = isGone ? this.map.build.textOf(file) : undefined;
      if (text === undefined) return this.locationOf(file, moved.line);
      return { source: this.asBuilt(file, text), line: this.clientLine(line), column: this.firstColumn };
    };
  }

  /** Where the user sees each frame of the call stack. A frame in no file has null. */
  frameLines({ frames }: Engine): (number | null)[] {
    const place = this.placer();
    const locations = frames.map(({ source }) => source && place(source));
    return locations.map((location) => (location?.source.path ? location.line : null));
  }

  /** Whether the source is our copy of a file as it was built. */
  isAsBuilt(source: ClientSource): boolean {
    return this.documents[source.sourceReference - 1]?.source.origin === AS_BUILT;
  }

  private locationOf(file: string, line: number, column = 1): Location {
    const path = this.spellings.of(file);
    const source = { name: basename(path), path: this.usesUris ? pathToFileURL(path).href : path };
    return { source, line: this.clientLine(line), column: column - 1 + this.firstColumn };
  }

  private asBuilt(file: string, text: string): Dap.Source {
    const name = `${stemOf(file)} (as built)${extname(file)}`;
    const known = this.documents.find((each) => each.source.name === name && each.text === text);
    if (known) return known.source;
    const source = { name, sourceReference: this.documents.length + 1, origin: AS_BUILT };
    this.documents.push({ source, text, lines: [], current: false });
    return source;
  }

  /** A line of a disassembly that shows this instruction. The disassembly is made if there is none yet. */
  disassemblyAt(point: CodePoint, { machine, info, timeline }: Engine): Location {
    const shows = ({ address, offset, bytes }: Row): boolean =>
      address === point.address &&
      offset === point.offset &&
      bytes.every(
        (byte, at) =>
          byte === (offset < 0 ? machine.peek((address + at) & 0xffff) : (machine.memory('rom')[offset + at] ?? byte)),
      );
    let disassembly = this.documents.find(({ current, lines }) => current && lines.some(shows));
    if (!disassembly) {
      const inRom = point.offset >= 0;
      const from = inRom ? point.address - (point.address % BANK_SIZE) : Math.max(0, point.address - RAM_LISTING_REACH);
      const to = inRom ? from + BANK_SIZE : Math.min(0x10000, point.address + RAM_LISTING_REACH);
      const where = inRom
        ? `Bank ${Math.floor(point.offset / BANK_SIZE)}`
        : machine.locate(point.address).space.toUpperCase();
      const title = `${where} at ${hex(from, 4)}`;
      const entries = timeline.stack.active.map(({ entry }) => entry);
      const rows = new Listing(machine, info, point, entries).rows(from, to);
      const sourceReference = this.documents.length + 1;
      const source = { name: `${title}.asm`, sourceReference, origin: 'disassembly' };
      disassembly = { source, current: true, ...listingText(`${title}, disassembled`, rows, point.address) };
      this.documents.push(disassembly);
    }
    const line = this.clientLine(disassembly.lines.findLastIndex(shows) + 1);
    return { source: disassembly.source, line, column: this.firstColumn };
  }

  disassemblyText(reference: number): string {
    const disassembly = this.documents[reference - 1];
    if (!disassembly) throw new UserError('This disassembly is from an earlier run. Close it.');
    return disassembly.text;
  }

  /** The instruction at or after a line of a disassembly, and its own line. */
  disassemblyRow(source: ClientSource, line: number): { row: Row; line: number } | undefined {
    const disassembly = this.documents[source.sourceReference - 1];
    if (!disassembly || (source.name !== undefined && source.name !== disassembly.source.name)) return undefined;
    const row = disassembly.lines[line - 1];
    return row && { row, line: disassembly.lines.lastIndexOf(row) + 1 };
  }
}
