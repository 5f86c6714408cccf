// Makes a gameplay test of what was played.
import { formatDiagnostic, type Diagnostic } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { basename, dirname, join, writtenPath } from '../base/paths';
import type { ConsoleOptions } from '../core/config';
import { configure } from '../core/detect';
import type { ExportedInput } from '../debugger/history/controls';
import { MAX_FRAMES } from '../debugger/script/commands';
import type { Host } from '../host/host';
import type { Output } from '../host/output/outputs';
import { machineFor } from '../project/machine-for';
import { settingNameOf } from '../project/play/keywords';
import { SCRIPT_VERSION } from '../project/play/parse-script';
import { loadPlayScript, type PlayScript } from '../project/play/play-script';
import { withScriptSettings } from '../project/play/scripted-program';
import type { Program, ProgramRequest } from '../project/program';
import { ProjectContext } from '../project/project-context';
import { GAMEPLAY_VERSION } from '../project/testing/gameplay-schema';
import { GAMEPLAY_EXTENSION, isPlayScript, PLAY_TEST_EXTENSION } from '../project/testing/test-files';
import { recordedCommands } from './record-script';
import { runTestFile } from './run-file';
import type { Load } from './suite';

export interface Recording {
  /** The files' name, without an extension. One that ends in `.play` asks for a play script. */
  name: string;
  /** That of the program that was played. */
  request: ProgramRequest;
  played: ExportedInput;
  /** The path of the script that play began with. */
  startScript?: string;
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
  const config = configure(program.rom, { ...program.console, model, region }, program);
  // A program that takes any seed does not have the one that was played.
  const own: ConsoleOptions = { ...config, powerOn: program.console.powerOn ?? 'bios' };
  const chosen = Object.entries(others).filter(([key, value]) => own[key as keyof ConsoleOptions] !== value);
  return { model, region, ...Object.fromEntries(chosen) };
}

/** What both kinds of test are made from. `stem` is the path of its files, without an extension. */
interface Played extends Pick<Recording, 'request' | 'played'> {
  program: Program;
  stem: string;
}

const pathFrom = (stem: string, target: string): string => writtenPath(dirname(stem), target) || '.';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- They are keys of a gameplay test.
function buildKeysOf({ program, request, stem }: Played) {
  const pathTo = (target?: string): string | undefined => target && pathFrom(stem, target);
  const pathsTo = (targets?: string[]): string[] | undefined =>
    targets?.length ? targets.map((each) => pathFrom(stem, each)) : undefined;
  return {
    program: pathTo(program.entry),
    target: program.target,
    cwd: pathTo(request.cwd),
    includeDirs: pathsTo(request.includeDirs),
    bios: pathTo(request.bios),
    symbols: pathTo(request.symbols),
    sourceRoots: pathsTo(request.sourceRoots),
  };
}

function gameplayFiles(recorded: Played): Output[] {
  const { program, request, played, stem } = recorded;
  const { defines } = request;
  const test = {
    version: GAMEPLAY_VERSION,
    ...buildKeysOf(recorded),
    defines: defines && Object.keys(defines).length > 0 ? defines : undefined,
    input: `${basename(stem)}.input`,
    frames: played.frames,
    ...consoleOf(program, played.console),
    assert: [],
    screenshot: `${basename(stem)}.png`,
  };
  return [
    { kind: 'gameplay test', path: stem + GAMEPLAY_EXTENSION, data: `${JSON.stringify(test, undefined, 2)}\n` },
    { kind: 'recording', path: `${stem}.input`, data: played.text },
  ];
}

function scriptFiles(host: Host, recorded: Played, start?: PlayScript): Output[] {
  const { program, request, played, stem } = recorded;
  const { batteryRam } = played;
  const { includeDirs, sourceRoots, ...paths } = buildKeysOf(recorded);
  const save = batteryRam && `${basename(stem)}.sav`;
  const settings = {
    version: SCRIPT_VERSION,
    ...paths,
    includeDir: includeDirs,
    sourceRoot: sourceRoots,
    save,
    ...consoleOf(program, played.console),
  };
  const inQuotes = (value: unknown): string => (String(value).includes('#') ? `"${String(value)}"` : String(value));
  const machine = machineFor({ ...program, batteryRam }, played.console);
  const lines = [
    ...Object.entries(settings).flatMap(([key, value]) =>
      [value ?? []].flat().map((each) => `${settingNameOf(key)} ${inQuotes(each)}`),
    ),
    ...Object.entries(request.defines ?? {}).map(
      ([name, value]) => `define ${name}${value === null ? '' : `=${value}`}`,
    ),
    '',
    "# An 'until' in place of a 'wait' lets this test survive a change in the game's timing.",
    ...recordedCommands(
      played,
      machine,
      start && { commands: start.commands, text: host.files.tryReadText(start.path) ?? '' },
    ),
    `expect-screen ${inQuotes(`${basename(stem)}.png`)}`,
  ];
  return [
    { kind: 'gameplay test', path: stem + PLAY_TEST_EXTENSION, data: `${lines.join('\n')}\n` },
    ...(batteryRam ? [{ kind: 'save', path: `${stem}.sav`, data: batteryRam } as const] : []),
  ];
}

/**
 * Writes the test, its input and its screenshot, which is taken by running the test. Replaces no file. Gives the test's
 * path, or throws a `UserError`.
 */
export async function recordTest(host: Host, recording: Recording, load: Load): Promise<string> {
  const { name, played, startScript } = recording;
  const { searchRoot } = recording.request;
  if (played.frames < 1 || played.frames > MAX_FRAMES)
    throw new UserError(`A test is from 1 to ${MAX_FRAMES} frames long, not ${played.frames}.`);
  const firstError = (diagnostics: Diagnostic[]): string =>
    formatDiagnostic(
      diagnostics.find(({ severity }) => severity === 'error')!,
      (path) => host.files.shortPath(path, searchRoot),
    );
  const start = startScript === undefined ? undefined : loadPlayScript(host, startScript);
  if (start && !start.script) throw new UserError(`The script has a mistake: ${firstError(start.diagnostics)}`);
  const request = start?.script ? withScriptSettings(recording.request, start.script) : recording.request;
  const { program, diagnostics } = await load({ ...request, console: undefined, forTests: true });
  if (!program) throw new UserError(`The program does not build: ${firstError(diagnostics)}`);

  const stem = join(testFolderOf(host, { program: program.entry, searchRoot }), name.replace(/(\.test)?\.play$/i, ''));
  const recorded = { program, request, played, stem };
  const files = isPlayScript(name) ? scriptFiles(host, recorded, start?.script) : gameplayFiles(recorded);
  const taken = [...files.map(({ path }) => path), `${stem}.png`].find((each) => host.files.exists(each));
  if (taken) throw new UserError(`${taken} already exists. Choose another name.`);
  host.outputs.write(files, program.inputs ?? []);
  await runTestFile(host, { program: files[0].path, searchRoot }, load, { updateScreenshots: true });
  return files[0].path;
}
