// From a test file to its program and its tests, for a run and for a debug session alike.
import { NO_MARKS } from '../asm/testing/marks';
import { decodePicture } from '../assets/pictures/decode';
import { fileWarning, hasErrors, startOf, type Diagnostic } from '../base/diagnostic';
import { attempt } from '../base/errors';
import { dirname } from '../base/paths';
import type { ConsoleOptions, MachineConfig } from '../core/config';
import { configure } from '../core/detect';
import type { InputScript } from '../debugger/history/controls';
import { MAX_FRAMES } from '../debugger/script/commands';
import { screenshotFile } from '../project/testing/screenshot-names';
import { Routines } from './routines';
import type { GameplayTest, ScriptTest, TestCase } from './test-case';
import type { Host } from '../host/host';
import { mergeConsoleOptions } from '../project/console-options';
import { loadInputFile } from '../project/play/input-file';
import type { LoadResult, Program, ProgramRequest } from '../project/program';
import { readGameplayFile, type GameplayFile } from '../project/testing/gameplay-file';
import { loadPlayScript } from '../project/play/play-script';
import { ScriptPictures } from '../project/play/script-pictures';
import { checkScript, withScriptFiles, withTargetErrorsPlaced } from '../project/play/scripted-program';
import { withBuildSettings, type GameSettings } from '../project/testing/game-settings';
import { isGameplayFile, isPlayScript } from '../project/testing/test-files';
import { DebugInfo } from '../symbols/debug-info';

export interface Suite extends LoadResult {
  tests: TestCase[];
  /** Given with the program. */
  info?: DebugInfo;
  /** The files on which the results depend, as far as they are known. */
  inputs: string[];
  /** What a gameplay test or a play script says about its game. */
  settings?: GameSettings;
}

export type Load = (request: ProgramRequest) => LoadResult | Promise<LoadResult>;

/** Replaces messages that normally refer to a folder or an included file. */
export const PROGRAM_CHOICE_MESSAGES: Record<string, string> = {
  'several-programs': 'The project has several programs.',
  'no-program': 'Found no program for this test.',
};

/** `request.program` is the test file. */
export async function loadSuite(host: Host, request: ProgramRequest, load: Load): Promise<Suite> {
  const loadFile = isGameplayFile(request.program)
    ? loadGameplay
    : isPlayScript(request.program)
      ? loadScript
      : loadRoutines;
  const suite = await loadFile(host, request, load);
  const faulty = suite.diagnostics.map(({ span }) => span.file);
  const inputs = [...new Set([request.program, ...suite.inputs, ...(suite.program?.inputs ?? faulty)])];
  return { ...suite, inputs };
}

async function loadRoutines(host: Host, request: ProgramRequest, load: Load): Promise<Suite> {
  const loaded = await load({ ...request, forTests: true });
  if (!loaded.program) return { ...loaded, tests: [], inputs: [] };
  // A routine's test calls the cartridge directly, so no BIOS is loaded.
  const program = { ...loaded.program, bios: undefined };
  const info = new DebugInfo(program.debug);
  const file = host.files.find(dirname(request.program), request.program) ?? request.program;
  const { tests, unended } = new Routines(program.marks ?? NO_MARKS, info, program.rom, file);
  const warnings = unended.map(({ name, span }): Diagnostic => {
    const message = `${name} falls through into the next test.`;
    return { severity: 'warning', code: 'unended-test', message, remedy: "End it with 'ret'.", span };
  });
  return { ...loaded, diagnostics: [...loaded.diagnostics, ...warnings], program, info, tests, inputs: [] };
}

async function loadGameplay(host: Host, request: ProgramRequest, load: Load): Promise<Suite> {
  const path = request.program;
  const { file, diagnostics } = readGameplayFile(host, path);
  const input = file?.input === undefined ? undefined : loadInputFile(host, file.input);
  diagnostics.push(...(input?.diagnostics ?? []));
  if (!file || hasErrors(diagnostics)) return { diagnostics, printed: '', tests: [], inputs: [] };

  // The project's program is found from a gameplay test as it is from an included file.
  const loaded = await load({ ...withBuildSettings(request, file), program: file.program ?? path, forTests: true });
  const { program } = loaded;
  diagnostics.push(...explainProgramChoice(loaded.diagnostics, file));
  const tests = program ? gameplayTests(host, file, program, request, input?.script) : [];
  const inputs = [file.input, ...tests.map(({ screenshot }) => screenshot?.path)].flatMap((each) => each ?? []);
  return { ...loaded, diagnostics, tests, info: program && new DebugInfo(program.debug), inputs, settings: file };
}

