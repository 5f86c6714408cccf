// What a build writes: the ROM, its symbols, and those of the graph's outputs that have changed.
import { writeSymbolFile } from '../../asm/output/symbol-file';
import type { Assembly } from '../../asm/result';
import { fileError, type Diagnostic } from '../../base/diagnostic';
import { equalBytes } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { memoize } from '../../base/lists';
import { basename, dirname, extensionOf, withoutExtension, writtenPath } from '../../base/paths';
import { backupWarning } from '../../host/output/backups';
import type { Output } from '../../host/output/outputs';
import type { BuildSetup } from '../project-context';
import type { BuildGraph } from './build-graph';
import type { GeneratedFile } from './step';
import { pathThatKeepsOriginal, symbolsPathFor } from '../rom-path';
import type { LinkedProgram } from '../toolchains/sdcc/run-plan';
import { SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';

/** Writes all the files or none. Adds any error, and a warning for each backup, to `diagnostics`. */
export function writeBuild(
  graph: BuildGraph,
  assembly: Assembly,
  setup: BuildSetup,
  destination: { romPath: string; isUsersChoice: boolean },
  diagnostics: Diagnostic[],
): { rom: string; symbols: string } | undefined {
  const { disk, inputs } = graph;
  const { host } = disk;
  const romPath = destination.isUsersChoice
    ? destination.romPath
    : pathThatKeepsOriginal(host, setup, destination.romPath, inputs);
  const scriptOutput = setup.recipe?.outputPath;
  const fail = (path: string, cause: string): undefined => void diagnostics.push(cannotWrite(path, cause));
  const symbols = symbolsPathFor(host, romPath);
  const taken = [romPath, symbols].find((path) => graph.makes(path));
  if (taken) return fail(taken, 'an asset is written there');
  if (extensionOf(romPath) === '.sym') return fail(romPath, 'the symbols go there');
  if (SOURCE_EXTENSIONS.includes(extensionOf(romPath)) && !host.files.exists(romPath))
    return fail(romPath, 'it is named like a source file');

  const isScriptOutput = scriptOutput !== undefined && host.files.isSame(scriptOutput, romPath);
  const outputs: Output[] = [{ kind: 'rom', path: romPath, data: assembly.rom, reproducible: true, isScriptOutput }];
  // An output such as /dev/null means that the build only checks, so no other file is written.
  const generated = host.outputs.isDevice(romPath) ? [] : graph.generatedFiles;
  if (!host.outputs.isDevice(romPath)) {
    const routeTo = memoize((folder: string) => writtenPath(dirname(romPath), folder).replace(/[^/]$/, '$&/'));
    const nameOf = (path: string): string => routeTo(dirname(path)) + basename(path).replaceAll('\\', '/');
    const { crc32 } = host.codecs;
    const data = writeSymbolFile(assembly, { nameOf, read: graph.filesBefore().read, crc32 });
    outputs.push({ kind: 'symbols', path: symbols, data, reproducible: true });
  }
  return writeGenerated(graph, generated, outputs, diagnostics) && { rom: romPath, symbols };
}

/** As `writeBuild`, for a program in C. Its symbols are SDCC's own files. */
export function writeLinked(
  graph: BuildGraph,
  { rom, symbolFiles }: LinkedProgram,
  romPath: string,
  diagnostics: Diagnostic[],
): { rom: string; symbols: string } | undefined {
  const { host } = graph.disk;
  // Where game.sms and game.gg share a folder, each needs symbols of its own.
  const other = `${withoutExtension(romPath)}.${extensionOf(romPath) === '.sms' ? 'gg' : 'sms'}`;
  const stem = host.files.exists(`${romPath}.cdb`) || host.files.exists(other) ? romPath : withoutExtension(romPath);
  const outputs: Output[] = [{ kind: 'rom', path: romPath, data: rom, reproducible: true }];
  if (graph.makes(romPath)) return void diagnostics.push(cannotWrite(romPath, 'an asset is written there'));
  const isOnlyCheck = host.outputs.isDevice(romPath);
  for (const [extension, data] of isOnlyCheck ? [] : Object.entries(symbolFiles))
    outputs.push({ kind: 'sdcc symbols', path: `${stem}.${extension}`, data, reproducible: true });
  const generated = isOnlyCheck ? [] : graph.generatedFiles;
  return writeGenerated(graph, generated, outputs, diagnostics) && { rom: romPath, symbols: `${stem}.cdb` };
}

/** Writes `others`, and those of `generated` that have changed, which it returns. Otherwise as `writeBuild`. */
export function writeGenerated(
  { disk, inputs }: BuildGraph,
  generated: GeneratedFile[],
  others: Output[],
  diagnostics: Diagnostic[],
): GeneratedFile[] | undefined {
  // An unchanged output keeps its date, for `make`.
  const changed = generated.filter(({ path, data }) => !equalBytes(disk.tryRead(path), data));
  const outputs = [...others, ...changed];
  // Following the links of each input takes long in a large program.
  const paths = outputs.map(({ path }) => path);
  const backups = attempt(() => disk.host.outputs.write(outputs, disk.mayBeAmong(inputs, paths)));
  if (backups instanceof UserError) {
    const { span, remedy } = backups.diagnosticIn(outputs[0].path);
    return void diagnostics.push(cannotWrite(span.file, backups.reason, remedy));
  }
  diagnostics.push(...backups.map(backupWarning));
  disk.host.outputs.recordAsOwn(generated.filter((file) => !changed.includes(file)));
  return changed;
}

const cannotWrite = (path: string, cause: string, remedy = 'Choose another output.'): Diagnostic =>
  fileError(path, 'cannot-write', { message: `Cannot write this file: ${cause}.`, remedy });
