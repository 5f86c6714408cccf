// `.fopen` and the directives that read a file byte by byte.
import type { Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { readInteger, readName, readPath } from '../expressions/readers';
import { FAILED } from '../expressions/value';
import { StatementError } from '../reporting/reporter';
import { Token } from '../syntax/source';
import { bytesOf, locate } from './files';

interface OpenFile {
  bytes: Uint8Array;
  position: number;
}

/** By the name of each handle. */
type OpenFiles = Map<string, OpenFile>;

function readHandle(unit: Unit, files: OpenFiles): OpenFile {
  const from = unit.startOperand();
  const name = readName(unit, "a file's handle");
  const file = files.get(name);
  if (file) return file;
  // Define the line's result as failed, so that its uses are not reported too.
  if (unit.hasMore() && unit.kind === Token.Name) unit.definitions.assign(readName(unit), FAILED);
  if (unit.build.skippedNames.has(name)) throw new StatementError();
  return unit.fail('unknown-name', `No file is open as '${name}'.`, "Open it with '.fopen'.", from);
}

function open(unit: Unit, files: OpenFiles): void {
  const from = unit.at;
  const name = readPath(unit);
  const handle = readName(unit, "a name for the file's handle");
  unit.build.countRecords(1);
  unit.build.skippedNames.add(handle);
  files.set(handle, { bytes: bytesOf(unit, locate(unit, name, from), from), position: 0 });
  unit.build.skippedNames.delete(handle);
}

function seek(unit: Unit, file: OpenFile): void {
  const distance = readInteger(unit);
  unit.hasMore();
  const origin = { start: 0, current: file.position, end: file.bytes.length }[unit.word];
  if (typeof origin !== 'number') unit.expected("'start', 'current' or 'end'");
  unit.at++;
  if (origin + distance < 0) unit.fail('out-of-range', 'This is before the start of the file.', 'Check the distance.');
  file.position = origin + distance;
}

function readByte(unit: Unit, file: OpenFile): void {
  const byte = file.bytes[file.position++];
  unit.definitions.assign(unit.scope.definitionPrefix + readName(unit), byte ?? FAILED);
  if (byte === undefined)
    unit.fail('out-of-range', 'This reads past the end of the file.', "Get its size with '.fsize'.");
}

export const fileReadingDirectives = (files: OpenFiles = new Map()): Directives => ({
  fopen: (unit) => open(unit, files),
  fclose: (unit) => {
    const from = unit.at;
    readHandle(unit, files);
    unit.at = from;
    files.delete(readName(unit));
  },
  fsize: (unit) => {
    const { bytes } = readHandle(unit, files);
    unit.definitions.define(unit.scope.definitionPrefix + readName(unit), bytes.length);
  },
  ftell: (unit) => {
    const { position } = readHandle(unit, files);
    unit.definitions.assign(unit.scope.definitionPrefix + readName(unit), position);
  },
  fseek: (unit) => seek(unit, readHandle(unit, files)),
  fread: (unit) => readByte(unit, readHandle(unit, files)),
});
