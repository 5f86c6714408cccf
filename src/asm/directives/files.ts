// Directives that read other files.
import { plural } from '../../base/format';
import { enterFiles, type Macro } from '../assembling/calls';
import { fileNameOf, folderOf, normalised } from '../assembling/files';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { readValue } from '../expressions/parser';
import { isAtName, known, readInRange, readInteger, readName, readPath, readTextOrName } from '../expressions/readers';
import { FAILED } from '../expressions/value';
import { LIMITS } from '../limits';
import { Fault, Refusal } from '../reporting/reporter';
import { Token } from '../syntax/source';
import { assign, define } from './definitions';
import type { Directives } from './directives';
import { filterResult, readMacro, runFilter } from './macros';

const INCLUDE_OPTIONS = new Set(['namespace', 'isolated', 'once', 'latestdir', 'relativedir']);

function locate(unit: Unit, name: string, from: number, firstFolder?: string): string {
  const path = unit.findFile(name, firstFolder);
  if (path !== undefined) {
    unit.build.recorder?.files.push({ site: unit.site(from), path });
    return path;
  }
  const folders = [...new Set(unit.searchFolders().map((folder) => folder.replace(/(?<=.)[\\/]$/, '')))];
  const remedy = `Check the name, or add its folder to "includeDirs" in mode4.json. Looked in ${folders.join(', ')}.`;
  return unit.fail('missing-file', `Cannot find "${name}".`, remedy, from);
}

function failToRead(unit: Unit, path: string, why: string, from: number): never {
  const remedy = why === 'it is not text' ? "Use '.incbin' for data." : 'Check the file.';
  unit.fail('unreadable-file', `Cannot read "${fileNameOf(path)}": ${why}.`, remedy, from);
}

function bytesOf(unit: Unit, path: string, from: number): Uint8Array {
  const bytes = unit.build.files.bytes(path);
  return typeof bytes === 'string' ? failToRead(unit, path, bytes, from) : bytes;
}

/** Reads a file's name at the cursor, and then the file. */
export function readFile(unit: Unit): Uint8Array {
  unit.hasMore();
  const from = unit.at;
  return bytesOf(unit, locate(unit, readPath(unit), from), from);
}

function acceptFolder(unit: Unit): string | undefined {
  if (unit.acceptWord('latestdir')) return unit.latestFolder ?? unit.build.request.workingDirectory;
  return unit.acceptWord('relativedir') ? folderOf(unit.source.path) : undefined;
}

/** A file may include itself as long as conditions end it, so only the depth shows a cycle. */
function refuseCycle(unit: Unit, path: string): never {
  const includes = [{ site: unit.site(), path }];
  for (let call = unit.call, inner = unit.source; call; inner = call.source, call = call.call) {
    if (call.macro === undefined) includes.unshift({ site: call, path: inner.path });
  }
  const open = [unit.root.path];
  const closing = includes.find((include) => open.includes(include.path) || !open.push(include.path));
  const cycle = closing && [...open.slice(open.indexOf(closing.path)), closing.path].map(fileNameOf).join(' > ');
  throw new Refusal({
    code: 'include-cycle',
    message: cycle
      ? `Files include each other without end: ${cycle}.`
      : `Includes nest more than ${LIMITS.includeDepth} deep.`,
    remedy: "Remove one '.include', or guard the file with '.ifndef'.",
    site: closing?.site ?? unit.site(),
  });
}

function readIncludeName(unit: Unit): string {
  let name = readPath(unit);
  while (unit.hasMore() && !INCLUDE_OPTIONS.has(unit.word)) {
    const from = unit.at;
    const isNumber = !isAtName(unit) || typeof unit.definitionOf(unit.source.textOf(from)) === 'number';
    const piece = isNumber ? readValue(unit) : readPath(unit);
    name += typeof piece === 'string' ? piece : toInteger(known(unit, piece, from));
  }
  return name;
}

