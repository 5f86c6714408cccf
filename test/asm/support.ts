import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { assemble } from '../../src/asm/assemble';
import { type SymbolFileContext, writeSymbolFile } from '../../src/asm/output/symbol-file';
import type { AssemblyRequest, FileAccess } from '../../src/asm/request';
import type { Assembly } from '../../src/asm/result';

export type Files = Record<string, string | Uint8Array>;
export type Options = Partial<AssemblyRequest>;

export const DATE = new Date('2024-03-15T12:00:00Z');
const FILLER = 0xee;

/** Four banks of 1 KB. A test's own source starts on line 1, since this is included from the same line. */
export const MAP = `.memorymap
defaultslot 0
slotsize $400
slot 0 $0000
slot 1 $4000
slot 2 $8000
slot 3 $c000
.endme
.rombanksize $400
.rombanks 4
.emptyfill $ee
`;

function findOnDisk(directory: string, name: string) {
  const path = resolve(directory, name);
  return existsSync(path) && statSync(path).isFile() ? path : undefined;
}

const sourceName = (objectName: string) => objectName.replace(/\.\w+$/, '.asm');

export const DISK: FileAccess = {
  find: findOnDisk,
  read: (path) => readFileSync(path),
  findSource: (directory, objectName) => findOnDisk(directory, sourceName(objectName)),
};

/** The files are in the folder /game. */
function inMemory(files: Files): FileAccess {
  const contents = new Map(Object.entries(files).map(([name, data]) => [posix.resolve('/game', name), data]));
  const find = (directory: string, name: string) => [posix.resolve(directory, name)].find((path) => contents.has(path));
  return {
    find,
    read: (path) => {
      const data = contents.get(path) ?? assert.fail(`${path} is read without being found`);
      return typeof data === 'string' ? Buffer.from(data) : data;
    },
    findSource: (directory, objectName) => find(directory, sourceName(objectName)),
  };
}

/** Builds the first of the files. */
export function buildFiles(files: Files, options: Options = {}): Assembly {
  const entry = posix.resolve('/game', Object.keys(files)[0]);
  return assemble({ entry, files: inMemory(files), workingDirectory: '/game', date: DATE, ...options });
}

/** Builds source that has no memory map of its own, as /game/main.asm. */
export function build(source: string, files: Files = {}, options: Options = {}): Assembly {
  return buildFiles({ 'root.asm': `${MAP}.include "main.asm"`, 'main.asm': source, ...files }, options);
}

export function errorsOf({ diagnostics }: Assembly) {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** In hex, without the filler at the end. */
export function bytesOf(assembly: Assembly): string {
  assert.deepEqual(errorsOf(assembly), []);
  const used = assembly.rom.subarray(0, assembly.rom.findLastIndex((byte) => byte !== FILLER) + 1);
  return Array.from(used, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

export function check(source: string, bytes: string, files: Files = {}, options: Options = {}) {
  assert.equal(bytesOf(build(source, files, options)), bytes);
}

export function symbolText(assembly: Assembly, context: SymbolFileContext): string {
  return Buffer.from(writeSymbolFile(assembly, context)).toString();
}
