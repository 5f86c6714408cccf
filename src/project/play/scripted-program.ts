// How a script's settings change the program that it plays, wherever it is played.
import type { Diagnostic } from '../../base/diagnostic';
import { compileScript } from '../../debugger/script/compile-script';
import type { DebugInfo } from '../../symbols/debug-info';
import type { ConsoleOptions } from '../../core/config';
import { mergeConsoleOptions } from '../console-options';
import { machineFor } from '../machine-for';
import type { Program, ProgramRequest } from '../program';
import { UNKNOWN_TARGET } from '../targets';
import { withBuildSettings } from '../testing/game-settings';
import { isPlayScript } from '../testing/test-files';
import type { PlayScript } from './play-script';
import type { ScriptPictures } from './script-pictures';

/**
 * What the request gives wins. Of several targets, models or regions, this takes the first. A request whose program is
 * a script means that script's program.
 */
export function withScriptSettings(request: ProgramRequest, script: PlayScript): ProgramRequest {
  const first = { model: script.models[0], region: script.regions[0] };
  return {
    ...withBuildSettings(request, script),
    program: (isPlayScript(request.program) && script.program) || request.program,
    target: request.target ?? script.targets[0],
    console: mergeConsoleOptions(script.console, first, request.console),
  };
}

/** With the script's cartridge save. The script's files are inputs too, so they are watched and never replaced. */
export function withScriptFiles(program: Program, { path, save }: PlayScript): Program {
  return {
    ...program,
    batteryRam: save?.bytes,
    inputs: [...(program.inputs ?? []), path, ...(save ? [save.path] : [])],
  };
}

/** The mistakes that only the built program can show, such as a name that it does not have. */
export function checkScript(
  { commands }: PlayScript,
  { program, info }: { program: Program; info: DebugInfo },
  pictures?: ScriptPictures,
  console?: ConsoleOptions,
): Diagnostic[] {
  const machine = machineFor(program, console);
  return [
    ...compileScript(commands, { machine, info }).diagnostics,
    ...(pictures?.check(commands, machine.config) ?? []),
  ];
}

/** Moves the error for a target that the script names, and the project lacks, to the script's line. */
export function withTargetErrorsPlaced(
  diagnostics: Diagnostic[],
  { settings, targets }: PlayScript,
  target?: string,
): Diagnostic[] {
  const span = target && targets.includes(target) && settings.find(({ name }) => name === 'target')?.value.span;
  return diagnostics.map((each) => (span && each.code === UNKNOWN_TARGET ? { ...each, span } : each));
}
