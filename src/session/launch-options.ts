import * as v from 'valibot';
import { choice, flag, give, parseArguments, table, text, texts } from '../base/arguments';
import { resolve } from '../base/paths';
import { consoleSettings, pickConsoleOptions } from '../project/console-options';
import type { ProgramRequest } from '../project/program';
import { isTestFile } from '../project/testing/test-files';

const RELOAD_MODES = ['replay', 'patch', 'restart', 'off'] as const;
export type ReloadMode = (typeof RELOAD_MODES)[number];

const PROGRAM_MESSAGE = '"program" is missing.\nGive a ROM, an assembly file or a project folder.';
const isSpeed = (value: unknown): boolean => typeof value === 'number' && (value === 0 || value >= 0.01);
const DefineSchema = v.nullish(v.union([v.string(), v.number()], give('a number, a string or null')), null);

/** The arguments of a launch, as in launch.json. */
const LAUNCH_ARGUMENTS = {
  program: v.pipe(v.optional(text, ''), v.nonEmpty(PROGRAM_MESSAGE)),
  searchRoot: v.optional(text),
  cwd: v.optional(text),
  defines: v.optional(v.pipe(table, v.record(v.string(), DefineSchema))),
  includeDirs: v.optional(texts),
  sourceRoots: v.optional(texts),
  symbols: v.optional(text),
  bios: v.optional(text),
  input: v.optional(text),
  test: v.optional(v.lazy((given) => (typeof given === 'string' ? text : texts))),
  noDebug: v.optional(flag),
  stopOnEntry: v.optional(flag, false),
  checks: v.optional(flag, true),
  speed: v.optional(v.custom<number>(isSpeed, give('0 for unlimited, or a number from 0.01, where 1 is real time')), 1),
  border: v.optional(flag, false),
  reload: v.optional(choice(RELOAD_MODES)),
};

/** What to run, and how. Paths are absolute. */
export interface LaunchOptions {
  request: ProgramRequest;
  /** An input file to play. */
  input?: string;
  /** Which of a test file's tests to run. Default: all. */
  tests?: string[];
  stopOnEntry: boolean;
  checks: boolean;
  /** False in a ROM's tab and under Run Without Debugging, where breakpoints do not stop the game. */
  debugging: boolean;
  /** 1 is real time, 0 is unlimited. */
  speed: number;
  border: boolean;
  reload?: ReloadMode;
}

/** Relative paths are from `cwd`, or else from `searchRoot` (the workspace folder), or else from the current folder. */
export function parseLaunch(given: unknown): LaunchOptions {
  const args = parseArguments({ ...LAUNCH_ARGUMENTS, ...consoleSettings() }, given);
  const { searchRoot, test, checks, speed, border } = args;
  const cwd = args.cwd ? resolve(searchRoot ?? '', args.cwd) : undefined;
  const absolute = (path: string): string => resolve(cwd ?? searchRoot ?? '', path);
  const ifGiven = (path?: string): string | undefined => (path ? absolute(path) : undefined);
  const program = absolute(args.program);
  return {
    request: {
      program,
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
    tests: typeof test === 'string' ? [test] : test,
    stopOnEntry: args.stopOnEntry && !args.noDebug,
    checks,
    debugging: !args.noDebug,
    speed,
    border,
    // A test is judged from its start, so a new build cannot take over from the old.
    reload: isTestFile(program) ? 'off' : args.reload,
  };
}
