// What a build writes: the ROM, its symbols, and the converted art that has changed.
import { writeSymbolFile } from '../../asm/output/symbol-file';
import type { Assembly } from '../../asm/result';
import { fileError, type Diagnostic } from '../../base/diagnostic';
import { equalBytes } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { dirname, extensionOf, relative } from '../../base/paths';
import { backupWarning } from '../../host/output/backups';
import type { Output } from '../../host/output/outputs';
import type { ProjectArt } from '../assets/project-art';
import type { Disk } from '../disk';
import { symbolsPathFor } from '../rom-path';
import { SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';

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
  const { host } = disk;
  const refuse = (path: string, cause: string, remedy = 'Choose another output.'): undefined =>
    void diagnostics.push(fileError(path, 'cannot-write', { message: `Cannot write this file: ${cause}.`, remedy }));
  const symbols = symbolsPathFor(host, romPath);
  const taken = [romPath, symbols].find((path) => art.makes(path));
  if (taken) return refuse(taken, 'an asset is written there');
  if (extensionOf(romPath) === '.sym') return refuse(romPath, 'the symbols go there');
  if (SOURCE_EXTENSIONS.includes(extensionOf(romPath)) && !host.files.exists(romPath))
    return refuse(romPath, 'it is named like a source file');

  const isScriptOutput = scriptOutput !== undefined && host.files.isSame(scriptOutput, romPath);
  const outputs: Output[] = [{ kind: 'rom', path: romPath, data: assembly.rom, reproducible: true, isScriptOutput }];
  // Nothing belongs beside /dev/null, which is for a build that only checks.
  const artFiles = host.outputs.isDevice(romPath) ? [] : art.files;
  if (!host.outputs.isDevice(romPath)) {
    const nameOf = (path: string): string => relative(dirname(romPath), path).replaceAll('\\', '/');
    const { crc32 } = host.codecs;
    const data = writeSymbolFile(assembly, { nameOf, read: (path) => art.over(disk).read(path), crc32 });
    outputs.push({ kind: 'symbols', path: symbols, data, reproducible: true });
  }
  // Art that the disk holds already keeps its date, for `make`.
  const unchanged = artFiles.filter(({ path, data }) => equalBytes(disk.tryRead(path), data as Uint8Array));
  outputs.push(...artFiles.filter((file) => !unchanged.includes(file)));
  const backups = attempt(() => host.outputs.write(outputs, inputs));
  if (backups instanceof UserError) {
    const { span, remedy } = backups.diagnosticIn(romPath);
    return refuse(span.file, backups.reason, remedy);
  }
  diagnostics.push(...backups.map(backupWarning));
  host.outputs.recordAsOwn(unchanged);
  return { rom: romPath, symbols };
}