function explainProgramChoice(diagnostics: Diagnostic[], { program }: GameSettings): Diagnostic[] {
  return diagnostics.map((diagnostic) => {
    const message = program ? undefined : PROGRAM_CHOICE_MESSAGES[diagnostic.code];
    return message ? { ...diagnostic, message, remedy: 'Name the one to play with "program".' } : diagnostic;
  });
}

/** A test for each target and console. The file's own targets win, as they say which builds it was written for. */
async function loadScript(host: Host, request: ProgramRequest, load: Load): Promise<Suite> {
  const path = request.program;
  const { script, diagnostics } = loadPlayScript(host, path);
  if (!script) return { diagnostics, printed: '', tests: [], inputs: [] };
  const { commands } = script;
  const tests: ScriptTest[] = [];
  const inputs: string[] = [];
  let printed = '';
  for (const target of script.targets.length > 0 ? script.targets : [request.target]) {
    const loaded = await load({
      ...withBuildSettings(request, script),
      program: script.program ?? path,
      target,
      forTests: true,
    });
    diagnostics.push(...explainProgramChoice(withTargetErrorsPlaced(loaded.diagnostics, script, target), script));
    printed += loaded.printed;
    if (!loaded.program) continue;
    const program = withScriptFiles(loaded.program, script);
    const build = { program, info: new DebugInfo(program.debug) };
    const pictures = new ScriptPictures(host, { target, inputs: program.inputs ?? [] });
    inputs.push(...(program.inputs ?? []));
    for (const { name, console, config } of consolesOf(script, program, request)) {
      const fullName = script.targets.length > 0 ? `${target} ${name}` : name;
      tests.push({
        kind: 'script',
        name: fullName,
        span: startOf(path),
        console,
        frames: MAX_FRAMES,
        commands,
        pictures,
        build,
      });
      diagnostics.push(...checkScript(script, build, pictures, console));
      inputs.push(...pictures.expectedPaths(commands, config));
    }
  }
  if (!commands.some(({ kind }) => ['until', 'until at', 'assert', 'expect-screen'].includes(kind))) {
    const remedy = "Add 'until', 'assert' or 'expect-screen'.";
    diagnostics.push(
      fileWarning(path, 'no-checks', { message: 'This test checks only that the game does not crash.', remedy }),
    );
  }
  // Each target and console has the same things to say.
  const distinct = [...new Map(diagnostics.map((each) => [JSON.stringify(each), each])).values()];
  const runnable = hasErrors(distinct) ? [] : tests;
  return { ...runnable[0]?.build, diagnostics: distinct, printed, tests: runnable, inputs, settings: script };
}

const orOwn = <T>(choices: T[]): (T | undefined)[] => (choices.length > 0 ? choices : [undefined]);

/** A model or region that the request names takes the place of the file's. */
function consolesOf(
  file: GameSettings,
  program: Program,
  request: ProgramRequest,
): { name: string; console: ConsoleOptions; config: MachineConfig }[] {
  const choices = orOwn(file.models).flatMap((model) => orOwn(file.regions).map((region) => ({ model, region })));
  const consoles = choices.map((choice) => {
    const console = mergeConsoleOptions(program.console, file.console, choice, request.console);
    const config = configure(program.rom, console, program);
    return { name: `${config.model} ${config.region}`, console, config };
  });
  return [...new Map(consoles.map((each) => [each.name, each])).values()];
}

/** One for each console. */
function gameplayTests(
  host: Host,
  file: GameplayFile,
  program: Program,
  request: ProgramRequest,
  script?: InputScript,
): GameplayTest[] {
  const path = request.program;
  const { frames, assertions } = file;
  return consolesOf(file, program, request).map(({ name, console, config }) => {
    const test: GameplayTest = { kind: 'gameplay', name, span: startOf(path), console, frames, script, assertions };
    if (!file.screenshot) return test;
    const picture = screenshotFile(host, path, file.screenshot.name, config, program.target);
    const expected = attempt(() => decodePicture(host.files.read(picture.path)));
    return { ...test, screenshot: { ...file.screenshot, ...picture, expected } };
  });
}
