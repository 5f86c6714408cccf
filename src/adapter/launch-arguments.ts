import * as v from 'valibot';
import { UserError } from '../base/errors';
import { resolve } from '../base/paths';
import { validate } from '../base/schema';
import { consoleSettings } from '../project/console-options';
import type { ProgramRequest } from '../project/program';
import { isTestFile } from '../project/testing/test-files';
import type { Arguments } from './arguments';
import { RELOAD_MODES, type LaunchOptions } from '../session/launch-options';

function definesFrom(args: Arguments): ProgramRequest['defines'] {
  const defines = args.optionalObject('defines');
  const isValue = (value: unknown): value is string | number => typeof value === 'string' || typeof value === 'number';
  const valueOf = (name: string): string | number | null =>
    defines?.optional(name, 'a number, a string or null', isValue) ?? null;
  return defines && Object.fromEntries(Object.keys(defines.raw).map((name) => [name, valueOf(name)]));
}

/** Relative paths are from `cwd`, or else from the workspace folder, or else from where the adapter was started. */
export function readLaunch(args: Arguments): LaunchOptions {
  const searchRoot = args.optionalText('searchRoot');
  const givenCwd = args.optionalText('cwd');
  const cwd = givenCwd ? resolve(searchRoot ?? '', givenCwd) : undefined;
  const absolute = (path: string): string => resolve(cwd ?? searchRoot ?? '', path);
  const path = (key: string): string | undefined => {
    const text = args.optionalText(key);
    return text ? absolute(text) : undefined;
  };
  const program = path('program');
  if (!program) throw new UserError('"program" is missing. Give a ROM, an assembly file or a project folder.');
  const { output: options, errors } = validate(v.object(consoleSettings()), args.raw);
  if (errors.length > 0) throw new UserError(errors[0].message, { remedy: errors[0].remedy });
  const isSpeed = (value: unknown): value is number => typeof value === 'number' && (value === 0 || value >= 0.01);
  const debugging = !args.flag('noDebug');
  return {
    request: {
      program,
      cwd,
      searchRoot,
      defines: definesFrom(args),
      includeDirs: args.texts('includeDirs')?.map(absolute),
      sourceRoots: args.texts('sourceRoots')?.map(absolute),
      symbols: path('symbols'),
      bios: path('bios'),
      console: options,
    },
    input: path('input'),
    tests: typeof args.raw.test === 'string' ? [args.raw.test] : args.texts('test'),
    stopOnEntry: (args.flag('stopOnEntry') ?? false) && debugging,
    checks: args.flag('checks') ?? true,
    debugging,
    speed: args.optional('speed', '0 for unlimited, or a number from 0.01, where 1 is real time', isSpeed) ?? 1,
    border: args.flag('border') ?? false,
    // A test is judged from its start, so a new build cannot take over from the old.
    reload: isTestFile(program) ? 'off' : args.choice('reload', RELOAD_MODES),
  };
}
