import { DiagnosticsError, UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { join } from '../../base/paths';
import { diagnosticOf } from '../../debugger/failure';
import { readPlayScript, type PlayScript } from '../../project/play/play-script';
import type { LaunchOptions } from '../../session/launch-options';
import { commandsWithoutSettings } from '../../session/unattended/unattended-session';
import type { ArgumentsOf } from '../catalogue';
import { findingLines } from './analyses';
import { linesOf, section } from './answer';
import { setBreakpoints } from './debug';
import { newsLines, stopLines, whereLine } from './state';
import type { Tool, Workspace } from './workspace';

const LAUNCH_ARGUMENTS = ['program', 'target', 'defines', 'model', 'region'] as const;

/** A launch's own script passes breakpoints, so it is given only the settings. The driver plays the commands. */
function launchOptionsFor(workspace: Workspace, args: ArgumentsOf<'play'>, script: PlayScript): LaunchOptions {
  const options = workspace.launchOptions({ ...args, program: args.program ?? script.program });
  const lastSetting = script.settings.at(-1);
  if (!lastSetting) return options;
  const text = linesOf(args.script).slice(0, lastSetting.span.line).join('\n');
  return { ...options, script: { path: script.path, text } };
}

export const play: Tool<'play'> = async (args, { workspace, signal }) => {
  // The script is as if it were in a file of this name: messages name it, and its paths are from the folder.
  const read = readPlayScript(workspace.host, args.script, join(workspace.folder, 'script'));
  if (!read.script) throw new DiagnosticsError(read.diagnostics);
  const misplaced = args.resume && LAUNCH_ARGUMENTS.find((name) => args[name] !== undefined);
  if (misplaced)
    throw new UserError(`"${misplaced}" needs a new game.`, { remedy: 'Leave out either it or "resume".' });
  const commands = args.resume ? commandsWithoutSettings(read) : read.script.commands;
  const session = args.resume
    ? workspace.session
    : await workspace.launch(launchOptionsFor(workspace, args, read.script), signal);
  await session.driver.finishStartScript({ signal });
  setBreakpoints(workspace, args.breakpoints);

  const { frames, printed, warnings, failure, interrupted } = await session.driver.play(commands, { signal });
  session.noteWarnings(warnings);
  // A long game takes several times as long to check as to play, and what it printed is worth having without.
  const findings = await findingLines(workspace, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
    return ['The hardware checks did not end in time. Call findings to let them go on.'];
  });
  const played = plural(frames, 'frame');
  const lines = [
    ...(failure
      ? [`The script failed after ${played}.`, ...workspace.diagnosticLines([diagnosticOf(failure)])]
      : [interrupted ? `A breakpoint ended the script after ${played}.` : `Played ${played}.`]),
    ...(interrupted ? stopLines(workspace, interrupted) : [whereLine(workspace)]),
    ...section('Printed by the build', args.resume ? [] : linesOf(session.buildOutput), 8),
    ...section('Printed', printed, 60),
    ...newsLines(workspace),
    ...findings,
  ];
  return { text: lines.join('\n'), pictures: [session.driver.screenshot()], isError: !!failure };
};
