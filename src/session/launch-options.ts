import * as v from 'valibot';
import { choice, flag, give, parseArguments, table, text, texts } from '../base/arguments';
import { UserError } from '../base/errors';
import { resolve } from '../base/paths';
import { CHECK_IDS, type CheckId } from '../core/checks';
import { consoleSettings, pickConsoleOptions } from '../project/console-options';
import type { ProgramRequest } from '../project/program';
import { isPlayScript, isTestFile } from '../project/testing/test-files';

const RELOAD_MODES = ['replay', 'patch', 'restart', 'off'] as const;
export type ReloadMode = (typeof RELOAD_MODES)[number];

const PROGRAM_MESSAGE = '"program" is missing. Give a ROM, an assembly file or a project folder.';
const isSpeed = (value: unknown): boolean => typeof value === 'number' && (value === 0 || value >= 0.01);
const DefineSchema = v.nullish(v.union([v.string(), v.number()], give('a number, a string or null')), null);

/** The arguments of a launch, as in launch.json. */
const LAUNCH_ARGUMENTS = {
  program: v.optional(text),
  target: v.optional(text),
  sdcc: v.optional(text),
  devkitsms: v.optional(text),
  searchRoot: v.optional(text),
  cwd: v.optional(text),
  defines: v.optional(v.pipe(table, v.record(v.string(), DefineSchema))),
  includeDirs: v.optional(texts),
  sourceRoots: v.optional(texts),
  symbols: v.optional(text),
  bios: v.optional(text),
  input: v.optional(text),
  script: v.optional(text),
  test: v.optional(v.lazy((given) => (typeof given === 'string' ? text : texts))),
  noDebug: v.optional(flag),
  stopOnEntry: v.optional(flag, false),
  checks: v.optional(flag, true),
  stopOnCheck: v.optional(choice(CHECK_IDS)),
  speed: v.optional(v.custom<number>(isSpeed, give('0 for unlimited, or a number from 0.01, where 1 is real time')), 1),
  border: v.optional(flag, false),
  reload: v.optional(choice(RELOAD_MODES)),
};

/** What to run, and how. Paths are absolute. */
export interface LaunchOptions {
  request: ProgramRequest;
  /** An input file to play. */
  input?: string;
  /** A play script to start with. With `text`, the file need not exist. */
  script?: { path: string; text?: string };
  /** Which of a test file's tests to run. Default: all. */
  tests?: string[];
  stopOnEntry: boolean;
  checks: boolean;
  stopOnCheck?: CheckId;
  /** False in a ROM's tab and under Run Without Debugging, where breakpoints do not stop the game. */
  debugging: boolean;
  /** 1 is real time, 0 is unlimited. */
  speed: number;
  border: boolean;
  reload?: ReloadMode;
  /**
   * For a client that is a program. No file is watched, the checks run only when their findings are asked for, and
   * cartridge RAM is kept only if `savePath` is given.
   */
  unattended?: { savePath?: string };
}

/** Relative paths are from `cwd`, or else from `searchRoot` (the workspace folder), or else from the current folder. */
export function parseLaunch(given: unknown): LaunchOptions {
  const args = parseArguments({ ...LAUNCH_ARGUMENTS, ...consoleSettings() }, given);
  const { searchRoot, test, checks, speed, border } = args;
  const cwd = args.cwd ? resolve(searchRoot ?? '', args.cwd) : undefined;
  const absolute = (path: string): string => resolve(cwd ?? searchRoot ?? '', path);
  const ifGiven = (path?: string): string | undefined => (path ? absolute(path) : undefined);
  const program = ifGiven(args.program || args.script);
  if (!program) throw new UserError(PROGRAM_MESSAGE);
  // A script as the program means the script's own program.
  const script = ifGiven(args.script) ?? (isPlayScript(program) && !isTestFile(program) ? program : undefined);
  if (script && isTestFile(program) && !isPlayScript(program))
    throw new UserError('"script" cannot be used with a test as the "program". Name the game, or leave "script" out.');
  return {
    request: {
      program,
      target: args.target || undefined,
      ...(!!(given as { preLaunchTask?: unknown }).preLaunchTask && { prefersBuiltRom: true }),
      sdcc: args.sdcc || undefined,
      devkitsms: ifGiven(args.devkitsms),
      cwd,
      searchRoot,
      defines: args.defines,
      includeDirs: args.includeDirs?.map(absolute),
      sourceRoots: args.sourceRoots?.map(absolute),
      symbols: ifGiven(args.symbols),
      bios: ifGiven(args.bios),
      console: pickConsoleOptions(args),
    },
    input: ifGiven(args.input),
    script: script === undefined ? undefined : { path: script },
    tests: typeof test === 'string' ? [test] : test,
    stopOnEntry: args.stopOnEntry && !args.noDebug,
    checks,
    stopOnCheck: args.stopOnCheck,
    debugging: !args.noDebug,
    speed,
    border,
    // A test is judged from its start, so a new build cannot take over from the old.
    reload: isTestFile(program) && !script ? 'off' : args.reload,
  };
}
