import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { basename, dirname, isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Target } from '../debugger/breakpoints/triggers';
import { Listing, listingText, type Row } from '../debugger/code/listing';
import type { CodePoint } from '../debugger/code/locator';
import type { Engine } from '../debugger/engine';
import { hex } from '../debugger/format';
import { BANK_SIZE } from '../debugger/memory';
import { UserError } from '../debugger/user-error';
import { fileKey, FileMap } from '../project/files/identity';
import { statFile } from '../project/files/read-file';
import { Spellings } from '../project/files/spellings';
import type { ProgramRequest } from '../project/program';
import type { DebugInfo } from '../symbols/debug-info';
import type { SourceLine } from '../symbols/line-map';
import { whyNoLines, whyNotMoved } from '../symbols/missing-lines';
import type { Arguments } from './arguments';
import { BuiltSource, lineMover, readText } from './edited-lines';

export interface Location {
  source: Dap.Source;
  line: number;
  column: number;
}

interface Disassembly {
  source: Dap.Source;
  text: string;
  /** The row that each line shows. */
  lines: Row[];
  current: boolean;
}

/** Code outside ROM is listed so far on either side. */
const RAM_LISTING_REACH = 0x100;

const isFile = (path: string): boolean => typeof statFile(path) !== 'string';

function pathOfUri(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    throw new UserError(`'${uri}' names no file on this system. Give a path, or a file: URI of one.`);
  }
}

/** Between our files and lines and the client's. Code that has no source is given a disassembly to stand in for it. */
export class Sources {
  private firstLine = 1;
  firstColumn = 1;
  private usesUris = false;
  /** For a client that does not itself move breakpoints as their files are edited. */
  followsEdits = false;
  private source = new BuiltSource({ emissions: [] });
  /** Each file as it was when its breakpoints were set, and whether it has been built since. */
  private readonly whenSet = new FileMap<{ text?: string; rebuilt: boolean }>();
  private readonly spellings = new Spellings();
  private readonly disassemblies: Disassembly[] = [];

  initialize(args: Arguments): void {
    this.firstLine = args.flag('linesStartAt1') === false ? 0 : 1;
    this.firstColumn = args.flag('columnsStartAt1') === false ? 0 : 1;
    this.usesUris = args.optionalText('pathFormat') === 'uri';
  }

  launching({ searchRoot, program }: ProgramRequest): void {
    if (searchRoot) this.spellings.addRoot(searchRoot);
    this.spellings.addFolder(dirname(program));
  }

  built(source: BuiltSource): void {
    this.source = source;
    for (const set of this.whenSet.values()) set.rebuilt = true;
    for (const disassembly of this.disassemblies) disassembly.current = false;
  }

  lineFrom(args: Arguments): number {
    return args.integer('line', this.firstLine) - this.firstLine + 1;
  }

  clientLine(line: number): number {
    return line - 1 + this.firstLine;
  }

  pathFrom(source: Arguments): string {
    const given = source.text('path');
    const path = /^file:/i.test(given) ? pathOfUri(given) : given;
    if (isAbsolute(path)) this.spellings.addFile(path);
    return path;
  }

  /** A place in a file as it is now. */
  at(file: string, line: number, column = 1): Location {
    const path = this.spellings.of(file);
    const source = { name: basename(path), path: this.usesUris ? pathToFileURL(path).href : path };
    return { source, line: this.clientLine(line), column: column - 1 + this.firstColumn };
  }

  /** Makes a function that places lines of the build, for one batch of them. */
  placer(): (line: SourceLine) => Location {
    const follow = this.source.follower(readText);
    return (line) => this.at(line.file, follow(line).line);
  }

  /** The lines that the client is about to give are those of the file as it is now. */
  linesComing(path: string): void {
    this.whenSet.set(path, { text: readText(path), rebuilt: false });
  }

  inBuild(target: Target, info: DebugInfo, isBreakpoint = true): Target {
    if (target.kind !== 'line') return target;
    const key = fileKey(target.file.replaceAll('\\', '/'));
    const alike = info.lines.findFile(target.file);
    const same = alike === target.file ? alike : info.lines.files.find((each) => fileKey(each) === key);
    if (same === undefined && alike !== undefined && isFile(alike) && isFile(target.file)) {
      return { kind: 'refused', reason: `This file is not in the program. It has another, ${alike}.` };
    }
    const file = same ?? alike;
    if (file === undefined) {
      const reason = whyNoLines(target.file, info);
      return reason ? { kind: 'refused', reason } : target;
    }
    const set = isBreakpoint ? this.whenSet.get(target.file) : undefined;
    const follows = set?.rebuilt && this.followsEdits;
    const { line, fate } = lineMover(follows ? set.text : readText(file), this.source.textOf(file))(target.line);
    const reason =
      follows || fate !== 'removed'
        ? whyNotMoved({ file, line }, info, this.source.textOf(file))
        : 'This line is not in the running build. Reload or restart to stop here.';
    return reason ? { kind: 'refused', reason } : { ...target, file, line };
  }

  /** A line of a disassembly that shows this instruction. One that does is made if there is none yet. */
  disassemblyAt(point: CodePoint, { machine, info, timeline }: Engine): Location {
    const shows = ({ address, offset, bytes }: Row): boolean =>
      address === point.address &&
      offset === point.offset &&
      bytes.every(
        (byte, at) =>
          byte === (offset < 0 ? machine.peek((address + at) & 0xffff) : (machine.memory('rom')[offset + at] ?? byte)),
      );
    let disassembly = this.disassemblies.find(({ current, lines }) => current && lines.some(shows));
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
      const sourceReference = this.disassemblies.length + 1;
      const source = { name: `${title}.asm`, sourceReference, origin: 'disassembly' };
      disassembly = { source, current: true, ...listingText(`${title}, disassembled`, rows, point.address) };
      this.disassemblies.push(disassembly);
    }
    const line = this.clientLine(disassembly.lines.findLastIndex(shows) + 1);
    return { source: disassembly.source, line, column: this.firstColumn };
  }

  disassemblyText(reference: number): string {
    const disassembly = this.disassemblies[reference - 1];
    if (!disassembly) throw new UserError('This disassembly is from an earlier run. Close it.');
    return disassembly.text;
  }

  /** The instruction at or after a line of a disassembly, and its own line. */
  disassemblyRow(source: Arguments, line: number): { row: Row; line: number } | undefined {
    const disassembly = this.disassemblies[source.integer('sourceReference') - 1];
    const name = source.optionalText('name');
    if (!disassembly || (name !== undefined && name !== disassembly.source.name)) return undefined;
    const row = disassembly.lines[line - 1];
    return row && { row, line: disassembly.lines.lastIndexOf(row) + 1 };
  }
}
