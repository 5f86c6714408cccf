// From a test file to its program and its tests, for a run and for a debug session alike.
import { NO_MARKS } from '../asm/testing/marks';
import { decodePicture } from '../assets/pictures/decode';
import { hasErrors, startOf, type Diagnostic } from '../base/diagnostic';
import { attempt } from '../base/errors';
import { dirname, resolveWritten } from '../base/paths';
import { configure } from '../core/detect';
import { Routines } from './routines';
import type { GameplayTest, TestCase } from './test-case';
import type { Host } from '../host/host';
import { mergeConsoleOptions } from '../project/console-options';
import { loadInputFile, type InputScript } from '../project/input-file';
import type { LoadResult, Program, ProgramRequest } from '../project/program';
import { readGameplayFile, type GameplayFile } from '../project/testing/gameplay-file';
import { withBuildSettings } from '../project/testing/game-settings';
import { isGameplayFile } from '../project/testing/test-files';
import { DebugInfo } from '../symbols/debug-info';

export interface Suite extends LoadResult {
  tests: TestCase[];
  /** Given with the program. */
  info?: DebugInfo;
  /** The files on which the results depend, as far as they are known. */
  inputs: string[];
}

export type Load = (request: ProgramRequest) => LoadResult | Promise<LoadResult>;

/** Replaces messages that normally refer to a folder or an included file. */
const PROGRAM_CHOICE_MESSAGES: Record<string, string> = {
  'several-programs': 'The project has several programs.',
  'no-program': 'Found no program for this test.',
};

/** `request.program` is the test file. */
export async function loadSuite(host: Host, request: ProgramRequest, load: Load): Promise<Suite> {
  const suite = await (isGameplayFile(request.program) ? loadGameplay : loadRoutines)(host, request, load);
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
  for (const diagnostic of loaded.diagnostics) {
    const message = file.program ? undefined : PROGRAM_CHOICE_MESSAGES[diagnostic.code];
    diagnostics.push(message ? { ...diagnostic, message, remedy: 'Name the one to play with "program".' } : diagnostic);
  }
  const tests = program ? gameplayTests(host, file, program, request, input?.script) : [];
  const inputs = [file.input, ...tests.map(({ screenshot }) => screenshot?.path)].flatMap((each) => each ?? []);
  return { ...loaded, diagnostics, tests, info: program && new DebugInfo(program.debug), inputs };
}

/** One for each console. A model or region that the request names takes the place of the file's. */
function gameplayTests(
  host: Host,
  file: GameplayFile,
  program: Program,
  { program: path, console: requested }: ProgramRequest,
  script?: InputScript,
): GameplayTest[] {
  const orOwn = <T>(choices: T[]): (T | undefined)[] => (choices.length > 0 ? choices : [undefined]);
  const consoles = orOwn(file.models).flatMap((model) => orOwn(file.regions).map((region) => ({ model, region })));
  const { frames, assertions } = file;
  const tests = new Map<string, GameplayTest>();
  for (const choice of consoles) {
    const console = mergeConsoleOptions(program.console, file.console, choice, requested);
    const { model, region } = configure(program.rom, console, program);
    const name = `${model} ${region}`;
    const test: GameplayTest = { kind: 'gameplay', name, span: startOf(path), console, frames, script, assertions };
    tests.set(name, test);
    if (!file.screenshot) continue;
    const written = file.screenshot.name.replaceAll('{model}', model).replaceAll('{region}', region);
    const picture = host.files.find(dirname(path), written) ?? resolveWritten(dirname(path), written);
    const expected = attempt(() => decodePicture(host.files.read(picture)));
    test.screenshot = { ...file.screenshot, name: written, path: picture, expected };
  }
  return [...tests.values()];
}
