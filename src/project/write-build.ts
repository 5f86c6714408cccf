// What a build writes: the ROM, its symbols, and the converted art that has changed.
import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Diagnostic } from '../asm/diagnostic';
import { writeSymbolFile } from '../asm/output/symbol-file';
import type { Assembly } from '../asm/result';
import type { ProjectArt } from './assets/project-art';
import { isDevice } from './atomic-write';
import { fileError } from './faults';
import type { Disk } from './files/disk';
import { isSameFile } from './files/identity';
import { extensionOf } from './files/paths';
import { backupWarning, recordAsOwn, WriteError, writeOutputs, type Output } from './output/write-outputs';
import { symbolsPathFor } from './rom-path';
import { SOURCE_EXTENSIONS } from './search/outline';

export interface BuildOutputs {
  romPath: string;
  /** The ROM that the project's build script links. */
  scriptOutput?: string;
  assembly: Assembly;
  art: ProjectArt;
  inputs: string[];
}

/** Writes all of it or nothing, and adds to `diagnostics` why not, or which files it kept a copy of. */
export function writeBuild(
  disk: Disk,
  { romPath, scriptOutput, assembly, art, inputs }: BuildOutputs,
  diagnostics: Diagnostic[],
): { rom: string; symbols: string } | undefined {
  const refuse = (path: string, cause: string, remedy = 'Choose another output.'): undefined =>
    void diagnostics.push(fileError(path, 'cannot-write', { message: `Cannot write this file: ${cause}.`, remedy }));
  const symbols = symbolsPathFor(romPath);
  const taken = [romPath, symbols].find((path) => art.makes(path));
  if (taken) return refuse(taken, 'an asset is written there');
  if (extensionOf(romPath) === '.sym') return refuse(romPath, 'the symbols go there');
  if (SOURCE_EXTENSIONS.includes(extensionOf(romPath)) && !existsSync(romPath))
    return refuse(romPath, 'it is named like a source file');

  const isScriptOutput = scriptOutput !== undefined && isSameFile(scriptOutput, romPath);
  const outputs: Output[] = [{ kind: 'rom', path: romPath, data: assembly.rom, reproducible: true, isScriptOutput }];
  // Nothing belongs beside /dev/null, which is for a build that only checks.
  const artFiles = isDevice(romPath) ? [] : art.files;
  if (!isDevice(romPath)) {
    const nameOf = (path: string): string => relative(dirname(romPath), path).replaceAll('\\', '/');
    // Node has its own CRC from 20.15 on; before that this is undefined, and ours is used.
    const data = writeSymbolFile(assembly, { nameOf, read: (path) => art.over(disk).read(path), crc32 });
    outputs.push({ kind: 'symbols', path: symbols, data, reproducible: true });
  }
  // Art that the disk holds already keeps its date, for `make`.
  const unchanged = artFiles.filter(({ path, data }) => {
    const stored = disk.read(path);
    return typeof stored !== 'string' && stored.equals(data as Uint8Array);
  });
  outputs.push(...artFiles.filter((file) => !unchanged.includes(file)));
  try {
    diagnostics.push(...writeOutputs(outputs, inputs).map(backupWarning));
    recordAsOwn(unchanged);
    return { rom: romPath, symbols };
  } catch (error) {
    if (error instanceof WriteError) return refuse(error.path, error.reason, error.remedy);
    throw error;
  }
}
