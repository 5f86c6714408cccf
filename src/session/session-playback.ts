import { plural } from '../base/format';
import type { Context } from '../debugger/expression/term';
import { diagnosticOf } from '../debugger/failure';
import type { Timeline } from '../debugger/history/timeline';
import type { Command } from '../debugger/script/commands';
import { Playback, type PlaybackOptions } from '../debugger/script/playback';
import type { ScriptPictures } from '../project/play/script-pictures';
import type { DebugInfo } from '../symbols/debug-info';
import type { SessionEvents } from './events';

/** A script that is bound to a build, with the files of its pictures. */
export interface SessionScript {
  commands: Command[];
  pictures: ScriptPictures;
}

/** Plays a script on a console that has a history, and reports through the session's events. */
export function sessionPlayback(
  { commands, pictures }: SessionScript,
  context: Context,
  events: SessionEvents,
  onEnd?: PlaybackOptions['onEnd'],
): Playback {
  return new Playback(commands, context, {
    canRewind: true,
    print: (line, { span }) => events.emit({ kind: 'output', lines: [{ text: `${line}\n`, from: span }] }),
    picture: (command) => pictures.perform(command, context.machine, (text) => events.warn(text)),
    onEnd,
  });
}

/** Makes this the script that a timeline, which is at power-on, begins with. */
export function startWithScript(
  timeline: Timeline,
  info: DebugInfo,
  script: SessionScript,
  events: SessionEvents,
): Playback {
  const context = { machine: timeline.machine, info, stack: timeline.stack };
  return (timeline.startScript = sessionPlayback(script, context, events, ({ failure, frame }) => {
    timeline.handOver();
    if (failure) events.emit({ kind: 'diagnostic', diagnostic: diagnosticOf(failure) });
    else events.emit({ kind: 'log', text: `The script has ended, after ${plural(frame, 'frame')}.\n` });
  }));
}

/** Whether two scripts do the same, wherever their lines are. */
export function isSameScript(a: SessionScript | undefined, b: SessionScript | undefined): boolean {
  const textOf = (script?: SessionScript): string =>
    JSON.stringify(script?.commands, (key, value: unknown) => (key === 'span' ? undefined : value));
  return textOf(a) === textOf(b);
}