function include(unit: Unit): void {
  const { build } = unit;
  const wasIncomplete = build.isIncomplete;
  build.isIncomplete = true;
  unit.hasMore();
  const from = unit.at;
  const name = readIncludeName(unit);
  let namespace = '';
  let folder: string | undefined;
  let isIsolated = false;
  let isOnce = false;
  while (unit.hasMore()) {
    if (unit.acceptWord('namespace')) namespace = `${readTextOrName(unit, 'a namespace')}.`;
    else if (unit.acceptWord('isolated')) isIsolated = true;
    else if (unit.acceptWord('once')) isOnce = true;
    else folder = acceptFolder(unit) ?? unit.expected("'namespace', 'isolated', 'once', 'latestdir' or 'relativedir'");
  }
  const path = locate(unit, name, from, folder);
  const source = build.files.source(path);
  if (typeof source === 'string') failToRead(unit, path, source, from);
  build.isIncomplete = wasIncomplete;
  unit.latestFolder = folderOf(path);
  if (isNestedTooDeep(unit)) refuseCycle(unit, path);
  const inclusions = unit.inclusion.pasted.get(unit.statementAt) ?? [];
  unit.inclusion.pasted.set(unit.statementAt, inclusions);
  build.record(4);
  if (!isOnce || inclusions.length === 0) inclusions.push({ source, namespace, isIsolated, pasted: new Map() });
  if (inclusions.length > 1) {
    const message = 'As in WLA-DX, each time this line is reached, all that it has included before is assembled again.';
    unit.warn(
      'repeated-include',
      message,
      "Add 'once' if it is always the same file; else move it out of the macro or loop.",
    );
  }
  enterFiles(unit, inclusions);
}

function isNestedTooDeep(unit: Unit): boolean {
  if (unit.includeDepth <= LIMITS.includeDepth) return false;
  let depth = 0;
  for (let call = unit.call; call; call = call.call) if (call.macro === undefined) depth++;
  unit.build.spend(unit.frames.length);
  return depth >= LIMITS.includeDepth;
}

interface BinaryOptions {
  skip: number;
  read?: number;
  swap: boolean;
  /** The definitions that are to get the size of the file, and of the part that is read. */
  sizeNames: [string?, string?];
  filter?: Macro;
  filterSize: number;
  folder?: string;
}

function readBinaryOptions(unit: Unit): BinaryOptions {
  const options: BinaryOptions = { skip: 0, swap: false, sizeNames: [], filterSize: 1 };
  while (unit.hasMore()) {
    if (unit.acceptWord('skip')) options.skip = readInRange(unit, "'skip'", 0, LIMITS.outputBytes);
    else if (unit.acceptWord('read')) options.read = readInteger(unit);
    else if (unit.acceptWord('swap')) options.swap = true;
    else if (unit.acceptWord('fsize')) options.sizeNames[0] = readName(unit);
    else if (unit.acceptWord('freadsize')) options.sizeNames[1] = readName(unit);
    else if (unit.acceptWord('filter')) options.filter = readMacro(unit);
    else if (unit.acceptWord('filtersize')) options.filterSize = readInRange(unit, "'filtersize'", 1, 4);
    else options.folder = acceptFolder(unit) ?? unit.expected("an option such as 'skip', 'read' or 'fsize'");
  }
  return options;
}

function selectBytes(
  unit: Unit,
  file: Uint8Array,
  { skip, read = file.length - skip, swap, filterSize }: BinaryOptions,
): Uint8Array {
  const end = read >= 0 ? skip + read : file.length + read;
  if (skip > file.length || end > file.length || end < skip) {
    const message = `The file has ${plural(file.length, 'byte')}, but this needs ${skip + (skip > file.length ? 0 : Math.abs(read))}.`;
    unit.fail('out-of-range', message, "Check 'skip' and 'read'.");
  }
  const part = file.subarray(skip, end);
  if (!swap) return part;
  const group = Math.max(filterSize, 2);
  if (part.length % group !== 0) {
    unit.fail('out-of-range', `'swap' needs a multiple of ${group} bytes.`, "Limit them with 'read'.");
  }
  unit.build.spend(part.length >> 2);
  return part.map((_, at) => part[at + group - 1 - 2 * (at % group)]);
}

