// Makes a gameplay test of what was played.
import { formatDiagnostic } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { basename, dirname, join, relative } from '../base/paths';
import type { ConsoleOptions } from '../core/config';
import { configure } from '../core/detect';
import type { ExportedInput } from '../debugger/history/controls';
import { MAX_FRAMES } from '../debugger/script/commands';
import type { Host } from '../host/host';
import type { Output } from '../host/output/outputs';
import type { Program, ProgramRequest } from '../project/program';
import { ProjectContext } from '../project/project-context';
import { GAMEPLAY_VERSION } from '../project/testing/gameplay-schema';
import { GAMEPLAY_EXTENSION } from '../project/testing/test-files';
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
function testFolderOf(host: Host, { program, searchRoot }: Pick<ProgramRequest, 'program' | 'searchRoot'>): string {
  const own = dirname(program);
  const project = new ProjectContext(host, { searchRoot }).projectFileFor(own);
  const top = project ? dirname(project.path) : /^(src|source)$/i.test(basename(own)) ? dirname(own) : own;
  return join(top, host.files.exists(join(top, 'test')) && !host.files.exists(join(top, 'tests')) ? 'test' : 'tests');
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
export async function recordTest(host: Host, { name, request, played }: Recording, load: Load): Promise<string> {
  const { frames } = played;
  if (frames < 1 || frames > MAX_FRAMES)
    throw new UserError(`A test is from 1 to ${MAX_FRAMES} frames long, not ${frames}.`);
  const { defines, searchRoot } = request;
  const { program, diagnostics } = await load({ ...request, console: undefined, forTests: true });
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (!program)
    throw new UserError(
      `The program does not build: ${error && formatDiagnostic(error, (path) => host.files.shortPath(path, searchRoot))}`,
    );

  const folder = testFolderOf(host, { program: program.entry, searchRoot });
  const [path, input, screenshot] = [GAMEPLAY_EXTENSION, '.input', '.png'].map((ending) => join(folder, name + ending));
  const taken = [path, input, screenshot].find((each) => host.files.exists(each));
  if (taken) throw new UserError(`${taken} already exists. Choose another name.`);
  const pathTo = (target: string): string => relative(folder, target).replaceAll('\\', '/') || '.';
  const pathsTo = (targets?: string[]): string[] | undefined => (targets?.length ? targets.map(pathTo) : undefined);
  const test = {
    version: GAMEPLAY_VERSION,
    program: pathTo(program.entry),
    target: program.target,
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
  host.outputs.write(files, program.inputs ?? []);
  await runTestFile(host, { program: path, searchRoot }, load, { updateScreenshots: true });
  return path;
}
