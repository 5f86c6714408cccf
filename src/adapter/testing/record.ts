// Makes a gameplay test of what was played.
import { existsSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { ConsoleOptions } from '../../core/config';
import { configure } from '../../core/detect';
import type { ExportedInput } from '../../debugger/history/controls';
import { UserError } from '../../debugger/user-error';
import { Disk } from '../../project/files/disk';
import { formatDiagnostic } from '../../project/format-diagnostic';
import { writeOutputs, type Output } from '../../project/output/write-outputs';
import type { Program, ProgramRequest } from '../../project/program';
import { Surroundings } from '../../project/search/surroundings';
import { GAMEPLAY_VERSION, MAX_FRAMES } from '../../project/testing/gameplay-file';
import { GAMEPLAY_EXTENSION } from '../../project/testing/test-files';
import { asUserError } from '../session-outputs';
import { runTestFile } from './run-file';
import type { Load } from './suite';

export interface Recording {
  /** The files' name, without an extension. */
  name: string;
  /** That of the program that was played. */
  request: ProgramRequest;
  played: ExportedInput;
}

/** `tests`, in the project's folder. */
function testFolderOf({ program, searchRoot }: Pick<ProgramRequest, 'program' | 'searchRoot'>): string {
  const own = dirname(program);
  const project = new Surroundings(new Disk(), { searchRoot }).projectFileFor(own);
  const top = project ? dirname(project.path) : /^(src|source)$/i.test(basename(own)) ? dirname(own) : own;
  return join(top, existsSync(join(top, 'test')) && !existsSync(join(top, 'tests')) ? 'test' : 'tests');
}

/** The model and the region, and whatever else the program would not have by itself. */
function consoleOf(program: Program, { model, region, ...others }: Required<ConsoleOptions>): ConsoleOptions {
  const own: ConsoleOptions = configure(program.rom, { ...program.console, model, region }, program);
  const chosen = Object.entries(others).filter(([key, value]) => own[key as keyof ConsoleOptions] !== value);
  return { model, region, ...Object.fromEntries(chosen) };
}

/**
 * Writes the test, its input and its screenshot, which is taken by running the test. Replaces no file. Gives the test's
 * path, or throws a `UserError`.
 */
export async function recordTest({ name, request, played }: Recording, load: Load): Promise<string> {
  const { frames } = played;
  if (frames < 1 || frames > MAX_FRAMES)
    throw new UserError(`A test is from 1 to ${MAX_FRAMES} frames long, not ${frames}.`);
  const { defines, searchRoot } = request;
  const { program, diagnostics } = await load({ ...request, console: undefined, forTests: true });
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (!program) throw new UserError(`The program does not build: ${error && formatDiagnostic(error, searchRoot)}`);

  const folder = testFolderOf({ program: program.entry, searchRoot });
  const [path, input, screenshot] = [GAMEPLAY_EXTENSION, '.input', '.png'].map((ending) => join(folder, name + ending));
  const taken = [path, input, screenshot].find((each) => existsSync(each));
  if (taken) throw new UserError(`${taken} already exists. Choose another name.`);
  const pathTo = (target: string): string => relative(folder, target).replaceAll('\\', '/') || '.';
  const pathsTo = (targets?: string[]): string[] | undefined => (targets?.length ? targets.map(pathTo) : undefined);
  const test = {
    version: GAMEPLAY_VERSION,
    program: pathTo(program.entry),
    cwd: request.cwd && pathTo(request.cwd),
    includeDirs: pathsTo(request.includeDirs),
    bios: request.bios && pathTo(request.bios),
    symbols: request.symbols && pathTo(request.symbols),
    sourceRoots: pathsTo(request.sourceRoots),
    defines: defines && Object.keys(defines).length > 0 ? defines : undefined,
    input: basename(input),
    frames,
    ...consoleOf(program, played.console),
    assert: [],
    screenshot: basename(screenshot),
  };
  const files: Output[] = [
    { kind: 'recording', path: input, data: played.text },
    { kind: 'gameplay test', path, data: `${JSON.stringify(test, undefined, 2)}\n` },
  ];
  asUserError(() => writeOutputs(files, program.inputs ?? []));
  await runTestFile({ program: path, searchRoot }, load, { updateScreenshots: true });
  return path;
}