function includeBinary(unit: Unit): void {
  unit.hasMore();
  const from = unit.at;
  const name = readPath(unit);
  const options = readBinaryOptions(unit);
  const entries = options.sizeNames.map((size) => size && assign(unit, unit.definitionPrefix + size, FAILED));
  const path = locate(unit, name, from, options.folder);
  const file = bytesOf(unit, path, from);
  const bytes = selectBytes(unit, file, options);
  unit.latestFolder = folderOf(path);
  entries.forEach((entry, index) => entry && (entry.value = (index === 0 ? file : bytes).length));
  const { output } = unit;
  const { filter, filterSize } = options;
  if (!filter) {
    const at = output.reserve(bytes.length);
    return output.bytes.set(bytes, at);
  }
  for (let at = 0; at < bytes.length; at += filterSize) {
    const chunk = bytes.subarray(at, at + filterSize).reduceRight((value, byte) => (value << 8) | byte, 0);
    runFilter(unit, filter, [chunk, at / filterSize, filterSize], 3);
    output.value(filterResult(unit, filter), filterSize, from);
  }
}

function readHandle(unit: Unit): { bytes: Uint8Array; position: number } {
  unit.hasMore();
  const from = unit.at;
  const name = readName(unit, "a file's handle");
  const file = unit.openFiles.get(name);
  if (file) return file;
  // What this line would have defined is no news either.
  if (unit.hasMore() && unit.kind === Token.Name) assign(unit, readName(unit), FAILED);
  if (unit.build.excused.has(name)) throw new Fault();
  return unit.fail('unknown-name', `No file is open as '${name}'.`, "Open it with '.fopen'.", from);
}

function open(unit: Unit): void {
  const from = unit.at;
  const name = readPath(unit);
  const handle = readName(unit, "a name for the file's handle");
  unit.build.record(1);
  unit.build.excused.add(handle);
  unit.openFiles.set(handle, { bytes: bytesOf(unit, locate(unit, name, from), from), position: 0 });
  unit.build.excused.delete(handle);
}

function seek(unit: Unit): void {
  const file = readHandle(unit);
  const distance = readInteger(unit);
  unit.hasMore();
  const origin = { start: 0, current: file.position, end: file.bytes.length }[unit.word];
  if (typeof origin !== 'number') unit.expected("'start', 'current' or 'end'");
  unit.at++;
  if (origin + distance < 0) unit.fail('out-of-range', 'This is before the start of the file.', 'Check the distance.');
  file.position = origin + distance;
}

function readByte(unit: Unit): void {
  const file = readHandle(unit);
  const byte = file.bytes[file.position++];
  assign(unit, unit.definitionPrefix + readName(unit), byte ?? FAILED);
  if (byte === undefined)
    unit.fail('out-of-range', 'This reads past the end of the file.', "Get its size with '.fsize'.");
}

export const FILE_DIRECTIVES: Directives = {
  'include inc': include,
  incdir: (unit) => {
    const folder = normalised(readPath(unit));
    unit.includeFolder = folder === '' || folder.endsWith('/') ? folder : `${folder}/`;
  },
  fopen: open,
  fclose: (unit) => {
    const from = unit.at;
    readHandle(unit);
    unit.at = from;
    unit.openFiles.delete(readName(unit));
  },
  fsize: (unit) => {
    const { bytes } = readHandle(unit);
    define(unit, unit.definitionPrefix + readName(unit), bytes.length);
  },
  ftell: (unit) => {
    const { position } = readHandle(unit);
    assign(unit, unit.definitionPrefix + readName(unit), position);
  },
  fseek: seek,
  fread: readByte,
};

export const BINARY_DIRECTIVES: Directives = { incbin: includeBinary };
