// Directives that read other files.
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { fileNameOf } from '../../base/paths';
import type { Macro } from '../assembling/call-stack';
import type { Directives } from '../assembling/directive-table';
import { folderOf, normalisePath } from '../assembling/files';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { evaluateNow } from '../expressions/operations';
import { isAtName, readInRange, readInteger, readName, readPath, readTextOrName } from '../expressions/readers';
import { FAILED } from '../expressions/value';
import { LIMITS } from '../limits';
import { LimitError } from '../reporting/reporter';
import { filterResult, readMacro, runFilter } from './macros';

const INCLUDE_OPTIONS = new Set(['namespace', 'isolated', 'once', 'latestdir', 'relativedir']);

export function locate(unit: Unit, name: string, from: number, firstFolder?: string): string {
  const path = unit.search.find(name, firstFolder);
  if (path !== undefined) {
    unit.build.recorder?.files.push({ site: unit.site(from), path });
    return path;
  }
  const folders = [...new Set(unit.search.folders().map((folder) => folder.replace(/(?<=.)[\\/]$/, '')))];
  const remedy = `Check the name, or add its folder to "includeDirs" in mode4.json. Looked in ${folders.join(', ')}.`;
  return unit.fail('missing-file', `Cannot find "${name}".`, remedy, from);
}

function failToRead(unit: Unit, path: string, { reason }: UserError, from: number): never {
  const remedy = reason === 'it is not text' ? "Use '.incbin' for data." : 'Check the file.';
  unit.fail('unreadable-file', `Cannot read "${fileNameOf(path)}": ${reason}.`, remedy, from);
}

export function bytesOf(unit: Unit, path: string, from: number): Uint8Array {
  const bytes = unit.build.files.bytes(path);
  return bytes instanceof UserError ? failToRead(unit, path, bytes, from) : bytes;
}

/** Reads a file's name at the cursor, and then the file. */
export function readFile(unit: Unit): Uint8Array {
  const from = unit.startOperand();
  return bytesOf(unit, locate(unit, readPath(unit), from), from);
}

function acceptFolder(unit: Unit): string | undefined {
  if (unit.acceptWord('latestdir')) return unit.search.latestFolder ?? unit.build.request.workingDirectory;
  return unit.acceptWord('relativedir') ? folderOf(unit.source.path) : undefined;
}

/** A file may include itself as long as conditions end it, so only the depth shows a cycle. */
function failWithIncludeCycle(unit: Unit, path: string): never {
  const includes = [{ site: unit.site(), path }];
  for (let call = unit.call, inner = unit.source; call; inner = call.source, call = call.call) {
    if (call.macro === undefined) includes.unshift({ site: call, path: inner.path });
  }
  const open = [unit.root.path];
  const closing = includes.find((include) => open.includes(include.path) || !open.push(include.path));
  const cycle = closing && [...open.slice(open.indexOf(closing.path)), closing.path].map(fileNameOf).join(' > ');
  throw new LimitError({
    code: 'include-cycle',
    message: cycle
      ? `Files include each other in a cycle: ${cycle}.`
      : `Includes nest more than ${LIMITS.includeDepth} deep.`,
    remedy: "Remove one '.include', or guard the file with '.ifndef'.",
    site: closing?.site ?? unit.site(),
  });
}

function readIncludeName(unit: Unit): string {
  let name = readPath(unit);
  while (unit.hasMore() && !INCLUDE_OPTIONS.has(unit.word)) {
    const from = unit.at;
    const isNumber = !isAtName(unit) || typeof unit.definitions.lookUp(unit.source.textOf(from)) === 'number';
    const piece = isNumber ? unit.parser.read() : readPath(unit);
    name += typeof piece === 'string' ? piece : toInteger(evaluateNow(unit, piece, from));
  }
  return name;
}

function include(unit: Unit): void {
  const { build } = unit;
  const hadMissingSource = build.hasMissingSource;
  build.hasMissingSource = true;
  const from = unit.startOperand();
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
  if (source instanceof UserError) failToRead(unit, path, source, from);
  build.hasMissingSource = hadMissingSource;
  unit.search.latestFolder = folderOf(path);
  if (unit.calls.areIncludesTooDeep()) failWithIncludeCycle(unit, path);
  const inclusions = unit.calls.inclusion.pasted.get(unit.statementAt) ?? [];
  unit.calls.inclusion.pasted.set(unit.statementAt, inclusions);
  build.countRecords(4);
  if (!isOnce || inclusions.length === 0) inclusions.push({ source, namespace, isIsolated, pasted: new Map() });
  if (inclusions.length > 1) {
    const message = 'As in WLA-DX, each time this line is reached, all that it has included before is assembled again.';
    unit.warn(
      'repeated-include',
      message,
      "Add 'once' if it is always the same file; else move it out of the macro or loop.",
    );
  }
  unit.calls.enterFiles(inclusions);
}

interface BinaryOptions {
  skip: number;
  read?: number;
  swap: boolean;
  /** The names to define as the size of the file, and as the size of the part that is read. */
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
  unit.build.countSteps(part.length >> 2);
  return part.map((_, at) => part[at + group - 1 - 2 * (at % group)]);
}

function includeBinary(unit: Unit): void {
  const from = unit.startOperand();
  const name = readPath(unit);
  const options = readBinaryOptions(unit);
  const entries = options.sizeNames.map(
    (size) => size && unit.definitions.assign(unit.scope.definitionPrefix + size, FAILED),
  );
  const path = locate(unit, name, from, options.folder);
  const file = bytesOf(unit, path, from);
  const bytes = selectBytes(unit, file, options);
  unit.search.latestFolder = folderOf(path);
  entries.forEach((entry, index) => entry && (entry.value = (index === 0 ? file : bytes).length));
  const { output } = unit;
  const { filter, filterSize } = options;
  if (!filter) {
    const at = output.reserve(bytes.length);
    if (bytes.length > 0 && !output.field) output.log.markAsBinary(path, options.skip);
    return output.bytes.set(bytes, at);
  }
  for (let at = 0; at < bytes.length; at += filterSize) {
    const chunk = bytes.subarray(at, at + filterSize).reduceRight((value, byte) => (value << 8) | byte, 0);
    runFilter(unit, filter, [chunk, at / filterSize, filterSize], 3);
    output.value(filterResult(unit, filter), filterSize, from);
  }
}

export const INCLUDE_DIRECTIVES: Directives = {
  'include inc': include,
  incdir: (unit) => {
    const folder = normalisePath(readPath(unit));
    unit.search.incdir = folder === '' || folder.endsWith('/') ? folder : `${folder}/`;
  },
};

export const BINARY_DIRECTIVES: Directives = { incbin: includeBinary };
